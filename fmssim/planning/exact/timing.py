"""The starts that a machine's windows allow, and the horizon of an exact model."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fmssim.model.scenario.changeovers import UNUSED
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import (
    BREAK,
    MAINTENANCE,
    NEVER,
    Calendar,
    calendar_of,
    fit,
    next_window,
    work_through,
)
from fmssim.planning.exact.task import StartingPlan
from fmssim.planning.jit.kernels import kernel
from fmssim.planning.least_changeovers import changeover_times


@kernel
def start_ranges(
    calendar: Calendar, machine: int, work: int, horizon: int
) -> list[tuple[int, int, int]]:
    """The starts from which `work` ends by the horizon, as (first, last, length with breaks)."""
    ranges = []
    start, end = fit(calendar, machine, 0, work)
    while end <= horizon:
        # Later starts give the same length, until the start reaches a break or the end any window.
        start_room = next_window(calendar, machine, start, BREAK)[0] - 1 - start
        next_break = next_window(calendar, machine, end, BREAK)[0]
        next_maintenance = next_window(calendar, machine, start, MAINTENANCE)[0]
        last = start + max(0, min(start_room, min(next_break, next_maintenance, horizon) - end))
        ranges.append((start, last, end - start))
        start, end = fit(calendar, machine, last + 1, work)
    return ranges


@kernel
def _latest_end(calendar: Calendar, works: Ints, time: int, steps: int, trip: int) -> int:
    """The latest end of `steps` consecutive steps, each a trip or a (machine, work) of `works`."""
    for _ in range(steps):
        ready, done_machine = time, -1
        time += trip
        for row in range(len(works) - 1, -1, -1):
            machine, work = works[row, 0], works[row, 1]
            if machine == done_machine:  # shorter work ends no later than longer work that fits
                continue
            end = fit(calendar, machine, ready, work)[1]
            if end < NEVER:
                done_machine = machine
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


def change_times(shop: Shop, options: Ints) -> Iterator[tuple[int, list[int], Ints]]:
    """For each machine and kit of these options: the machine, the tools' times, and the options."""
    pair = shop.option_kit[options] * len(shop.machines) + shop.option_machine[options]
    order = np.argsort(pair, kind="stable")
    pairs, starts = np.unique(pair[order], return_index=True)
    for number, own in zip(pairs.tolist(), np.split(options[order], starts[1:]), strict=False):
        kit, machine = divmod(number, len(shop.machines))
        tools = () if kit == NO_TOOL else shop.kits[kit].tools
        yield machine, [shop.tooling.change.item(machine, tool) for tool in tools], own


def work_lengths(shop: Shop, options: Ints, *, with_processing: bool = True) -> Ints:
    """Each (machine, time of setup and processing) that these options can have, sorted.

    A machine without windows gets only the longest setups, since a kit can have very many.
    """
    works = []
    for machine, changes, own in change_times(shop, options):
        setups = {shop.part_load + sum(changes)}
        if shop.windows[machine]:
            setups = {0, shop.part_load}
            for change in changes:
                setups |= {setup + change for setup in setups}
        times = np.add.outer(shop.option_time[own] * with_processing, list(setups)).ravel()
        works.append(np.column_stack([np.full_like(times, machine), times]))
    return np.ascontiguousarray(np.unique(np.concatenate(works), axis=0))


def _changeover_lengths(shop: Shop, options: Ints) -> Iterator[Ints]:
    """For each machine, the (machine, time) of each changeover that these options can have."""
    for machine in np.unique(shop.option_machine[options]):
        own = options[shop.option_machine[options] == machine]
        times = np.unique(changeover_times(shop, np.append(own, UNUSED)[:, None], own))
        yield np.column_stack([np.full_like(times, machine), times])


def horizon_of(shop: Shop, usable: NDArray[np.bool_], start: StartingPlan | None) -> int:
    """A time by which every semi-active schedule ends that is at least as good as `start`."""
    if start and shop.objective == "makespan":
        return start.value
    horizon = _end_of_any_plan(shop, usable)  # valid for every objective
    dates = {"flow-time": shop.release, "tardiness": shop.due, "max-lateness": shop.due}
    if start and shop.objective in dates and (lightest := int(shop.weight.min())):
        return min(int(dates[shop.objective].max()) + start.value // lightest, horizon)
    return horizon


def _end_of_any_plan(shop: Shop, usable: NDArray[np.bool_]) -> int:
    fleets = [fleet for fleet in (shop.part_fleet, shop.tool_fleet) if not fleet.instant]
    trip = max((2 * (int(fleet.travel.max()) + fleet.handling) for fleet in fleets), default=0)
    steps = len(shop.operations) * (1 + len(fleets)) + len(shop.parts) * shop.return_parts
    # Repeating breaks may close a machine permanently, but only once they have all begun.
    repeating = [window.start for windows in shop.windows for window in windows if window.every]
    begin = max([int(shop.release.max()), *repeating])
    works = work_lengths(shop, np.flatnonzero(usable))
    if shop.changeovers:
        steps += len(shop.operations)
        changeovers = _changeover_lengths(shop, np.flatnonzero(usable))
        works = np.ascontiguousarray(np.unique(np.concatenate([works, *changeovers]), axis=0))
    if not any(shop.windows):
        return begin + steps * max(trip, int(works[:, 1].max()))
    return _latest_end(calendar_of(shop), works, begin, steps, trip)
