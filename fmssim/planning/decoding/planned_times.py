"""What a plan promises: its times by the fast decoder."""

from typing import NamedTuple

import numpy as np

from fmssim.model.errors import NoScheduleError
from fmssim.model.plan import Plan
from fmssim.model.plan.order import order_of
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import Calendar, work_through
from fmssim.planning.decoding.decoder import play, score
from fmssim.planning.decoding.plan_to_genes import genes_of
from fmssim.planning.decoding.problem import (
    OPERATION,
    problem_of,
)
from fmssim.planning.jit.kernels import lean_kernel


class Decoded(NamedTuple):
    """Ticks, by operation."""

    setup_start: Ints
    start: Ints
    end: Ints
    makespan: int
    value: int


def decode(shop: Shop, plan: Plan) -> Decoded:
    """The times of a plan under the default control."""
    order = order_of(shop, plan)
    kept = np.zeros(len(shop.option_time), dtype=bool)
    kept[order.choices.option] = True
    problem = problem_of(shop, kept, max(order.choices.copy) + 1)
    genes = genes_of(problem, order)
    floor = play(problem, genes)
    if floor is None or floor.totals[0].stuck:
        raise NoScheduleError("the plan cannot be carried out to its end")
    log, times = floor.log[OPERATION::4], problem.options[genes.option]
    start = _processing_starts(problem.calendar, times.machine + 0, times.time + 0, log.copy())
    return Decoded(log.start, start, log.end, int(floor.totals[0].makespan), score(floor.totals[0]))


def _processing_starts(calendar: Calendar, machines: Ints, times: Ints, log: np.recarray) -> Ints:
    """Counted back from the ends, over the breaks that lie between."""
    starts: Ints = log.end - times
    for i in np.flatnonzero(np.diff(calendar.first)[machines] * times).tolist():
        low, high = int(log.start[i]), int(starts[i])
        while low < high:  # the latest start that still ends in time
            middle = (low + high + 1) // 2
            in_time = _end_of_work(calendar, int(machines[i]), middle, int(times[i])) <= log.end[i]
            low, high = (middle, high) if in_time else (low, middle - 1)
        starts[i] = low
    return starts


@lean_kernel
def _end_of_work(calendar: Calendar, machine: int, time: int, work: int) -> int:
    return work_through(calendar, machine, time, work)[1]
