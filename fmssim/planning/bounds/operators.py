"""The operators' work, which must fit into their hours."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from fmssim.model.scenario.operators import Operators
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.bounds.heads_and_tails import UNREACHABLE, TimedOptions
from fmssim.planning.bounds.linear_program import least_sufficient
from fmssim.planning.bounds.parallel_machines import JobSet
from fmssim.planning.bounds.unmanned import unmanned_windows
from fmssim.planning.operator_work import attended_time, check_total_work, least_operator_work


def operator_jobs(shop: Shop, options: TimedOptions) -> Iterator[JobSet]:
    """The operations that need an operator on whichever machine, for as long as one stays."""
    if not shop.operators or not shop.operators.hours:
        return
    attended, tail = _attended_and_tail(shop, shop.operators, options)
    head, work, tail = map(options.least, (options.head, attended, tail))
    own, times = work > 0, options.open_times
    closed = times.shared(options.machine[attended > 0]).union(unmanned_windows(shop.operators))
    columns = shop.part_of[own], head[own], work[own], tail[own]
    yield JobSet(*columns, len(shop.operators.hours), False, times.outside(closed))


def operator_bound(shop: Shop, options: TimedOptions, known_bound: int) -> int:
    """The least makespan, `known_bound` or more, by which the operators can have done all."""
    if not (operators := shop.operators):
        return known_bound
    attended, tail = _attended_and_tail(shop, operators, options)
    serves = (np.array(operators.attendance) != "never")[options.machine]
    shares = options.change * serves // np.bincount(options.pair)[options.pair]
    needed = least_operator_work(shop, options.option, attended + shares, options.changeovers)
    check_total_work(shop, needed)
    if not needed:
        return known_bound
    start = 0 if options.changeovers else int(options.ready[serves].min())
    last, closed = int(tail[serves].min()), options.open_times.shared(options.machine[serves])
    groups = [
        (count, options.open_times.outside(closed.union(hours.away)), hours.leaves or UNREACHABLE)
        for hours, count in Counter(operators.hours).items()
    ]

    def suffices(makespan: int) -> bool:
        spans = (
            count * np.diff(open_time.before(np.array([start, end]))).item()
            for count, open_time, leaves in groups
            if (end := min(makespan - last, leaves)) > start
        )
        return bool(sum(spans) >= needed)

    # Releases and windows may leave too little of hours that end. Then there is no schedule, and
    # any bound holds.
    return least_sufficient(suffices, known_bound) if suffices(UNREACHABLE) else known_bound


def _attended_and_tail(
    shop: Shop, operators: Operators, options: TimedOptions
) -> tuple[Ints, Ints]:
    """By option, how long an operator stays, and the least time from then to its part's end."""
    time = shop.option_time[options.option]
    attended = attended_time(operators, options.machine, options.work - time, time)
    return attended, options.tail + options.work - attended
