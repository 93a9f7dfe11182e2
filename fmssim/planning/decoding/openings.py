"""The time that maintenance and breaks leave open, for many options at once."""

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import (
    BREAK,
    MAINTENANCE,
    NEVER,
    Calendar,
    fit,
    machine_count,
    next_window,
)
from fmssim.planning.jit.kernels import kernel

# Windows past this many count as open time, which keeps a bound both valid and quick.
MAX_WINDOWS = 10_000


@kernel
def earliest_ends(calendar: Calendar, machine: Ints, ready: Ints, work: Ints) -> Ints:
    """When each piece of work can end on its machine, or NEVER."""
    ends = np.empty(len(machine), dtype=np.int64)
    for k in range(len(machine)):
        ends[k] = fit(calendar, machine[k], ready[k], work[k])[1]
    return ends


@kernel
def closed_times(calendar: Calendar, start: Ints, end: Ints) -> Ints:
    """How long each machine stands in windows of either kind between its `start` and `end`."""
    closed = np.zeros(machine_count(calendar), dtype=np.int64)
    for machine in range(len(closed)):
        time = start[machine]
        for _ in range(MAX_WINDOWS):
            begins, ends = NEVER, NEVER
            for kind in (MAINTENANCE, BREAK):
                window = next_window(calendar, machine, time, kind)
                if window[0] < begins:
                    begins, ends = window
            if max(begins, time) >= end[machine]:
                break
            closed[machine] += min(ends, end[machine]) - max(begins, time)
            time = ends
    return closed
