"""Moves that change the order: of operations on a machine or copy, of trips, and of parts."""

from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.problem import (
    MACHINE,
    OPERATION,
    TOOL,
    Problem,
    ToolingProblem,
    by_tooling,
)
from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.randomness import below, uniform
from fmssim.planning.jit.tables import NONE
from fmssim.planning.parameters import (
    ANY_STEP_STOP,
    COMPETITOR_STOP,
    MAX_DISTANCE,
    PART_STOP_ODDS,
    TRIP_STOP,
    TYPICAL_DISTANCE,
)
from fmssim.planning.search.annealing.candidate import (
    Candidate,
    include,
    position_of,
    set_vehicle,
    shift,
)

# The competitor goes before the step, the step goes behind the competitor, or both.
INSERT_BEFORE, INSERT_BEHIND, SWAP = range(3)


def _share_a_need(problem: Problem, genes: Genes, step: int, other: int) -> bool:
    """Whether two operations have the same unit for the same need."""
    shared = False
    for need in range(len(problem.slots)):
        shared |= NONE != genes.unit[step, need] == genes.unit[other, need]
    return shared


def _share_any_unit(problem: ToolingProblem, genes: Genes, step: int, other: int) -> bool:
    """The same for kits, which may have a tool in different places."""
    if genes.unit[step, MACHINE] == genes.unit[other, MACHINE]:
        return True
    option = problem.options[genes.option[problem.steps[step].operation]]
    for need in range(TOOL, option.need_count):
        if not problem.tooling.needs[option.first_need + need].is_own:
            for slot in range(TOOL, len(problem.slots)):
                if genes.unit[step, need] == genes.unit[other, slot]:
                    return True
    return False


_share_a_unit = by_tooling(_share_any_unit, _share_a_need)


@inner
def competing_operation(problem: Problem, candidate: Candidate, step: int, end: int) -> int:
    """The position, before `end`, of one of the next few operations on the same machine or copy."""
    genes, part, found = candidate.genes, problem.steps[step].part, NONE
    for position in range(position_of(candidate, step) + 1, min(end, len(genes.order))):
        other = genes.order[position]
        row = problem.steps[other]
        if (
            row.kind == OPERATION
            and row.part != part
            and _share_a_unit(problem, genes, step, other)
        ):
            found = position
            if uniform(candidate.random) < COMPETITOR_STOP:
                break
    return found


@inner
def competing_trip(
    problem: Problem, candidate: Candidate, step: int, first: int, station: int, ends_there: bool
) -> int:
    """The position of one of the fleet's trips from `first` on.

    It is most likely one that starts near a station or, with `ends_there`, ends near it.
    """
    order, own, found = candidate.genes.order, problem.steps[step], NONE
    for position in range(first, min(first + MAX_DISTANCE, len(order))):
        row, trip = problem.steps[order[position]], candidate.tails.steps[order[position]]
        if row.fleet == own.fleet and trip.is_needed and row.part != own.part:
            origin, destination = (
                (trip.destination, station) if ends_there else (station, trip.origin)
            )
            leg, found = problem.travel[own.fleet, origin, destination], position
            stop = TRIP_STOP[0 if leg == 0 else 1 if 2 * leg < trip.work else 2]
            if uniform(candidate.random) < stop:
                break
    return found


@inner
def _later_step(problem: Problem, candidate: Candidate) -> int:
    """The position of one of the next few steps that are needed by other parts."""
    order, first, found = candidate.genes.order, candidate.edit.first, NONE
    for position in range(first + 1, min(first + MAX_DISTANCE, len(order))):
        is_other = problem.steps[order[position]].part != problem.steps[order[first]].part
        if is_other and candidate.tails.steps[order[position]].is_needed:
            found = position
            if uniform(candidate.random) < ANY_STEP_STOP:
                break
    return found


@inner
def resequence(
    problem: Problem, candidate: Candidate, step: int, station: int, passes_any: bool
) -> bool:
    """Change the order of a step and a later one that competes with it, or with `passes_any` any.

    `station` is where the vehicle of a trip stands before it.
    """
    random, steps, first = candidate.random, candidate.tails.steps, candidate.edit.first
    way, reopen = below(random, 3), below(random, 2) == 0
    front, is_trip = candidate.genes.order[first], problem.steps[step].kind != OPERATION
    if passes_any:
        competitor, is_trip = _later_step(problem, candidate), False
    elif is_trip:
        near = steps[step].origin if way == INSERT_BEHIND else station
        competitor = competing_trip(problem, candidate, step, first + 1, near, way == INSERT_BEHIND)
    else:
        # The effort of a move grows with its distance, so distant ones are tried less often.
        distance = int(TYPICAL_DISTANCE / (uniform(random) + TYPICAL_DISTANCE / MAX_DISTANCE))
        competitor = competing_operation(problem, candidate, step, first + distance)
    if competitor == NONE:
        return False
    if is_trip and not reopen:
        other = candidate.genes.order[competitor]
        if way != INSERT_BEHIND:
            set_vehicle(candidate, other, as_int64(steps[step].vehicle))
        if way != INSERT_BEFORE:
            set_vehicle(candidate, step, as_int64(steps[other].vehicle))
    for insertion in range(SWAP):  # a loop, so that `shift` is compiled in only once
        if way == insertion or way == SWAP:  # noqa: SIM109
            source = competitor if insertion == INSERT_BEFORE else position_of(candidate, front)
            target = first if insertion == INSERT_BEFORE else competitor
            shift(problem, candidate, source, target, reopen)
    return True


@inner
def _later_part(problem: Problem, candidate: Candidate, own: int) -> int:
    """One of the next few parts to start, or NONE."""
    order, first, found = candidate.genes.order, candidate.edit.first, NONE
    for position in range(first, len(order)):
        row = problem.steps[order[position]]
        if (
            row.kind != OPERATION
            or row.part == own
            or not problem.operations[row.operation].is_first
        ):
            continue
        if row.predecessor == NONE or candidate.tails.steps[row.predecessor].position > first:
            found = as_int64(row.part)
            if below(candidate.random, PART_STOP_ODDS) == 0:
                break
    return found


@inner
def swap_parts(problem: Problem, candidate: Candidate, own: int) -> bool:
    """Spread the steps of a part over the positions of one that starts later, and the reverse."""
    order, scratch, edit = candidate.genes.order, candidate.scratch, candidate.edit
    other, own_count, other_count = _later_part(problem, candidate, own), 0, 0
    if other == NONE:
        return False
    # The scratch list holds one part's steps from its front, and the other's from its back.
    for position in range(edit.first, len(order)):
        part = problem.steps[order[position]].part
        own_count, other_count = own_count + (part == own), other_count + (part == other)
        if part == own or part == other:  # noqa: SIM109 (Numba cannot search mixed tuples)
            scratch[own_count - 1 if part == own else len(scratch) - other_count] = order[position]
            include(candidate, position)
    written, own_seen, other_seen, own_written, other_written = edit.first, 0, 0, 0, 0
    for position in range(edit.first, edit.end):
        part = problem.steps[candidate.current_order[position]].part
        own_seen, other_seen = own_seen + (part == own), other_seen + (part == other)
        while other_written * own_count < own_seen * other_count:
            other_written, written = other_written + 1, written + 1
            order[written - 1] = scratch[len(scratch) - other_written]
        while own_written * other_count < other_seen * own_count:
            order[written] = scratch[own_written]
            own_written, written = own_written + 1, written + 1
        if part != own and part != other:
            order[written] = candidate.current_order[position]
            written += 1
    return True
