"""Moves that change a choice: another option for an operation, or another vehicle for a trip."""

from fmssim.planning.decoding.genes import Genes, unit_of
from fmssim.planning.decoding.problem import MACHINE, Problem, vehicles_of
from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.randomness import below, uniform
from fmssim.planning.jit.tables import NONE
from fmssim.planning.parameters import (
    CHAIN_DISTANCE,
    MAX_TRIPS_SWAPPED,
    NEXT_OPERATION_FOLLOWS,
    OPTION_STOP_RANGE,
    OPTION_STOPS,
    WHOLE_ROUTE_STEPS,
)
from fmssim.planning.search.annealing.candidate import (
    Candidate,
    include,
    position_of,
    set_option,
    set_vehicle,
    shift,
)
from fmssim.planning.search.annealing.resequencing import competing_trip


@inner
def change_vehicle(problem: Problem, candidate: Candidate, step: int) -> bool:
    """Let a trip's vehicle swap its next few trips with another's, or now and then all of them."""
    order, random, own = (
        candidate.genes.order,
        candidate.random,
        candidate.tails.steps[step].vehicle,
    )
    first, end = vehicles_of(problem.rules, as_int64(problem.steps[step].fleet))
    if end - first < 2:
        return False
    other = first + (own - first + 1 + below(random, end - first - 1)) % (end - first)
    whole_route = below(random, len(order) + WHOLE_ROUTE_STEPS) < WHOLE_ROUTE_STEPS
    left = len(order) if whole_route else 1 + below(random, MAX_TRIPS_SWAPPED)
    for position in range(candidate.edit.first, len(order)):
        vehicle = candidate.tails.steps[order[position]].vehicle
        if vehicle == own or vehicle == other:  # noqa: SIM109 (Numba cannot search mixed tuples)
            set_vehicle(candidate, order[position], own + other - vehicle)
            include(candidate, position)
            left -= 1
            if left == 0:
                break
    return True


@inner
def machine_of(problem: Problem, genes: Genes, operation: int) -> int:
    return int(genes.unit[problem.operations[operation].step, MACHINE])


@inner
def _has_variant(problem: Problem, genes: Genes, operation: int, option: int, variant: int) -> bool:
    if genes.option[operation] != option:
        return False
    row, step = problem.options[option], problem.operations[operation].step
    for need in range(MACHINE + 1, row.need_count):
        if genes.unit[step, need] != unit_of(problem.needs[row.first_need + need], variant):
            return False
    return True


@inner
def _other_option(
    problem: Problem, candidate: Candidate, operation: int, machine: int
) -> tuple[int, int]:
    """Another option and variant, more likely a quick one; on `machine` unless that is NONE."""
    own, found = problem.operations[operation], (NONE, NONE)
    rarely, often = OPTION_STOP_RANGE
    stop = min(max(rarely, OPTION_STOPS / own.variants), often) if machine == NONE else often
    for option in range(own.first_option, own.end_option):
        if machine == NONE or machine == problem.options[option].machine:
            for variant in range(problem.options[option].variants):
                if not _has_variant(problem, candidate.genes, operation, option, variant):
                    found = option, variant
                    if uniform(candidate.random) < stop:
                        return found
    return found


@inner
def changes_an_earlier_trip(
    problem: Problem, candidate: Candidate, operation: int, option: int
) -> bool:
    """Whether a new option would change a trip that lies before the edit."""
    own, steps, first = problem.operations[operation], candidate.tails.steps, candidate.edit.first
    if own.tool_trip != NONE and steps[own.tool_trip].position < first:
        return True
    moves = machine_of(problem, candidate.genes, operation) != problem.options[option].machine
    return moves and own.part_trip != NONE and steps[own.part_trip].position < first


@inner
def reassign(problem: Problem, candidate: Candidate, operation: int, machine: int) -> int:
    """Give an operation another option, on `machine` unless that is NONE.

    The part's next operations may follow it there, which saves trips, and must if parts stay.
    Gives the last operation changed, or NONE.
    """
    rules, random, changed = problem.rules, candidate.random, NONE
    if rules.parts_stay and not problem.operations[operation].is_first:
        machine = machine_of(problem, candidate.genes, operation)
    follows = rules.parts_stay or (
        rules.has_part_transport and uniform(random) < NEXT_OPERATION_FOLLOWS
    )
    while True:
        option, variant = _other_option(problem, candidate, operation, machine)
        if option == NONE or changes_an_earlier_trip(problem, candidate, operation, option):
            return changed
        set_option(problem, candidate, operation, option, variant)
        changed, machine = operation, machine_of(problem, candidate.genes, operation)
        if not follows or problem.operations[operation].is_last:
            return changed
        operation += 1
        if machine_of(problem, candidate.genes, operation) == machine:
            return changed
        follows = rules.parts_stay or below(random, 2) == 0


@inner
def chain_next_trip(problem: Problem, candidate: Candidate, operation: int) -> None:
    """Put the part's next trip behind one that ends near the operation's new machine."""
    step = as_int64(problem.operations[operation].step)
    trip = as_int64(problem.operations[operation + 1].part_trip)
    position, machine = position_of(candidate, trip), candidate.genes.unit[step, MACHINE]
    first = max(position_of(candidate, step), position - CHAIN_DISTANCE)
    before = competing_trip(problem, candidate, trip, first, machine, True)
    if before != NONE:
        vehicle = candidate.tails.steps[candidate.genes.order[before]].vehicle
        set_vehicle(candidate, trip, as_int64(vehicle))
        shift(problem, candidate, position, before + (before < position), False)
