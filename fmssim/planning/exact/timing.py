"""When work may start between a machine's windows, and by when all work is done."""

import numpy as np
from numpy.typing import NDArray

from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import (
    NEVER,
    Calendar,
    calendar_of,
    fit,
    next_window,
    work_through,
)
from fmssim.planning.exact.task import Start
from fmssim.planning.jit.kernels import kernel


@kernel
def start_ranges(
    calendar: Calendar, machine: int, work: int, horizon: int
) -> list[tuple[int, int, int]]:
    """Every start from which `work` ends by the horizon, as (first, last, time until its end)."""
    ranges = []
    start, end = fit(calendar, machine, 0, work)
    while end <= horizon:
        # The work slides unchanged until its start meets a break, or its end any window.
        start_room = next_window(calendar, machine, start, 1)[0] - 1 - start
        pause = next_window(calendar, machine, end, 1)[0]
        block = next_window(calendar, machine, start, 0)[0]
        last = start + max(0, min(start_room, min(pause, block, horizon) - end))
        ranges.append((start, last, end - start))
        start, end = fit(calendar, machine, last + 1, work)
    return ranges


@kernel
def _latest_end(calendar: Calendar, works: Ints, time: int, steps: int, trip: int) -> int:
    """When so many steps in a row are over, each a trip or the worst (machine, work) there is."""
    for _ in range(steps):
        ready, settled = time, -1
        time += trip
        for row in range(len(works) - 1, -1, -1):
            machine, work = works[row, 0], works[row, 1]
            if machine == settled:  # shorter work ends no later than longer work that fits
                continue
            end = fit(calendar, machine, ready, work)[1]
            if end < NEVER:
                settled = machine
            else:  # it no longer fits, but may have been started earlier
                end = work_through(calendar, machine, ready, work)[1]
            if end < NEVER:
                time = max(time, end)
    return time


def compile_timing(shop: Shop) -> None:
    """Compile or load this module's kernels."""
    calendar = calendar_of(shop)
    start_ranges(calendar, 0, 0, 0)
    _latest_end(calendar, np.zeros((0, 2), dtype=np.int64), 0, 0, 0)


def possible_works(shop: Shop, options: Ints) -> Ints:
    """Each (machine, time with setup) that these options can come to, in rising order."""
    change = np.append(shop.tool_change, 0)[shop.option_tool[options]]
    machine, time = shop.option_machine[options], shop.option_time[options]
    setups = (0, change, shop.part_load, change + shop.part_load)
    works = np.concatenate([np.column_stack([machine, time + setup]) for setup in setups])
    return np.ascontiguousarray(np.unique(works, axis=0))


def horizon_of(shop: Shop, usable: NDArray[np.bool_], start: Start | None) -> int:
    """A time by which every schedule without needless gaps ends, if it is as good as `start`."""
    if start is None:
        return _end_of_any_plan(shop, usable)
    if shop.objective == "makespan":
        return start.value
    counted_from = shop.release if shop.objective == "flow-time" else shop.due
    return min(int(counted_from.max()) + start.value, _end_of_any_plan(shop, usable))


def _end_of_any_plan(shop: Shop, usable: NDArray[np.bool_]) -> int:
    fleets = [fleet for fleet in (shop.part_fleet, shop.tool_fleet) if not fleet.instant]
    trip = max((2 * (int(fleet.travel.max()) + fleet.handling) for fleet in fleets), default=0)
    steps = len(shop.operations) * (1 + len(fleets)) + len(shop.parts) * shop.return_parts
    # Repeating breaks may close a machine for good, but not later than the last of them begins.
    repeating = [window.start for windows in shop.windows for window in windows if window.every]
    begin = max([int(shop.release.max()), *repeating])
    works = possible_works(shop, np.flatnonzero(usable))
    if not any(shop.windows):
        return begin + steps * max(trip, int(works[:, 1].max()))
    return _latest_end(calendar_of(shop), works, begin, steps, trip)
