"""The options with which Numba compiles the kernels."""

from typing import Any

import numba


def if_accepted(**options: Any) -> dict[str, Any]:
    """These options, or none if this release of Numba rejects them."""
    try:
        numba.njit("void()", **options)(lambda: None)
    except Exception:  # Numba does not say which error an unknown option raises
        return {}
    return options


# Numba's reference for `jit` does not list these options. They change only speed, so kernels do
# without them if a release drops one. Wrappers for C callers and rewrites of array expressions
# would add a fifth to the time to compile. Counting references to arrays makes the searches two to
# six times slower.
_FOR_SPEED = if_accepted(no_cfunc_wrapper=True, no_rewrites=True, _nrt=False)

KERNEL: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
NONALLOCATING_KERNEL = KERNEL | _FOR_SPEED
# An inner function takes its caller's way of counting references.
INNER = {"forceinline": True} | {name: on for name, on in _FOR_SPEED.items() if name != "_nrt"}
