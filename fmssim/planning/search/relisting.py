"""Listing the same schedule in another order, which gives the moves other neighbours."""

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.problem import NONE, OPERATION, RETURN, Problem, Table
from fmssim.planning.decoding.rules import Genes
from fmssim.planning.jit.kernels import lean_kernel

STYLES = BY_START, TRIPS_LATE, OPERATIONS_EARLY = (0, 1, 2)


@lean_kernel
def _keys(problem: Problem, genes: Genes, log: Table, style: int, keys: Ints, marks: Ints) -> None:
    """Keys by place that keep every resource's order, if sorted stably. Also fixes the vehicles."""
    order = genes.order
    for index in range(len(order)):
        place = len(order) - 1 - index if style == TRIPS_LATE else index
        step = order[place]
        entry = log[step]
        genes.holder[step] = NONE
        if entry.subject == NONE:
            continue
        key = entry.start
        if step & 3 != OPERATION:
            genes.holder[step] = entry.holder
            if style == TRIPS_LATE and step & 3 != RETURN:
                key = marks[entry.subject]
                if entry.holder != NONE:
                    key = min(key, marks[entry.holder])
            if entry.holder != NONE:
                marks[entry.holder] = key
        else:
            option = problem.options[genes.option[step >> 2]]
            copy = entry.subject if option.copy_id == NONE else option.copy_id
            if style == OPERATIONS_EARLY and problem.rules.carries:
                key = max(marks[entry.subject], marks[option.machine], marks[copy])
            marks[option.machine] = marks[copy] = key
        keys[place] = marks[entry.subject] = key


@lean_kernel
def _insert_idle_trips(problem: Problem, needed: Ints, log: Table, order: Ints) -> None:
    """Write the needed steps to `order`, and each other trip right before its operation."""
    listed = 0
    for step in needed:
        if step & 3 == OPERATION:
            for trip, exists in (
                (step - 2, problem.rules.carries),
                (step - 1, problem.rules.fetches),
            ):
                if exists and log[trip].subject == NONE:
                    order[listed] = trip
                    listed += 1
        order[listed] = step
        listed += 1


def relist(problem: Problem, genes: Genes, log: Table, style: int) -> None:
    """Sort the steps by time. `log` must be that of these genes.

    A trip may be listed as late as it can be, near its operation, or an operation as early as it
    can be, near its trips. Either way a move then takes both along.
    """
    keys = np.full(len(genes.order), NONE)
    _keys(
        problem,
        genes,
        log,
        style,
        keys,
        np.full(len(problem.resources), 2**62 if style == TRIPS_LATE else 0),
    )
    ranked = np.argsort(keys, kind="stable")
    _insert_idle_trips(problem, genes.order[ranked[keys[ranked] != NONE]], log, genes.order)
