"""The trips that a plan needs, and their places among its operations."""

from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from fmssim.model.plan.choices import OPEN, Choices
from fmssim.model.plan.precedence import Arc, chains, sort_by_arcs
from fmssim.model.scenario.resources import ANYWHERE
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop


class Kind(IntEnum):
    PART_TRIP = 0
    TOOL_TRIP = 1
    OPERATION = 2
    RETURN = 3


class Step(NamedTuple):
    """An operation, a trip to it, or the return that follows it."""

    kind: Kind
    operation: int


TRIP_COLUMNS = {
    Kind.PART_TRIP: "part_trip",
    Kind.TOOL_TRIP: "tool_trip",
    Kind.RETURN: "return_trip",
}
_STEP_NAMES = ("the part's trip to {}", "the tool's trip to {}", "{}", "the return after {}")


def steps_of(
    shop: Shop,
    choices: Choices,
    operations: list[int],
    handovers: list[tuple[int, int]] | None,
    source: str,
) -> list[Step]:
    """Operations and trips in one order.

    `handovers` pair the parts that share a pallet; with None, pallets are taken as unlimited.
    """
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
    arcs: list[Arc] = [(a, b, "same part") for a, b, _ in chains(carried)]
    arcs += [(a, b, "same tool") for a, b, _ in chains(items)]
    arcs += [(last[a], first[b], "same pallet") for a, b in handovers or ()]
    arcs += chains((vehicle, node) for _, node, vehicle in sorted(queued))
    arcs += chains(
        (f"on {choices.rows[i].machine}", node)
        for node, (kind, i) in enumerate(steps)
        if kind is Kind.OPERATION
    )
    if handovers is not None and shop.pallets is not None and OPEN in choices.pallet:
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
    has_part_transport = not shop.part_fleet.instant
    has_tool_transport = not shop.tool_fleet.instant
    station: dict[tuple[int, int], int] = {}
    steps: list[Step] = []
    items = []
    for i in operations:
        part = part_of[i]
        origin = shop.part_starts[part].station if i == start[part] else machine[i - 1]
        if has_part_transport and origin != machine[i]:
            steps.append(Step(Kind.PART_TRIP, i))
        tool = choices.tool[i]
        if tool != NO_TOOL:
            copy = (tool, OPEN if tool in pooled else choices.copy[i])
            if copy not in station:
                station[copy] = shop.unit_start(len(shop.machines) + tool, copy[1]).station
            elsewhere = station[copy] not in (machine[i], ANYWHERE)
            if has_tool_transport and (elsewhere or tool in pooled):
                items.append((copy, len(steps)))
                steps.append(Step(Kind.TOOL_TRIP, i))
            station[copy] = machine[i]
            items.append((copy, len(steps)))
        steps.append(Step(Kind.OPERATION, i))
        if has_part_transport and shop.return_parts and i == start[part + 1] - 1:
            steps.append(Step(Kind.RETURN, i))
    return steps, items


def _vehicle(shop: Shop, choices: Choices, kind: Kind, operation: int) -> int:
    if kind is Kind.RETURN:
        return choices.return_vehicle[int(shop.part_of[operation])]
    return (choices.part_vehicle if kind is Kind.PART_TRIP else choices.tool_vehicle)[operation]


def _trip_priority(choices: Choices, kind: Kind, operation: int) -> float | None:
    priority: float | None = getattr(choices.rows[operation], TRIP_COLUMNS[kind])
    return priority
