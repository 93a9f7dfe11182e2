"""What every schedule asks of each machine, tool and fleet, and of the pallets."""

from collections.abc import Iterator

import numpy as np

from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.bounds.chains import Options, Ways, least_by, shortest_from, trip_times
from fmssim.planning.bounds.demand import Demand


def operation_demands(shop: Shop, options: Options) -> Iterator[Demand]:
    """The operations that have no choice of machine or tool, and then all machines and tools."""
    columns = (shop.part_of, *map(options.least, (options.head, options.work, options.tail)))

    def demand(chosen: Ints, units: int) -> Demand:
        part, head, work, tail = (column[chosen] for column in columns)
        return Demand(part, head, work, tail, units)

    machine, tool = _only(options, options.machine), _only(options, options.tool)
    for m in np.unique(machine[machine >= 0]):
        yield demand(np.flatnonzero(machine == m), 1)
    for t in np.unique(tool[tool >= 0]):
        yield demand(np.flatnonzero(tool == t), int(shop.copies[t]))
    yield demand(np.arange(len(machine)), len(np.unique(options.machine)))
    yield demand(np.flatnonzero(options.least(options.tool) != NO_TOOL), int(shop.copies.sum()))


def part_demands(shop: Shop, options: Options, ways: Ways) -> Iterator[Demand]:
    """The parts' calls on pallets and on part AGVs."""
    parts, release = np.arange(len(shop.parts)), shop.release
    way = ways.from_pick_up(options.work + options.tail)
    nothing = np.zeros_like(way)
    if shop.pallets is not None:
        yield Demand(parts, release, way, nothing, shop.pallets)
    fleet = shop.part_fleet
    if fleet.size is None or fleet.instant:
        return
    # Between two pick-ups at LU, a vehicle takes a part out and comes back.
    back = shortest_from(fleet.home, fleet.travel.T)
    round_trip = ways.from_pick_up(back[options.machine])
    yield Demand(parts, release, round_trip, way - round_trip, fleet.size)
    # All trips together. Without returns each pick-up but a vehicle's first follows an empty leg
    # to LU; one more such leg, after its last trip, is added here and taken off the tail.
    free = np.zeros_like(options.work)
    loaded = ways.from_pick_up(ways.tails(ways.move_times(free), free))
    if shop.return_parts:
        yield Demand(parts, release, loaded, nothing, fleet.size, divisible=True)
    else:
        empty = fleet.travel[options.machine, fleet.home].min()
        last_work = least_by(ways.part[ways.last], options.work[ways.last], len(parts))
        yield Demand(parts, release, loaded + empty, last_work - empty, fleet.size, divisible=True)


def tool_deliveries(shop: Shop, options: Options) -> Iterator[Demand]:
    """The first trip of each tool that some operation cannot do without."""
    fleet = shop.tool_fleet
    tool = _only(options, options.tool)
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
    yield Demand(needed, np.zeros_like(needed), round_trip, tail, fleet.size)


def _only(options: Options, resource: Ints) -> Ints:
    """For each operation, the resource that all its options share, or -1."""
    lowest = options.least(resource)
    return np.where(lowest == -options.least(-resource), lowest, -1)
