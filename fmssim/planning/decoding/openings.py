"""When work can end between maintenance and breaks, for many options at once."""

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import (
    Calendar,
    fit,
)
from fmssim.planning.jit.kernels import kernel


@kernel
def earliest_ends(calendar: Calendar, machine: Ints, ready: Ints, work: Ints) -> Ints:
    """When each piece of work can end on its machine, or NEVER."""
    ends = np.empty(len(machine), dtype=np.int64)
    for k in range(len(machine)):
        ends[k] = fit(calendar, machine[k], ready[k], work[k])[1]
    return ends
