"""What a plan means: one order of all operations and trips, which every resource follows."""

from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple, TypeVar

from fmssim.model.choices import OPEN, Choices, read_choices
from fmssim.model.errors import NoScheduleError
from fmssim.model.plan import Plan
from fmssim.model.precedence import Arc, CircularPlanError, sort_by_arcs
from fmssim.model.routing import NO_TOOL
from fmssim.model.shop import Shop

K = TypeVar("K", bound=Hashable)


class Kind(IntEnum):
    PART_TRIP = 0
    TOOL_TRIP = 1
    OPERATION = 2
    RETURN = 3


class Step(NamedTuple):
    """An operation, a trip to it, or the return that follows it."""

    kind: Kind
    operation: int


@dataclass(frozen=True)
class Order:
    """A checked plan. Nothing can deadlock if every resource serves its steps in this order.

    `steps` has only the trips that are needed; where a tool has an open copy, it has one for each
    use, to be skipped if the copy is already there. `rank` is each operation's place by priorities
    alone, before any part is put off for want of a pallet.
    """

    choices: Choices
    rank: list[int]
    steps: list[Step]
    notes: tuple[str, ...]

    @property
    def operations(self) -> list[int]:
        return [step.operation for step in self.steps if step.kind is Kind.OPERATION]


def order_of(shop: Shop, plan: Plan) -> Order:
    """Check a plan and build its order. A malformed or circular plan is an `InputError`."""
    source = plan.source or "plan"
    choices = read_choices(shop, plan)
    _check_supplies(shop, choices)
    by_priority = _priority_order(shop, choices, [], source)
    rank = _places(by_priority)
    operations, handovers, notes = by_priority, [], list(choices.notes)
    if shop.pallets is not None and OPEN not in choices.pallet:
        parts = dict.fromkeys(shop.part_of[by_priority].tolist())
        handovers = [(a, b) for a, b, _ in _chains((choices.pallet[p], p) for p in parts)]
        operations = _priority_order(shop, choices, handovers, source)
    elif shop.pallets is not None:
        operations, handovers, late = _put_off(shop, by_priority, shop.pallets)
        if late:
            names = ", ".join(shop.parts[p] for p in late[:5]) + (", ..." if late[5:] else "")
            notes.append(f"put off until a pallet came free: {names} ({len(late)} in all)")
    try:
        steps = _steps(shop, choices, operations, handovers, source)
    except CircularPlanError:
        # A plan is at fault only if it is circular with all the pallets and copies it was made for.
        if not choices.short_of_copies:
            if shop.pallets is None or OPEN not in choices.pallet:
                raise
            _steps(replace(shop, pallets=None), choices, by_priority, [], source)
        choices.rows = list(Plan(tuple(choices.rows)).opened(*_TRIP_COLUMNS.values()).assignments)
        steps = _steps(shop, choices, operations, handovers, source)
        notes.append("the plan's order of trips needs more pallets or copies, so it is left open")
    return Order(choices, rank, steps, tuple(notes))


_TRIP_COLUMNS = {
    Kind.PART_TRIP: "part_trip",
    Kind.TOOL_TRIP: "tool_trip",
    Kind.RETURN: "return_trip",
}
_STEP_NAMES = ("the part's trip to {}", "the tool's trip to {}", "{}", "the return after {}")


def _check_supplies(shop: Shop, choices: Choices) -> None:
    if shop.pallets == 0:
        raise NoScheduleError("every part needs a pallet, but pallets is 0; give at least 1", True)
    for i, tool in enumerate(choices.tool):
        if tool != NO_TOOL and not shop.copies[tool]:
            raise NoScheduleError(
                f"the plan gives {shop.describe(i)} the tool {shop.tools[tool]}, which has 0 "
                "copies; give it a copy or plan anew"
            )


def _places(order: list[int]) -> list[int]:
    return sorted(range(len(order)), key=order.__getitem__)


def _chains(members: Iterable[tuple[K, int]]) -> Iterator[tuple[int, int, K]]:
    """Each member with the one before it in its group."""
    latest: dict[K, int] = {}
    for group, member in members:
        if group in latest:
            yield latest[group], member, group
        latest[group] = member


def _priority_order(
    shop: Shop, choices: Choices, handovers: list[tuple[int, int]], source: str
) -> list[int]:
    keys = [row.priority for row in choices.rows]
    queue = sorted(range(len(keys)), key=keys.__getitem__)
    start = shop.part_start.tolist()
    arcs = [(i, i + 1, "same part") for a, b in pairwise(start) for i in range(a, b - 1)]
    arcs += _chains((f"on {choices.rows[i].machine}", i) for i in queue)
    arcs += [(start[a + 1] - 1, start[b], "same pallet") for a, b in handovers]
    return sort_by_arcs(keys, arcs, shop.describe, source)


def _put_off(
    shop: Shop, order: list[int], pallets: int
) -> tuple[list[int], list[tuple[int, int]], list[int]]:
    """The order within the pallet limit, who frees a pallet for whom, and who was put off."""
    part_of, start = shop.part_of.tolist(), shop.part_start.tolist()
    free: deque[int | None] = deque([None] * pallets)  # each pallet's last part
    waiting: dict[int, list[int]] = {}
    queue: deque[int] = deque()
    result: list[int] = []
    handovers, late = [], []
    for operation in order:
        part = part_of[operation]
        if operation == start[part]:
            waiting[part] = []
            queue.append(part)
            if not free:
                late.append(part)
        due = waiting.get(part, result)
        due.append(operation)
        if due is result and operation == start[part + 1] - 1:
            free.append(part)
        while free and queue:
            admitted, giver = queue.popleft(), free.popleft()
            if giver is not None:
                handovers.append((giver, admitted))
            result += waiting.pop(admitted)
            if result[-1] == start[admitted + 1] - 1:
                free.append(admitted)
    return result, handovers, late


def _steps(
    shop: Shop,
    choices: Choices,
    operations: list[int],
    handovers: list[tuple[int, int]],
    source: str,
) -> list[Step]:
    steps, items = _needed_steps(shop, choices, operations)
    queued = []
    for node, (kind, i) in enumerate(steps):
        if kind is not Kind.OPERATION:
            vehicle, priority = _vehicle(shop, choices, kind, i), _trip_priority(choices, kind, i)
            if vehicle != OPEN and priority is not None:
                fleet = "tool" if kind is Kind.TOOL_TRIP else "part"
                queued.append((priority, node, f"on {fleet} AGV {vehicle + 1}"))
    if not queued:
        return steps
    part_of = shop.part_of.tolist()
    carried = [(part_of[i], n) for n, (kind, i) in enumerate(steps) if kind is not Kind.TOOL_TRIP]
    first, last = dict(reversed(carried)), dict(carried)
    arcs: list[Arc] = [(a, b, "same part") for a, b, _ in _chains(carried)]
    arcs += [(a, b, "same tool") for a, b, _ in _chains(items)]
    arcs += [(last[a], first[b], "same pallet") for a, b in handovers]
    arcs += _chains((vehicle, node) for _, node, vehicle in sorted(queued))
    arcs += _chains(
        (f"on {choices.rows[i].machine}", node)
        for node, (kind, i) in enumerate(steps)
        if kind is Kind.OPERATION
    )
    if shop.pallets is not None and OPEN in choices.pallet:
        # Open pallets are handed out in this order, so the sort must keep it.
        arcs += [(a, b, "next for a pallet") for a, b in pairwise(sorted(first.values()))]

    def describe(node: int) -> str:
        return _STEP_NAMES[steps[node].kind].format(shop.describe(steps[node].operation))

    return [steps[node] for node in sort_by_arcs(range(len(steps)), arcs, describe, source)]


def _needed_steps(
    shop: Shop, choices: Choices, operations: list[int]
) -> tuple[list[Step], list[tuple[tuple[int, int], int]]]:
    """Each trip right before its operation, and the copy that each step holds."""
    machine, part_of, start = choices.machine, shop.part_of.tolist(), shop.part_start.tolist()
    pooled = {tool for tool, copy in zip(choices.tool, choices.copy, strict=True) if copy == OPEN}
    carries, fetches = not shop.part_fleet.instant, not shop.tool_fleet.instant
    place: dict[tuple[int, int], int] = {}
    steps: list[Step] = []
    items = []
    for i in operations:
        if carries and (i == start[part_of[i]] or machine[i - 1] != machine[i]):
            steps.append(Step(Kind.PART_TRIP, i))
        tool = choices.tool[i]
        if tool != NO_TOOL:
            copy = (tool, OPEN if tool in pooled else choices.copy[i])
            at = place.get(copy, machine[i] if shop.tools_preloaded else shop.tool_fleet.home)
            if fetches and (at != machine[i] or tool in pooled):
                items.append((copy, len(steps)))
                steps.append(Step(Kind.TOOL_TRIP, i))
            place[copy] = machine[i]
            items.append((copy, len(steps)))
        steps.append(Step(Kind.OPERATION, i))
        if carries and shop.return_parts and i == start[part_of[i] + 1] - 1:
            steps.append(Step(Kind.RETURN, i))
    return steps, items


def _vehicle(shop: Shop, choices: Choices, kind: Kind, operation: int) -> int:
    if kind is Kind.RETURN:
        return choices.return_vehicle[int(shop.part_of[operation])]
    return (choices.part_vehicle if kind is Kind.PART_TRIP else choices.tool_vehicle)[operation]


def _trip_priority(choices: Choices, kind: Kind, operation: int) -> float | None:
    priority: float | None = getattr(choices.rows[operation], _TRIP_COLUMNS[kind])
    return priority
