"""What an exact model is given, and what it reports."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmssim.model.plan import Assignment, Plan
from fmssim.model.scenario.shop import Shop

# The solvers give bounds as floats, which may lie this far above the whole number that they mean.
BOUND_NOISE = 1e-5


class Start(NamedTuple):
    """A plan to beat, with its value and when each of its operations begins its setup."""

    plan: Plan
    value: int
    setup_start: list[int]


@dataclass(frozen=True)
class Task:
    """Times and values are in ticks. Some best schedule, if there is any, ends by `horizon`."""

    shop: Shop
    usable: NDArray[np.bool_]
    horizon: int
    start: Start | None = None
    lower_bound: int = 0
    seconds: float = math.inf
    iterations: int | None = None
    seed: int = 1
    workers: int = 1


class Finding(NamedTuple):
    """A proved bound, perhaps with a plan and its value. An infinite bound: no schedule exists."""

    bound: float
    iterations: int
    plan: Plan | None = None
    value: int = 0


Report = Callable[[Finding], None]


def whole_bound(bound: float | None) -> int:
    """The whole number that a solver's bound on a whole objective proves."""
    return math.ceil(bound - BOUND_NOISE) if bound and math.isfinite(bound) else 0


def assignment(shop: Shop, option: int, priority: int) -> Assignment:
    """The row of a plan that runs an operation on this option."""
    operation = shop.operation_of[option]
    return Assignment(
        part=shop.parts[shop.part_of[operation]],
        operation=shop.operations[operation],
        machine=shop.machines[shop.option_machine[option]],
        tool=(*shop.tools, None)[shop.option_tool[option]],
        priority=priority,
    )
