"""The decorators that compile functions with Numba."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload, register_jitable

from fmssim.model.collector import collector_paused
from fmssim.planning.jit.cache import archive_of, pack, unpacked
from fmssim.planning.jit.options import INNER, KERNEL, NONALLOCATING_KERNEL

F = TypeVar("F", bound=Callable[..., Any])

_CONFIG: Any = numba.config
_LOCK = threading.RLock()


def kernel(function: F) -> F:
    """Compile a function that Python calls, on first use. It runs without the GIL."""
    return cast(F, Kernel(function, KERNEL))


def nonallocating_kernel(function: F) -> F:
    """A kernel that makes no arrays, and so need not count references to them."""
    return cast(F, Kernel(function, NONALLOCATING_KERNEL))


def inner(function: F) -> F:
    """Compile a function into the kernels that call it, with their options.

    Called from Python, it is plain Python. It is compiled once for each mix of argument types.
    """
    return register_jitable(**INNER)(function)


def separate(function: F) -> F:
    """As `inner`, but called and not copied in: for long code that is seldom run."""
    return register_jitable(**INNER | {"forceinline": False})(function)


def by_class(kind: type, special: Callable[..., Any], usual: F) -> F:
    """An inner function: `special` if the first argument is this kind of named tuple, or `usual`.

    The choice is made when the caller is compiled, and the other function is not compiled at all.
    """
    return _either(
        lambda first: special if type(first) is kind else usual,
        lambda first: special if first.instance_class is kind else usual,
        usual,
    )


def by_field(name: str, special: Callable[..., Any], usual: F) -> F:
    """As `by_class`: `special` if this field of the first argument is not None."""
    return _either(
        lambda first: usual if getattr(first, name) is None else special,
        lambda first: usual if first[first.fields.index(name)] == numba.none else special,
        usual,
    )


def _either(for_value: Callable[[Any], Any], for_type: Callable[[Any], Any], like: F) -> F:
    def either(*arguments: Any) -> Any:
        return for_value(arguments[0])(*arguments)

    def implementation(*types: Any) -> Any:
        return for_type(types[0])

    overload(either, jit_options=cast(Any, INNER), strict=False)(implementation)
    return cast(F, either)


# In a kernel, `int` leaves an integer's width as it is. Passing this on instead of a 32-bit field
# keeps an inner function from being compiled a second time.
as_int64 = cast(Callable[[int], int], np.int64)


# An index that is known not to be negative. Numba then skips its test for negative indices, which
# is worth it in the innermost loops.
unsigned = cast(Callable[[int], int], np.uint32)


class Kernel:
    """A compiled function, taken from the cache where possible."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self._function, self._options = function, options
        self._signatures: list[tuple[Any, ...]] = []
        self._compiled: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if _CONFIG.DISABLE_JIT:
            with np.errstate(over="ignore"):  # the random streams wrap around on purpose
                return self._function(*arguments)
        if self._compiled is not None:
            with suppress(TypeError):  # not yet compiled for these types
                return self._compiled(*arguments)
        signature = tuple(map(numba.typeof, arguments))
        with _LOCK, collector_paused():  # collecting would add a tenth to the time
            if signature not in self._signatures:
                self._compiled = self._compile([*self._signatures, signature])
                self._signatures.append(signature)
        return self._compiled(*arguments)

    def _compile(self, signatures: list[tuple[Any, ...]]) -> Any:
        """If anything goes wrong with the cache, compile without it."""
        function, options = self._function, self._options
        compiled = numba.njit(**options)(function)
        for signature in signatures:
            # Each signature has its own file, so that processes can compile different ones at once.
            build = (numba.__version__, _CONFIG.BOUNDSCHECK, _CONFIG.OPT, options, signature)
            archive = archive_of(function.__module__, function.__name__, build)
            if not (archive and _through_cache(compiled, signature, archive)):
                return numba.njit(signatures, **options)(function)
        compiled.disable_compile()
        return compiled


def _through_cache(compiled: Any, signature: tuple[Any, ...], archive: Path) -> bool:
    """Load or compile one signature. False if the cache fails; its file is then removed."""
    with suppress(Exception), unpacked(archive) as folder:
        folder.mkdir(exist_ok=True)
        # Numba reads this setting when caching is enabled, and other packages must not see ours.
        shared, _CONFIG.CACHE_DIR = _CONFIG.CACHE_DIR, str(folder)
        try:
            compiled.enable_caching()
        finally:
            _CONFIG.CACHE_DIR = shared
        compiled.compile(signature)
        if compiled.stats.cache_misses[signature]:
            pack(folder, archive)
        return True
    with suppress(OSError):
        archive.unlink()
    return False
