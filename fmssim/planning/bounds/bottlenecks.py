"""The jobs that every schedule gives to each machine, tool, fleet, pallet, fixture and place."""

from collections.abc import Iterator

import numpy as np

from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.bounds.heads_and_tails import (
    RouteGraph,
    TimedOptions,
    least_by,
    shortest_from,
    trip_times,
)
from fmssim.planning.bounds.kits import RequiredTools, sum_by
from fmssim.planning.bounds.open_time import ALWAYS_OPEN
from fmssim.planning.bounds.parallel_machines import JobSet
from fmssim.planning.bounds.renewals import Renewals

MAX_SEQUENCED_TOOLS = 50  # under kits; no other tool has as much work for each copy as these


def operation_jobs(shop: Shop, options: TimedOptions) -> Iterator[JobSet]:
    """Each machine's and tool's unavoidable operations, then those of all machines and tools."""
    columns = (shop.part_of, *map(options.least, (options.head, options.work, options.tail)))

    def jobs(chosen: Ints, units: int, machines: Ints) -> JobSet:
        part, head, work, tail = (column[chosen] for column in columns)
        return JobSet(part, head, work, tail, units, open_time=options.open_times.of(machines))

    machine, tool = options.common(options.machine), options.common(options.tool)
    for m in np.unique(machine[machine >= 0]):
        yield jobs(np.flatnonzero(machine == m), 1, np.array([m]))
    for t in np.unique(tool[tool >= 0]):
        yield jobs(
            np.flatnonzero(tool == t), int(shop.copies[t]), options.machine[options.tool == t]
        )
    yield jobs(np.arange(len(machine)), len(np.unique(options.machine)), options.machine)
    tooled = np.flatnonzero(options.least(options.tool) != NO_TOOL)
    yield jobs(tooled, int(shop.copies.sum()), options.machine[options.tool != NO_TOOL])


def tool_jobs(
    shop: Shop, options: TimedOptions, required: RequiredTools, renewals: Renewals
) -> Iterator[JobSet]:
    """The operations that need a tool in whichever kit, and then the same with its renewals.

    A renewal belongs to no certain part, so it has the part -1.
    """
    head, work, tail = map(options.least, (options.head, options.work, options.tail))
    renew = renewals.least_times(np.ones(len(shop.machines), dtype=np.int64))
    load = sum_by(required.tool, work[required.operation], len(renew)) + renewals.count * renew
    load[shop.tooling.unlimited] = 0
    busiest = np.argsort(-load / np.maximum(shop.copies, 1), kind="stable")[:MAX_SEQUENCED_TOOLS]
    for tool in busiest[load[busiest] > 0].tolist():
        own = required.operation[required.tool == tool]
        uses = np.append([tool in kit.tools for kit in shop.kits], False)[options.kit]
        columns = shop.part_of[own], head[own], work[own], tail[own]
        units, open_time = int(shop.copies[tool]), options.open_times.of(options.machine[uses])
        yield JobSet(*columns, units, False, open_time)
        if count := renewals.count[tool]:
            renewal = -1, options.head[uses].min(), renew[tool], options.tail[uses].min()
            part, heads, works, tails = (
                np.append(column, np.full(count, value))
                for column, value in zip(columns, renewal, strict=True)
            )
            yield JobSet(part, heads, works, tails, units, False, open_time)


def part_jobs(shop: Shop, options: TimedOptions, routes: RouteGraph) -> Iterator[JobSet]:
    """The parts as jobs for the pallets, the fixtures and the part AGVs."""
    parts, release = np.arange(len(shop.parts)), shop.release
    route_time = routes.from_pick_up(options.work + options.tail)
    no_tail = np.zeros_like(route_time)
    needs, open_time = shop.part_needs, options.open_times.of(options.machine)
    work = np.add.reduceat(options.least(options.work), shop.part_start[:-1])
    for resource in np.unique(needs.resource).tolist():
        own, units = needs.owner[needs.resource == resource], shop.resources[resource].units or 0
        yield JobSet(own, release[own], route_time[own], no_tail[own], units)
        if open_time is not ALWAYS_OPEN:  # vehicles run through windows, so only work counts here
            yield JobSet(own, release[own], work[own], no_tail[own], units, open_time=open_time)
    fleet = shop.part_fleet
    if fleet.size is None or fleet.instant:
        return
    # Between two pick-ups at LU, a vehicle takes a part out and comes back.
    back = shortest_from(fleet.home, fleet.travel.T)
    round_trip = routes.from_pick_up(back[options.machine])
    yield JobSet(parts, release, round_trip, route_time - round_trip, fleet.size)
    # All trips together. A vehicle's empty legs must make up for the distance from LU that its
    # trips add, which for each part is that of its last machine. The distance at which the
    # vehicle stops is counted too, and so is taken off the tail.
    if shop.return_parts:
        empty, tail = np.zeros_like(options.work), no_tail
    else:
        empty = back[options.machine] * routes.last
        tail = least_by(
            routes.part, options.work + options.tail - back[options.machine], len(parts)
        )
    moves = routes.move_times(np.zeros_like(empty))
    driving = routes.from_pick_up(empty + routes.tails(moves, empty))
    yield JobSet(parts, release, driving, tail, fleet.size, divisible=True)


def place_jobs(shop: Shop, options: TimedOptions, routes: RouteGraph) -> Iterator[JobSet]:
    """A part has a place from the start of its trip: at each machine, and at all together."""
    if not shop.places or shop.part_fleet.instant:
        return
    origin, destination = (routes.station[visit] for visit in (routes.from_visit, routes.to_visit))
    trip = least_by(routes.to_visit, routes.trips[origin, destination], len(routes.station))
    is_first = routes.step[routes.operation] == 0
    trip = np.where(is_first, routes.trips[routes.home, options.machine], trip[routes.visit])
    held = np.maximum(options.head - trip, 0), trip + options.work, options.tail
    columns = shop.part_of, *map(options.least, held)
    capacity, only = shop.places.capacity, options.common(options.machine)
    for machine in capacity.keys() & only.tolist():
        part, head, work, tail = (column[only == machine] for column in columns)
        yield JobSet(part, head, work, tail, capacity[machine])
    limited = options.least(np.isin(options.machine, list(capacity)).astype(np.int64)) > 0
    part, head, work, tail = (column[limited] for column in columns)
    yield JobSet(part, head, work, tail, sum(capacity.values()))


def tool_delivery_jobs(shop: Shop, options: TimedOptions) -> Iterator[JobSet]:
    """For the tool AGVs, the first trip of each tool that some operation must use."""
    fleet = shop.tool_fleet
    # A round brings several tools at once, and a preloaded tool needs no trip.
    if shop.tools_preloaded or shop.preloaded or Feature.KITS in shop.features:
        return
    tool = options.common(options.kit)
    needed = np.unique(tool[tool >= 0])
    if not fleet.size or fleet.instant or not needed.size:
        return
    tooled, count = options.kit != NO_TOOL, len(shop.tools)
    out = trip_times(fleet)[fleet.home, options.machine]
    back = shortest_from(fleet.home, fleet.travel.T)[options.machine]
    delivery = least_by(options.kit[tooled], out[tooled], count)[needed]
    round_trip = least_by(options.kit[tooled], (out + back)[tooled], count)[needed]
    rest = -least_by(tool[tool >= 0], -options.least(options.work + options.tail)[tool >= 0], count)
    tail = delivery + rest[needed] - round_trip
    yield JobSet(needed, np.zeros_like(needed), round_trip, tail, fleet.size)
