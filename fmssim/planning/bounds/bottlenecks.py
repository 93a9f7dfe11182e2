"""The jobs that every schedule gives to each machine, tool and fleet, and to the pallets."""

from collections.abc import Iterator

import numpy as np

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
from fmssim.planning.bounds.parallel_machines import JobSet


def operation_jobs(shop: Shop, options: TimedOptions) -> Iterator[JobSet]:
    """Each machine's and tool's unavoidable operations, then those of all machines and tools."""
    columns = (shop.part_of, *map(options.least, (options.head, options.work, options.tail)))

    def jobs(chosen: Ints, units: int) -> JobSet:
        part, head, work, tail = (column[chosen] for column in columns)
        return JobSet(part, head, work, tail, units)

    machine, tool = (
        _common_resource(options, options.machine),
        _common_resource(options, options.tool),
    )
    for m in np.unique(machine[machine >= 0]):
        yield jobs(np.flatnonzero(machine == m), 1)
    for t in np.unique(tool[tool >= 0]):
        yield jobs(np.flatnonzero(tool == t), int(shop.copies[t]))
    yield jobs(np.arange(len(machine)), len(np.unique(options.machine)))
    yield jobs(np.flatnonzero(options.least(options.tool) != NO_TOOL), int(shop.copies.sum()))


def part_jobs(shop: Shop, options: TimedOptions, routes: RouteGraph) -> Iterator[JobSet]:
    """The parts as jobs for the pallets and for the part AGVs."""
    parts, release = np.arange(len(shop.parts)), shop.release
    route_time = routes.from_pick_up(options.work + options.tail)
    no_tail = np.zeros_like(route_time)
    if shop.pallets is not None:
        yield JobSet(parts, release, route_time, no_tail, shop.pallets)
    fleet = shop.part_fleet
    if fleet.size is None or fleet.instant:
        return
    # Between two pick-ups at LU, a vehicle takes a part out and comes back.
    back = shortest_from(fleet.home, fleet.travel.T)
    round_trip = routes.from_pick_up(back[options.machine])
    yield JobSet(parts, release, round_trip, route_time - round_trip, fleet.size)
    # All trips together. Without returns each pick-up but a vehicle's first follows an empty leg
    # to LU; one more such leg, after its last trip, is added here and taken off the tail.
    no_work = np.zeros_like(options.work)
    loaded = routes.from_pick_up(routes.tails(routes.move_times(no_work), no_work))
    if shop.return_parts:
        yield JobSet(parts, release, loaded, no_tail, fleet.size, divisible=True)
    else:
        empty = fleet.travel[options.machine, fleet.home].min()
        last_work = least_by(routes.part[routes.last], options.work[routes.last], len(parts))
        yield JobSet(parts, release, loaded + empty, last_work - empty, fleet.size, divisible=True)


def tool_delivery_jobs(shop: Shop, options: TimedOptions) -> Iterator[JobSet]:
    """For the tool AGVs, the first trip of each tool that some operation must use."""
    fleet = shop.tool_fleet
    tool = _common_resource(options, options.tool)
    needed = np.unique(tool[tool >= 0])
    if not fleet.size or fleet.instant or shop.tools_preloaded or not needed.size:
        return
    tooled, count = options.tool != NO_TOOL, len(shop.tools)
    out = trip_times(fleet)[fleet.home, options.machine]
    back = shortest_from(fleet.home, fleet.travel.T)[options.machine]
    delivery = least_by(options.tool[tooled], out[tooled], count)[needed]
    round_trip = least_by(options.tool[tooled], (out + back)[tooled], count)[needed]
    rest = -least_by(tool[tool >= 0], -options.least(options.work + options.tail)[tool >= 0], count)
    tail = delivery + rest[needed] - round_trip
    yield JobSet(needed, np.zeros_like(needed), round_trip, tail, fleet.size)


def _common_resource(options: TimedOptions, resource: Ints) -> Ints:
    """For each operation, the resource that all its options share, or -1."""
    lowest = options.least(resource)
    return np.where(lowest == -options.least(-resource), lowest, -1)
