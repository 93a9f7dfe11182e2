"""Where a command keeps the journal from which it resumes."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fmssim.cli.command_line import recorded_command
from fmssim.cli.streams import note


@contextmanager
def journal_folder(out: Path | None) -> Iterator[Path | None]:
    """`out`, or else a folder in the cache for this command, which is removed on success."""
    from fmssim.experiments.journal import fingerprint
    from fmssim.formats import check_writable
    from fmssim.model.errors import InputError
    from fmssim.planning.jit.cache import cache_home

    if out:
        yield out
        return
    try:
        name = fingerprint([Path.cwd(), recorded_command()])
        folder = cache_home() / "fmssim" / "sweeps" / name
        check_writable(folder, ["journal"])
    except (InputError, RuntimeError):
        note(
            "The cache folder is not writable, so an interrupted run can resume only if you give "
            "--out."
        )
        yield None
        return
    yield folder
    shutil.rmtree(folder, ignore_errors=True)
