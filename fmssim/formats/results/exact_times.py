"""Times that were read, as ticks. None is rounded, so that no violation is hidden."""

import numpy as np

from fmssim.model.errors import InputError
from fmssim.model.ticks import FLOAT_NOISE, Floats, resolution_of

MAX_TICKS = 2**62


def exact_resolution(times: Floats, least: int, source: str) -> int:
    """The smallest multiple of `least` at which every time is whole."""
    too_late = InputError(f"{source}: a time is too large to be stored exactly; correct it")
    if times.max(initial=0) >= MAX_TICKS / least:
        raise too_late
    ticks = np.unique(times) * least
    between = ticks[np.abs(ticks - np.rint(ticks)) > FLOAT_NOISE * ticks]
    try:
        resolution = least * resolution_of(between)
    except InputError:
        raise InputError(
            f"{source}: the times have too many decimals; round them to six decimals or fewer"
        ) from None
    if times.max(initial=0) >= MAX_TICKS / resolution:
        raise too_late
    return resolution


def ticks_of(time: float | None, resolution: int) -> int | None:
    return None if time is None else round(time * resolution)
