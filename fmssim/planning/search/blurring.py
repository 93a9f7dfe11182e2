"""Blurred time, in which every nearly critical path adds to the makespan.

A plain makespan rewards no change off the critical path, so the rest of a plan drifts until it is
all critical. With max(a, b) replaced by width * log(exp(a / width) + exp(b / width)), which is
still associative, starts and tails join exactly as before, and slack anywhere is worth something.
"""

import numpy as np

from fmssim.model.scenario.shop import NO_DUE
from fmssim.planning.decoding.calendar import PAUSES
from fmssim.planning.decoding.problem import Problem

MAX_ENTRIES = 4096
REACH = 7  # widths, beyond which two times no longer blur


def magnified(problem: Problem, factor: int) -> Problem:
    """The same problem in ticks that are `factor` times finer."""
    operations, options = problem.operations.copy(), problem.options.copy()
    resources, windows = problem.resources.copy(), problem.calendar.windows.copy()
    for times in (operations.release, options.time, options.change, resources.free):
        times *= factor
    operations.due[operations.due < NO_DUE] *= factor
    windows[:, :PAUSES] *= factor
    rules = problem.rules
    return problem._replace(
        operations=operations,
        options=options,
        resources=resources,
        travel=problem.travel * factor,
        calendar=problem.calendar._replace(windows=windows),
        rules=rules._replace(handling=rules.handling * factor, part_load=rules.part_load * factor),
    )


def blurred(problem: Problem, width: float) -> Problem:
    """The problem with its times blurred over `width` ticks."""
    shift = int(REACH * width / MAX_ENTRIES).bit_length()
    width /= 2**shift
    excess = width * np.log1p(np.exp(-np.arange(int(REACH * width)) / width))
    blur = np.append(np.rint(excess), 0).astype(np.int32)
    return problem._replace(blur=blur, rules=problem.rules._replace(blur_shift=shift))
