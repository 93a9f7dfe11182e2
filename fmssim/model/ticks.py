"""Exact time: the user's unit outside, whole ticks inside."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fmssim.model import limits
from fmssim.model.errors import InputError

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Number = int | float

# Relative error of a decimal that has been through a float and one multiplication.
FLOAT_NOISE = 2e-14


def _off_grid(times: Floats, resolution: int) -> Floats:
    scaled = times * resolution
    return times[np.abs(scaled - np.rint(scaled)) > FLOAT_NOISE * np.abs(scaled)]


def resolution_of(times: ArrayLike, source: str = "") -> int:
    """The fewest ticks per unit that make every time whole: 20 for 0.1, 0.2 and 30.55."""
    values = np.asarray(times, dtype=np.float64).ravel()
    prefix = f"{source}: " if source else ""
    resolution, rest = 1, _off_grid(values, 1)
    while rest.size:
        time = float(rest[0])
        fraction = Fraction(repr(time)).limit_denominator(limits.RESOLUTION)
        resolution = math.lcm(resolution, fraction.denominator)
        if resolution > limits.RESOLUTION or _off_grid(rest[:1], resolution).size:
            raise InputError(
                f"{prefix}the time {time!r} needs a resolution finer than 1/{limits.RESOLUTION:,} "
                "of the time unit; round the times to six decimals or fewer"
            )
        rest = _off_grid(rest, resolution)
    longest = float(np.abs(values).max(initial=0))
    if longest > limits.TIME or longest * resolution > limits.TICKS:
        raise InputError(
            f"{prefix}the time {longest:g} exceeds the limit of "
            f"{min(limits.TIME, limits.TICKS // resolution):,} for times of this precision; "
            "use a larger time unit or fewer decimals"
        )
    return resolution


def to_ticks(times: ArrayLike, resolution: int) -> Ints:
    """Times in the user's unit as whole ticks."""
    return np.rint(np.asarray(times, dtype=np.float64) * resolution).astype(np.int64)


def to_time(ticks: int, resolution: int) -> Number:
    """Ticks in the user's unit: an int where the time is whole."""
    whole, rest = divmod(int(ticks), resolution)
    return int(ticks) / resolution if rest else whole
