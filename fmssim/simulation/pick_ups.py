"""Where the plan's trips pick up their parts and copies, as far as that is known beforehand."""

from fmssim.model.plan.steps import Kind, Step
from fmssim.model.scenario.resources import ANYWHERE
from fmssim.simulation.pool import UNKNOWN
from fmssim.simulation.state import RunState

# For each trip, in the plan's order: the stations that it stops at, and its planned vehicle.
PickUps = dict[Step, tuple[tuple[int, ...], int]]


def part_pick_ups(state: RunState) -> PickUps:
    choices, part_of = state.order.choices, state.shop.part_of.tolist()
    station = [start.station for start in state.shop.part_starts]
    pick_ups: PickUps = {}
    for step in state.order.steps:
        kind, operation = step
        part = part_of[operation]
        if kind is Kind.OPERATION:
            station[part] = choices.machine[operation]
        elif kind is Kind.PART_TRIP:
            pick_ups[step] = (station[part],), choices.part_vehicle[operation]
        elif kind is Kind.RETURN:
            pick_ups[step] = (station[part],), choices.return_vehicle[operation]
            station[part] = state.shop.part_fleet.home
    return pick_ups


def tool_pick_ups(state: RunState) -> PickUps:
    """A trip's only station is UNKNOWN if that of one of its copies is."""
    choices, origins = state.order.choices, copy_origins(state)
    pick_ups: PickUps = {}
    for step in state.order.steps:
        if step.kind is Kind.TOOL_TRIP:
            calls = tuple(origins[step.operation])
            if len(calls) > 1:
                stations = set(calls) - {choices.machine[step.operation], ANYWHERE}
                calls = (UNKNOWN,) if UNKNOWN in stations else tuple(sorted(stations))
            pick_ups[step] = calls, choices.tool_vehicle[step.operation]
    return pick_ups


def copy_origins(state: RunState) -> dict[int, list[int]]:
    """Where each copy of each operation comes from, if copies keep the plan's order.

    Where a tool has an open copy, that is UNKNOWN for all of its uses.
    """
    choices, machines = state.order.choices, len(state.shop.machines)
    open_tools = choices.open_tools
    station: dict[tuple[int, int], int] = {}
    origins: dict[int, list[int]] = {}
    for operation in state.order.operations:
        own = origins[operation] = []
        for copy in choices.held(operation):
            origin = UNKNOWN if copy[0] in open_tools else station.get(copy)
            if origin is None:
                origin = state.unit_start(machines + copy[0], copy[1]).station
            own.append(origin)
            station[copy] = choices.machine[operation]
    return origins
