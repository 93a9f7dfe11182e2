"""What an exact model is given, and what it reports."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmssim.model.plan import Assignment, Plan
from fmssim.model.scenario.shop import NO_DUE, Shop

# The solvers return bounds as floats, which may be this much too high through rounding.
BOUND_TOLERANCE = 1e-5


class StartingPlan(NamedTuple):
    """The plan that a model has to beat, with its value and each operation's setup start."""

    plan: Plan
    value: int
    setup_start: list[int]


@dataclass(frozen=True)
class Task:
    """Times are in ticks. If a schedule exists, an optimal one ends by `horizon`."""

    shop: Shop
    usable: NDArray[np.bool_]
    horizon: int
    start: StartingPlan | None = None
    lower_bound: int = -NO_DUE
    seconds: float = math.inf
    iterations: int | None = None
    seed: int = 1
    workers: int = 1

    @property
    def highest_value(self) -> int:
        """No plan that ends by the horizon has a higher value."""
        shop, kind = self.shop, self.shop.objective_kind
        overdue = max(-int(shop.due.min()), 0) if kind.uses_due_dates else 0
        weight = sum(shop.weight.tolist()) if kind.uses_weights else 1
        return weight * (self.horizon + overdue if kind.is_time else 1)


class SolverUpdate(NamedTuple):
    """A proven bound, perhaps with a plan and its value. The bound is inf if no plan exists."""

    bound: float
    iterations: int
    plan: Plan | None = None
    value: int = 0


SendUpdate = Callable[[SolverUpdate], None]


def integer_bound(bound: float | None) -> int:
    """Round a solver's bound on an integer objective up. No bound gives 0."""
    return math.ceil(bound - BOUND_TOLERANCE) if bound and math.isfinite(bound) else 0


def assignment_of(shop: Shop, option: int, priority: int) -> Assignment:
    """The row of a plan that runs an operation on this option."""
    operation = shop.operation_of[option]
    return Assignment(
        part=shop.parts[shop.part_of[operation]],
        operation=shop.operations[operation],
        machine=shop.machines[shop.option_machine[option]],
        tool=(*shop.kit_names, None)[shop.option_kit[option]],
        priority=priority,
    )
