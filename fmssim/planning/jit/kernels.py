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

from fmssim.planning.jit.indexing import ForwardIndexing

F = TypeVar("F", bound=Callable[..., Any])

_CONFIG: Any = numba.config
_LEAN = {"_nrt": False, "pipeline_class": ForwardIndexing}
_PACKAGE = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from fmssim\.([\w.]+) import", re.MULTILINE)


def kernel(function: F) -> F:
    """Compile a function that runs without the GIL and may be called from Python."""
    return _cached(function)


def lean_kernel(function: F) -> F:
    """A kernel that allocates nothing and uses no negative index, and so checks for neither."""
    return _cached(function, **_LEAN)


def _cached(function: F, **options: Any) -> F:
    folder = _cache_folder(function.__module__.removeprefix("fmssim."))
    # Numba reads this setting when it decorates, and other packages' kernels must not see ours.
    shared, _CONFIG.CACHE_DIR = _CONFIG.CACHE_DIR, folder or ""
    try:
        return cast(F, _compiled(function, cache=bool(folder), **options))
    finally:
        _CONFIG.CACHE_DIR = shared


def inner(function: F) -> F:
    """Compile a function into the kernels that call it. Called from Python, it is plain Python.

    Like a lean kernel, it must allocate nothing and use no negative index.
    """
    compiled = _compiled(function, forceinline=True, no_cpython_wrapper=True, **_LEAN)
    vars(function).update(compiled=compiled, _numba_type_=numba.types.Dispatcher(compiled))
    return function


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    """Kernels call it with int64, or it would compile anew for each constant and integer type."""
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher: Any = numba.njit(**options)(function)
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: resolve(tuple(map(_widen, args)), kws)
    return dispatcher


def _widen(kind: Any) -> Any:
    kind = numba.types.unliteral(kind)
    return numba.int64 if kind in (numba.int32, numba.uint32, numba.uint8) else kind


def cache_home() -> Path:
    """The user's cache folder. A RuntimeError where the user has no home."""
    given = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(given) if given else Path.home() / ".cache"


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
    try:
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_home())
        folder = root / "fmssim" / hashlib.sha256(stamp.encode()).hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return str(folder)
