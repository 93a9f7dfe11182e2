"""What a plan means: one order of all operations and trips, which every resource follows."""

from collections import deque
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fmssim.model.errors import NoScheduleError
from fmssim.model.plan.choices import OPEN, Choices, read_choices
from fmssim.model.plan.part_turns import named_turns, postpone
from fmssim.model.plan.plan import OPERATOR_COLUMNS, Plan
from fmssim.model.plan.precedence import Arc, CircularPlanError, DeadlockError, chains, sort_by_arcs
from fmssim.model.plan.preloading import Copy, preloaded_copies
from fmssim.model.plan.steps import TRIP_COLUMNS, Kind, Step, steps_of
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.shop import NO_FIXTURE, Shop


@dataclass(frozen=True)
class Order:
    """A checked plan. Nothing can deadlock if every resource serves its steps in this order.

    `steps` has only the trips that are needed; where a tool has an open copy, it has one for each
    use, to be skipped if the copy is already there. It has a changeover only where the plan names
    its operator, and a return wherever a part goes to the store. `rank` is each operation's
    position by priorities alone, before any part is postponed until a pallet or fixture is free.
    `preloaded` has the machine of each copy that starts in a magazine.
    """

    choices: Choices
    rank: list[int]
    steps: list[Step]
    notes: tuple[str, ...]
    preloaded: dict[Copy, int]

    @property
    def operations(self) -> list[int]:
        return [step.operation for step in self.steps if step.kind is Kind.OPERATION]


_latest: deque[tuple[Shop, object, Order]] = deque(maxlen=1)


def order_of(shop: Shop, plan: Plan) -> Order:
    """Check a plan and build its order. A malformed or cyclic plan is an `InputError`.

    The latest order is cached, since a plan is often decoded and then simulated, perhaps many
    times. So no caller may change it.
    """
    rows = tuple(plan.assignments)
    for known_shop, known_rows, order in tuple(_latest):
        if known_shop is shop and known_rows is rows:
            return order
    order = _build_order(shop, plan)
    _latest.append((shop, rows, order))
    return order


def _build_order(shop: Shop, plan: Plan) -> Order:
    source = plan.source or "plan"
    choices = read_choices(shop, plan)
    _check_zero_units(shop, choices)
    by_priority = _priority_order(shop, choices, [], source)
    rank = _positions(by_priority)
    notes = list(choices.notes)
    if choices.leaves_part_units_open(shop):
        operations, turns = postpone(shop, by_priority, notes)
    else:
        turns = named_turns(shop, choices, by_priority)
        operations = _priority_order(shop, choices, turns, source) if turns else by_priority
    steps = _steps(shop, choices, (by_priority, operations), turns, notes, source)
    return Order(choices, rank, steps, tuple(notes), preloaded_copies(shop, choices, operations))


def _steps(
    shop: Shop,
    choices: Choices,
    lists: tuple[list[int], list[int]],
    turns: list[Arc],
    notes: list[str],
    source: str,
) -> list[Step]:
    """The steps. Choices that were made for a shop with more room or units are left open.

    `lists` has the operations by priority, and in the order that pallets and fixtures allow.
    """
    by_priority, operations = lists
    while True:
        try:
            return steps_of(shop, choices, operations, turns, source)
        except DeadlockError:
            if not _open_turns(choices, (*TRIP_COLUMNS.values(), *OPERATOR_COLUMNS)):
                raise
            notes.append(
                "the planned order of trips or operators needs more buffer places, so it is not "
                "followed"
            )
        except CircularPlanError:
            if max(choices.place) != OPEN:
                choices.place = [OPEN] * len(choices.place)
                notes.append(
                    "the plan's buffer places would cause a deadlock, so they are reassigned"
                )
                continue
            # Reject the plan only if it is also cyclic with the units that it was made for.
            if not choices.short_of_copies:
                if not choices.leaves_part_units_open(shop):
                    raise
                steps_of(replace(shop, places=None), choices, by_priority, None, source)
            if not _open_turns(choices, tuple(TRIP_COLUMNS.values())):
                raise
            lacking = "pallets, fixtures" if Feature.FIXTURES in shop.features else "pallets"
            notes.append(
                f"the planned order of trips needs more {lacking} or tool copies, so it is not "
                "followed"
            )


def _open_turns(choices: Choices, columns: tuple[str, ...]) -> bool:
    """Leave these columns open. False if they are open already."""
    plan = Plan(tuple(choices.rows))
    if not set(columns) & set(plan.columns):
        return False
    choices.rows = list(plan.opened(*columns).assignments)
    if "operator" in columns:
        choices.operator = choices.changeover_operator = [OPEN] * len(choices.rows)
    return True


def _check_zero_units(shop: Shop, choices: Choices) -> None:
    if shop.pallets == 0:
        raise NoScheduleError(
            "every part needs a pallet, but pallets is 0; set it to 1 or more", True
        )
    for part in np.flatnonzero(shop.part_fixture != NO_FIXTURE).tolist():
        fixture = shop.resources[shop.part_fixture[part]]
        if fixture.units == 0:
            raise NoScheduleError(
                f"{shop.parts[part]} needs the fixture {fixture.name}, but "
                f"fixtures.{fixture.name} is 0; set it to 1 or more",
                True,
            )
    if shop.copies.all():
        return
    for i, tool in ((i, tool) for i, tools in enumerate(choices.tools) for tool in tools):
        if not shop.copies[tool]:
            raise NoScheduleError(
                f"the plan gives {shop.describe(i)} the tool {shop.tools[tool]}, which has 0 "
                "copies; give it a copy or solve again"
            )


def _positions(order: list[int]) -> list[int]:
    return sorted(range(len(order)), key=order.__getitem__)


def _priority_order(shop: Shop, choices: Choices, turns: list[Arc], source: str) -> list[int]:
    """Lowest priority first, among the operations that are next on all that they hold."""
    keys = [row.priority for row in choices.rows]
    queue = sorted(range(len(keys)), key=keys.__getitem__)
    start = shop.part_start.tolist()
    arcs = [(i, i + 1, "same part") for a, b in pairwise(start) for i in range(a, b - 1)]
    arcs += chains((f"on {choices.rows[i].machine}", i) for i in queue)
    arcs += [(start[a + 1] - 1, start[b], why) for a, b, why in turns]
    return sort_by_arcs(keys, arcs, shop.describe, source)
