"""Reject a model that would not fit in memory, before any of it is built."""

import os

from fmssim.model.errors import InputError

MAX_BYTES = 4 * 2**30


def check_memory(solver: str, size: str, needed: float, remedy: str) -> None:
    """Reject a model whose `needed` bytes exceed 4 GB, or half of this computer's memory."""
    allowed = min(MAX_BYTES, _installed_bytes() // 2)
    if needed > allowed:
        raise InputError(
            f"the {solver} model would have about {size} and need {needed / 2**30:,.1f} GB, "
            f"which exceeds the limit of {allowed / 2**30:.1f} GB; {remedy}"
        )


def _installed_bytes() -> int:
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):  # Windows has no sysconf
        return 2 * MAX_BYTES
