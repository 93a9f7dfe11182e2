"""The cache of compiled kernels: a ZIP file for each signature. Nothing here ever fails a run.

Numba reads and writes a temporary folder, which is unpacked from that file and packed again. The
file's checksums keep damaged machine code from being loaded, and it is replaced in one step.
"""

import hashlib
import os
import re
import shutil
import sys
import tempfile
import uuid
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from fmssim\.([\w.]+) import", re.MULTILINE)


def cache_home() -> Path:
    """The user's cache folder. A RuntimeError where the user has no home."""
    given = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(given) if given else Path.home() / ".cache"


def archive_of(module: str, name: str, build: object) -> Path | None:
    """The cache file of a kernel, or None if it can have none.

    The name changes with `build`, and with the source of the kernel's module and of all that it
    imports. Numba alone would miss an edit to a function that the kernel calls.
    """
    sources = sorted(_sources(module.removeprefix("fmssim.")).items())
    if not sources:
        return None
    stamp = repr((sources, build, sys.version, str(_PACKAGE)))
    try:
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_home())
    except RuntimeError:
        return None
    digest = hashlib.sha256(stamp.encode(errors="backslashreplace")).hexdigest()
    return root / "fmssim" / f"{name}-{digest[:16]}.zip"


@contextmanager
def unpacked(archive: Path) -> Iterator[Path]:
    """A temporary folder with the archive's files; empty if the archive is missing or damaged."""
    with tempfile.TemporaryDirectory(prefix="fmssim-", ignore_cleanup_errors=True) as name:
        folder = Path(name) / "kernel"
        try:
            with zipfile.ZipFile(archive) as packed:
                packed.extractall(folder)
        except Exception:  # damaged bytes raise many kinds of error
            shutil.rmtree(folder, ignore_errors=True)
        yield folder


def pack(folder: Path, archive: Path) -> None:
    """Replace the archive with the folder's files, if it can be written."""
    partial = archive.with_suffix(f".{uuid.uuid4().hex}.tmp")
    with suppress(OSError):
        try:
            archive.parent.mkdir(parents=True, exist_ok=True)
            with zipfile.ZipFile(partial, "x", strict_timestamps=False) as packed:
                for path in folder.rglob("*"):
                    packed.write(path, path.relative_to(folder))
            partial.replace(archive)
        finally:
            partial.unlink(missing_ok=True)


def _sources(module: str) -> dict[str, str]:
    found: dict[str, str] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in found and (source := _source(name)) is not None:
            found[name] = source
            pending += _IMPORT.findall(source)
    return found


@cache
def _source(module: str) -> str | None:
    try:
        return (_PACKAGE / f"{module.replace('.', '/')}.py").read_text(encoding="utf-8")
    except OSError:
        return None
