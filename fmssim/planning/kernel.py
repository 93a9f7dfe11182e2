"""Compiling kernels with Numba, and caching them so that none outlives an edit."""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

_CONFIG: Any = numba.config
_PACKAGE = Path(__file__).parent.parent
_IMPORT = re.compile(r"^from fmssim\.([\w.]+) import", re.MULTILINE)


def kernel(function: F) -> F:
    """Compile a function that runs without the GIL and may be called from Python."""
    folder = _cache_folder(function.__module__.removeprefix("fmssim."))
    # Numba reads this setting when it decorates, and other packages' kernels must not see ours.
    shared, _CONFIG.CACHE_DIR = _CONFIG.CACHE_DIR, folder or ""
    try:
        return cast(F, numba.njit(nogil=True, cache=bool(folder), error_model="numpy")(function))
    finally:
        _CONFIG.CACHE_DIR = shared


def inner(function: F) -> F:
    """Compile a hot function that allocates nothing, and so needs no reference counting."""
    options: dict[str, Any] = {"_nrt": False, "forceinline": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(nogil=True, error_model="numpy", **options)(function))


@cache
def _sources(module: str) -> dict[str, str]:
    """A module's source with that of all it imports: Numba's own check sees only the first."""
    path = _PACKAGE / f"{module.replace('.', '/')}.py"
    if not path.is_file():
        return {}
    found = {module: path.read_text(encoding="utf-8")}
    for imported in _IMPORT.findall(found[module]):
        found |= _sources(imported)
    return found


@cache
def _cache_folder(module: str) -> str | None:
    """Where this module's kernels are kept, or None where nothing can be written."""
    sources = sorted(_sources(module).items())
    if not sources:
        return None
    stamp = repr((sources, numba.__version__, _CONFIG.BOUNDSCHECK))
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    try:
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or home or Path.home() / ".cache")
        folder = root / "fmssim" / hashlib.sha256(stamp.encode()).hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return str(folder)
