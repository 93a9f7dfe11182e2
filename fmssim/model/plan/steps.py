"""The trips and changeovers that a plan needs, and their positions among its operations."""

from collections.abc import Iterator
from itertools import pairwise

from fmssim.model.plan.choices import OPEN, Choices
from fmssim.model.plan.named_places import place_arcs
from fmssim.model.plan.open_places import order_with_room
from fmssim.model.plan.precedence import Arc, chains, sort_by_arcs
from fmssim.model.plan.preloading import Copy, preloaded_copies
from fmssim.model.plan.room import Ordering
from fmssim.model.plan.step import OF_PART
from fmssim.model.plan.step import Kind as Kind
from fmssim.model.plan.step import Step as Step
from fmssim.model.scenario.resources import ANYWHERE
from fmssim.model.scenario.shop import Shop

TRIP_COLUMNS = {
    Kind.PART_TRIP: "part_trip",
    Kind.TOOL_TRIP: "tool_trip",
    Kind.RETURN: "return_trip",
}


def steps_of(
    shop: Shop, choices: Choices, operations: list[int], turns: list[Arc] | None, source: str
) -> list[Step]:
    """Operations, trips and the changeovers that have an operator, in one order.

    Each of `turns` is a part and the next part on its pallet or fixture. With None, those are taken
    as unlimited.
    """
    steps = _with_changeovers(choices, operations)
    if not shop.parts_make_trips and shop.tool_fleet.instant:
        return steps
    steps, copy_steps = _needed_steps(shop, choices, steps)
    on_vehicles = []  # the trips whose vehicle and priority the plan gives
    for node, (kind, i) in enumerate(steps):
        if kind in TRIP_COLUMNS:
            vehicle, priority = _vehicle(choices, kind, i), _trip_priority(choices, kind, i)
            if vehicle != OPEN and priority is not None:
                fleet = "tool" if kind is Kind.TOOL_TRIP else "part"
                on_vehicles.append((priority, node, f"on {fleet} AGV {vehicle + 1}"))
    if not on_vehicles and not shop.places:
        return steps
    arcs = list(_part_arcs(shop, choices, steps, turns))
    arcs += [(a, b, "same tool") for a, b, _ in chains(copy_steps)]
    arcs += chains((vehicle, node) for _, node, vehicle in sorted(on_vehicles))
    arcs += _work_arcs(choices, steps)
    has_named_places = max(choices.place) != OPEN
    if has_named_places:
        arcs += place_arcs(shop, choices, steps)
    nodes = sort_by_arcs(range(len(steps)), arcs, lambda node: steps[node].describe(shop), source)
    steps = [steps[node] for node in nodes]
    if has_named_places or not shop.places:
        return steps
    position = {node: index for index, node in enumerate(nodes)}
    arcs = [(position[a], position[b], why) for a, b, why in arcs]
    fixed = {position[node] for _, node, _ in on_vehicles}
    return order_with_room(shop, Ordering(shop, choices.machine, steps, arcs, fixed), steps, source)


def _with_changeovers(choices: Choices, operations: list[int]) -> list[Step]:
    """Each goes by its priority, between its own operation and the machine's previous one."""
    steps = [Step(Kind.OPERATION, i) for i in operations]
    if max(choices.changeover_operator) == OPEN:
        return steps
    rows, arcs = choices.rows, [(a, b, "") for a, b in pairwise(range(len(steps)))]
    keys = [(rows[i].priority, 1) for i in operations]
    previous = {
        b: a for a, b, _ in chains((choices.machine[i], n) for n, i in enumerate(operations))
    }
    for node, i in enumerate(operations):
        if choices.changeover_operator[i] != OPEN:
            priority = rows[i].changeover_priority
            earlier = node - 1 if priority is None else previous.get(node, -1)
            arcs += [(len(steps), node, ""), *[(earlier, len(steps), "")] * (earlier >= 0)]
            keys.append((rows[i].priority if priority is None else priority, 0))
            steps.append(Step(Kind.CHANGEOVER, i))
    return [steps[node] for node in sort_by_arcs(keys, arcs, str, "")]


def _part_arcs(
    shop: Shop, choices: Choices, steps: list[Step], turns: list[Arc] | None
) -> Iterator[Arc]:
    part_of = shop.part_of.tolist()
    part_steps = [(part_of[i], node) for node, (kind, i) in enumerate(steps) if kind in OF_PART]
    first, last = dict(reversed(part_steps)), dict(part_steps)
    yield from ((a, b, "same part") for a, b, _ in chains(part_steps))
    yield from ((last[a], first[b], why) for a, b, why in turns or ())
    if turns is not None and choices.leaves_part_units_open(shop):
        # Open pallets and fixtures are handed out in this order, so the sort must keep it.
        parts = sorted(first.keys() - shop.past.held.keys(), key=first.__getitem__)
        takers = ((need, first[part]) for part in parts for need in shop.part_needs.of(part))
        for a, b, need in chains(takers):
            yield a, b, f"next for a {shop.resources[need].kind.value}"


def _work_arcs(choices: Choices, steps: list[Step]) -> Iterator[Arc]:
    """The order on each machine, and that of each operator."""
    members = []
    for node, (kind, i) in enumerate(steps):
        if kind not in TRIP_COLUMNS:
            members.append((f"on {choices.rows[i].machine}", node))
            operators = choices.operator if kind is Kind.OPERATION else choices.changeover_operator
            if operators[i] != OPEN:
                members.append((f"by operator {operators[i] + 1}", node))
    return chains(members)


def _needed_steps(
    shop: Shop, choices: Choices, work: list[Step]
) -> tuple[list[Step], list[tuple[Copy, int]]]:
    """The steps, with each trip right before its operation; and (copy, position) for each use.

    A trip uses only the copies that it carries, and all those of a tool with an open copy.
    """
    machine, part_of, start = choices.machine, shop.part_of.tolist(), shop.part_start.tolist()
    open_tools = choices.open_tools
    has_part_transport = shop.parts_make_trips
    returns = shop.return_parts and not shop.part_fleet.instant
    operations = [i for kind, i in work if kind is Kind.OPERATION]
    has_tool_transport = not shop.tool_fleet.instant
    station = preloaded_copies(shop, choices, operations) if has_tool_transport else {}
    steps: list[Step] = []
    copy_steps = []
    for kind, i in work:
        if kind is Kind.CHANGEOVER:
            steps.append(Step(kind, i))
            continue
        part = part_of[i]
        origin = shop.part_fleet.home if choices.stores[i - 1] else machine[i - 1]
        origin = shop.part_starts[part].station if i == start[part] else origin
        if has_part_transport and origin not in (machine[i], ANYWHERE):
            steps.append(Step(Kind.PART_TRIP, i))
        held = choices.held(i)
        if open_tools:
            held = [(tool, OPEN if tool in open_tools else number) for tool, number in held]
        if has_tool_transport and (carried := _bring(shop, held, machine[i], station)):
            copy_steps += [(copy, len(steps)) for copy in carried]
            steps.append(Step(Kind.TOOL_TRIP, i))
        for copy in held:
            copy_steps.append((copy, len(steps)))
        steps.append(Step(Kind.OPERATION, i))
        if choices.stores[i] or (returns and i == start[part + 1] - 1):
            steps.append(Step(Kind.RETURN, i))
    return steps, copy_steps


def _bring(shop: Shop, copies: list[Copy], machine: int, station: dict[Copy, int]) -> list[Copy]:
    """Set the station of these copies to the machine. Returns those that may be elsewhere."""
    carried = []
    for copy in copies:
        origin = station.get(copy)
        if origin is None:
            origin = shop.unit_start(len(shop.machines) + copy[0], copy[1]).station
        if copy[1] == OPEN or origin not in (machine, ANYWHERE):
            carried.append(copy)
        station[copy] = machine
    return carried


def _vehicle(choices: Choices, kind: Kind, operation: int) -> int:
    if kind is Kind.RETURN:
        return choices.return_vehicle[operation]
    return (choices.part_vehicle if kind is Kind.PART_TRIP else choices.tool_vehicle)[operation]


def _trip_priority(choices: Choices, kind: Kind, operation: int) -> float | None:
    priority: float | None = getattr(choices.rows[operation], TRIP_COLUMNS[kind])
    return priority
