"""The annealing's neighbourhood: which moves a scenario gets, and drawing one at random."""

from fmssim.model.scenario.features import OBJECTIVE_FEATURES, Feature, Features
from fmssim.planning.decoding.decoder import DECODED
from fmssim.planning.decoding.problem import RETURN, NeedRow, OperationRow, OptionRow, Problem
from fmssim.planning.decoding.state import State
from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.randomness import below, uniform
from fmssim.planning.jit.tables import NONE, Real, Row
from fmssim.planning.parameters import (
    BATCHING_MOVE_BATCH,
    CHAIN_NEXT_TRIP,
    CHANGE_COPIES,
    CHANGE_VEHICLE,
    DISPLACE,
    EXCHANGE_TRIPS,
    MAGAZINE_MOVE_BATCH,
    MAX_DISTANCE,
    MAX_MOVE_BATCH,
    MOVE_BATCH,
    PASS_ANY_STEP,
    REASSIGN,
    RESEQUENCE_ITS_TRIP,
    RESEQUENCE_OPERATIONS,
    RESEQUENCE_TOO,
    SWAP_PARTS,
    SWAP_PARTS_OFTEN,
)
from fmssim.planning.search.annealing.batches import move_batch
from fmssim.planning.search.annealing.candidate import Candidate, repair_tool_trips
from fmssim.planning.search.annealing.reassigning import (
    chain_next_trip,
    change_vehicle,
    machine_of,
    reassign,
)
from fmssim.planning.search.annealing.recopying import change_copies
from fmssim.planning.search.annealing.resequencing import (
    competing_operation,
    resequence,
    swap_parts,
)
from fmssim.planning.search.annealing.routes import exchange_trips
from fmssim.planning.search.annealing.tails import Steps


class MoveMix(Row):
    """The probability of each move, where `propose` offers it."""

    reassign: Real
    change_copies: Real
    chain_next_trip: Real
    resequence_operations: Real
    swap_parts: Real
    exchange_trips: Real
    change_vehicle: Real
    move_batch: Real
    pass_any_step: Real


# What each move supports. It is left out under any other feature. Most only edit genes, and the
# decoder judges the result.
SUPPORTED: dict[str, Features] = {
    MoveMix.reassign: DECODED,
    MoveMix.change_copies: DECODED,
    MoveMix.chain_next_trip: DECODED,
    MoveMix.resequence_operations: DECODED,
    MoveMix.swap_parts: DECODED,
    MoveMix.exchange_trips: DECODED,
    MoveMix.change_vehicle: DECODED,
    MoveMix.pass_any_step: DECODED,
    MoveMix.move_batch: DECODED - {Feature.PARTS_STAY, Feature.TOOLS_STAY},
}
# Under these, it matters most which part goes first.
PART_ORDER_MATTERS = (
    frozenset({Feature.PALLET_LIMIT, Feature.FIXTURES, Feature.KITS}) | OBJECTIVE_FEATURES
)


def move_mix(problem: Problem, features: Features) -> MoveMix:
    """The moves that support all the features, and have something to work on."""
    has_vehicles = problem.rules.first_part_agv < problem.rules.end_vehicle
    has_copies = problem.tooling is not None and Feature.TOOL_COPIES in features
    most_batches = MAGAZINE_MOVE_BATCH if Feature.MAGAZINES in features else MAX_MOVE_BATCH
    batches = MOVE_BATCH + BATCHING_MOVE_BATCH * ease_of_batching(problem)
    wanted = {
        MoveMix.reassign: REASSIGN,
        MoveMix.change_copies: CHANGE_COPIES * has_copies,
        MoveMix.chain_next_trip: CHAIN_NEXT_TRIP * (Feature.PART_TRANSPORT in features),
        MoveMix.resequence_operations: RESEQUENCE_OPERATIONS if has_vehicles else 1,
        MoveMix.swap_parts: SWAP_PARTS_OFTEN if features & PART_ORDER_MATTERS else SWAP_PARTS,
        MoveMix.exchange_trips: EXCHANGE_TRIPS,
        MoveMix.change_vehicle: CHANGE_VEHICLE,
        MoveMix.pass_any_step: PASS_ANY_STEP * bool(features & {Feature.OPERATORS, Feature.PLACES}),
        MoveMix.move_batch: min(batches * _share_of_changes(problem), most_batches),
    }
    return MoveMix.new(**{move: p for move, p in wanted.items() if features <= SUPPORTED[move]})


def ease_of_batching(problem: Problem) -> float:
    """From 0 to 1. Batches are easy to form if tools change and few operations wait for another."""
    first_operations = float(problem.operations[OperationRow.is_first].mean())
    return first_operations**2 if problem.needs[NeedRow.change].any() else 0


def _share_of_changes(problem: Problem) -> float:
    """The share of an option's time that goes to changing its tool, if it has to."""
    change = float(problem.needs[NeedRow.change].sum())
    return change / max(change + float(problem.options[OptionRow.time].sum()), 1)


@inner
def _new_options(problem: Problem, candidate: Candidate, mix: MoveMix, operation: int) -> int:
    """Reassign an operation, and perhaps one that it displaces; count what was changed."""
    random, machine, changes = candidate.random, NONE, 0
    while changes < 2:
        vacated = machine_of(problem, candidate.genes, operation)
        last = reassign(problem, candidate, operation, machine)
        if last == NONE:
            break
        changes += 1
        may_chain = (
            changes == 1 and mix.chain_next_trip > 0 and not problem.operations[last].is_last
        )
        if may_chain and uniform(random) < mix.chain_next_trip:
            chain_next_trip(problem, candidate, last)
            return 2
        if changes == 2 or uniform(random) > DISPLACE:
            break
        step, end = (
            as_int64(problem.operations[operation].step),
            candidate.edit.first + MAX_DISTANCE,
        )
        displaced = competing_operation(problem, candidate, step, end)
        if displaced == NONE:
            break
        operation = as_int64(problem.steps[candidate.genes.order[displaced]].operation)
        machine = vacated if below(random, 2) else NONE
    return changes


@inner
def propose(
    problem: Problem,
    candidate: Candidate,
    mix: MoveMix,
    head: State,
    upcoming: Steps,
    first: int,
    detour: float,
) -> bool:
    """Make a random move from the position `first` on. False if it changed nothing.

    `head` and `upcoming` hold at that position. `detour` is the driving that is worth trying.
    """
    edit, random, step = candidate.edit, candidate.random, candidate.genes.order[first]
    edit.first, edit.end, edit.changes, edit.mark = first, first + 1, 0, edit.mark + 1
    row, vehicle = problem.steps[step], candidate.tails.steps[step].vehicle
    operation = problem.operations[row.operation]
    draw, resequenced, changed = uniform(random), NONE, False
    if mix.change_copies > 0 and row.kind != RETURN and uniform(random) < mix.change_copies:
        changed = change_copies(problem, candidate, head, as_int64(row.operation))
    elif mix.move_batch > 0 and row.kind != RETURN and uniform(random) < mix.move_batch:
        changed = move_batch(problem, candidate, head, as_int64(operation.step))
    elif draw < mix.reassign and row.kind != RETURN:
        changes = _new_options(problem, candidate, mix, as_int64(row.operation))
        changed = changes > 0
        if changes == 1 and uniform(random) < RESEQUENCE_TOO:
            its_trip = vehicle != NONE and uniform(random) < RESEQUENCE_ITS_TRIP
            resequenced = step if its_trip else as_int64(operation.step)
    elif draw < mix.reassign + mix.resequence_operations and row.kind != RETURN:
        if operation.is_first and uniform(random) < mix.swap_parts:
            changed = swap_parts(problem, candidate, as_int64(row.part))
        else:
            resequenced = as_int64(operation.step)
    elif vehicle != NONE and uniform(random) < mix.exchange_trips:
        changed = exchange_trips(problem, candidate, head, upcoming, detour)
    elif vehicle != NONE and uniform(random) < mix.change_vehicle:
        changed = change_vehicle(problem, candidate, step)
    elif vehicle != NONE:
        resequenced = step
    if resequenced != NONE:
        station = NONE if vehicle == NONE else head.units[vehicle].station
        passes_any = mix.pass_any_step > 0 and uniform(random) < mix.pass_any_step
        changed |= resequence(problem, candidate, resequenced, station, passes_any)
    if changed and problem.rules.has_tool_transport:
        repair_tool_trips(problem, candidate)
    return changed
