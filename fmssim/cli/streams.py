"""The two streams: answers go to stdout, and all else to stderr."""

import io
import json
import re
import sys
from collections.abc import Mapping
from typing import Any

import click

# A name from a file must not steer the terminal.
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def tolerate_any_text() -> None:
    """Escape what the terminal's encoding lacks, where Python would raise."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str, *, err: bool = False) -> None:
    """Print a line as plain text."""
    click.echo(_CONTROL.sub(lambda found: repr(found[0])[1:-1], text), err=err)


def note(text: str) -> None:
    """Tell the user something that is not the answer."""
    say(text, err=True)


def warn(text: str) -> None:
    note(f"Warning: {text}")


def print_json(data: Mapping[str, Any]) -> None:
    """Print one object, in ASCII so that every terminal and pipe passes it unchanged."""
    click.echo(json.dumps(data, allow_nan=False))
