"""Listing the same schedule in another order, so that moves reach other neighbours."""

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.decoder import score, try_genes, value_of
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.problem import OPERATION, RETURN, VEHICLE, Problem
from fmssim.planning.decoding.state import LogRow
from fmssim.planning.jit.kernels import nonallocating_kernel
from fmssim.planning.jit.tables import NONE, Table

ORDERINGS = BY_START, TRIPS_LATE, OPERATIONS_EARLY = (0, 1, 2)


def relist(problem: Problem, genes: Genes, log: Table[LogRow], ordering: int) -> None:
    """Sort the steps by time. `log` must be that of these genes.

    A trip may be listed as late as it can be, near its operation, or an operation as early as it
    can be, near its trips. Either way a move then shifts both together.
    With operators or places, the list changes only if that costs nothing: their order lies in it.
    """
    if not problem.floor or not (len(problem.floor.operators) or problem.floor.rules.has_places):
        _sort(problem, genes, log, ordering)
        return
    other = genes.copy()
    _sort(problem, other, log, BY_START if problem.floor.rules.has_places else ordering)
    state = try_genes(problem, other)
    if state and score(state.totals[0]) <= value_of(problem, genes):
        genes.order[:], genes.unit[:] = other.order, other.unit


def _sort(problem: Problem, genes: Genes, log: Table[LogRow], ordering: int) -> None:
    keys = np.full(len(genes.order), NONE)
    unit_keys = np.full(len(problem.initial), 2**62 if ordering == TRIPS_LATE else 0)
    _sort_keys(problem, genes, log, ordering, keys, unit_keys)
    ranked = np.argsort(keys, kind="stable")
    _insert_unneeded_trips(problem, genes.order[ranked[keys[ranked] != NONE]], log, genes.order)


@nonallocating_kernel
def _sort_keys(
    problem: Problem, genes: Genes, log: Table[LogRow], ordering: int, keys: Ints, unit_keys: Ints
) -> None:
    """Keys by position that keep every unit's order, if sorted stably. Also fixes the vehicles."""
    for index in range(len(keys)):
        position = len(keys) - 1 - index if ordering == TRIPS_LATE else index
        step = genes.order[position]
        entry, kind = log[step], problem.steps[step].kind
        if kind != OPERATION:
            genes.unit[step, VEHICLE] = NONE if entry.subject == NONE else entry.vehicle
        if entry.subject == NONE:
            continue
        least = most = unit_keys[entry.subject]
        for need in range(len(problem.slots)):
            unit = genes.unit[step, need]
            if unit != NONE:
                least, most = min(least, unit_keys[unit]), max(most, unit_keys[unit])
        key = entry.start
        if ordering == TRIPS_LATE and kind != OPERATION and kind != RETURN:
            key = least
        elif (
            ordering == OPERATIONS_EARLY and kind == OPERATION and problem.rules.has_part_transport
        ):
            key = most
        keys[position] = unit_keys[entry.subject] = key
        for need in range(len(problem.slots)):
            unit = genes.unit[step, need]
            if unit != NONE:
                unit_keys[unit] = key


@nonallocating_kernel
def _insert_unneeded_trips(problem: Problem, needed: Ints, log: Table[LogRow], order: Ints) -> None:
    """Write the needed steps to `order`, and each other trip right before its operation."""
    listed = 0
    for step in needed:
        row = problem.steps[step]
        if row.kind == OPERATION:
            operation = problem.operations[row.operation]
            for trip in (operation.part_trip, operation.tool_trip):
                if trip != NONE and log[trip].subject == NONE:
                    order[listed] = trip
                    listed += 1
        order[listed] = step
        listed += 1
