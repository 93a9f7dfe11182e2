"""Commands as a user types them, run in this process."""

import json
import shlex
from pathlib import Path

from click.testing import CliRunner

from fmssim.cli.main import main


def fmssim(line, status=0, **terminal):
    """Run the words that follow `fmssim`, and assert their exit status."""
    outcome = CliRunner(**terminal).invoke(main, shlex.split(line), catch_exceptions=False)
    assert outcome.exit_code == status, f"fmssim {line}\n{outcome.output}"
    return outcome


def answer(line, status=0):
    """The one object that a command prints with --json."""
    return json.loads(fmssim(f"{line} --json", status).stdout)


def contents(folder):
    """Every visible file in a folder, by name."""
    return {file.name: file.read_bytes() for file in Path(folder).iterdir() if file.is_file()}
