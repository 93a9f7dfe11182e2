"""The decoder: it carries the steps out in their order, each as early as the rules allow."""

import numpy as np

from fmssim.model.scenario.features import FLOOR_FEATURES, TOOLING_FEATURES, Feature, Features
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.magazines import place_preloaded, use_kit
from fmssim.planning.decoding.operation_rules import operate
from fmssim.planning.decoding.part_rules import complete_part, start_part
from fmssim.planning.decoding.places import leave, take_place
from fmssim.planning.decoding.problem import (
    CHANGEOVER,
    OPERATION,
    PART_FLEET,
    TOOL_TRIP,
    Problem,
    ToolingProblem,
    by_floor,
    by_tooling,
    floor_of,
)
from fmssim.planning.decoding.rounds import make_round
from fmssim.planning.decoding.state import State, ToolingState, Totals, new_state
from fmssim.planning.decoding.trip_rules import make_trip
from fmssim.planning.decoding.work import change_over
from fmssim.planning.jit.kernels import as_int64, inner, nonallocating_kernel, unsigned
from fmssim.planning.jit.tables import NONE
from fmssim.planning.request import STUCK

# The features whose rules the decoder has. A method that decodes every plan in full supports them.
DECODED: Features = frozenset(
    {
        Feature.TOOL_COPIES,
        Feature.PARTS_STAY,
        Feature.TOOLS_STAY,
        Feature.TOOL_CHANGES,
        Feature.PART_LOADING,
        Feature.PART_TRANSPORT,
        Feature.TOOL_TRANSPORT,
        Feature.RETURN_TRIPS,
        Feature.PART_AGV_LIMIT,
        Feature.TOOL_AGV_LIMIT,
        Feature.PALLET_LIMIT,
        Feature.RELEASE_DATES,
        Feature.MAINTENANCE,
        Feature.BREAKS,
        Feature.TARDINESS,
        Feature.FLOW_TIME,
        Feature.LATE_PARTS,
        Feature.MAX_LATENESS,
        Feature.WEIGHTS,
        Feature.INITIAL_STATE,
        *TOOLING_FEATURES,
        *FLOOR_FEATURES,
    }
)


def _operate_with_kit(
    problem: ToolingProblem, genes: Genes, state: ToolingState, step: int
) -> bool:
    state.totals[0].position += 1
    if not (place_preloaded(problem, genes, state, step) and operate(problem, genes, state, step)):
        return False
    if not problem.steps[step].is_done:
        use_kit(problem, genes, state, step)
    return True


def _make_trip_or_round(
    problem: ToolingProblem, genes: Genes, state: ToolingState, step: int
) -> bool:
    state.totals[0].position += 1
    if problem.steps[step].kind == TOOL_TRIP:
        return make_round(problem, genes, state, step)
    return make_trip(problem, genes, state, step)


_operate = by_tooling(_operate_with_kit, operate)
_make_trip = by_tooling(_make_trip_or_round, make_trip)


def _step_on_floor(problem: Problem, genes: Genes, state: State, step: int) -> bool:
    row, rules = problem.steps[step], floor_of(problem).rules
    part, operation = state.units[row.part], as_int64(row.operation)
    if rules.has_changeovers and row.fleet == NONE and not row.is_done:
        change_over(problem, genes, state, operation)
    if row.kind == CHANGEOVER:
        state.totals[0].position += 1
        return True
    needs_room, station = rules.has_places and row.fleet == PART_FLEET, as_int64(part.station)
    if needs_room and not take_place(problem, genes, state, step):
        return False
    if not _step(problem, genes, state, step):
        return False
    entry = state.log[step]
    if row.kind == OPERATION:
        if not row.is_done:
            state.units[part.station].held_for = NONE
        if not problem.operations[operation].is_last:
            part.held_for = NONE
    if (needs_room and entry.subject != NONE) or (rules.has_places and row.completes_part):
        leave(problem, state, as_int64(row.part), station, entry.start if needs_room else entry.end)
    return True


def _plain_step(problem: Problem, genes: Genes, state: State, step: int) -> bool:
    if problem.steps[step].kind == OPERATION:
        return _operate(problem, genes, state, step)
    return _make_trip(problem, genes, state, step)


_step = inner(_plain_step)
_any_step = by_floor(_step_on_floor, _plain_step)


@inner
def perform(problem: Problem, genes: Genes, state: State, step: int) -> bool:
    """Carry one step out. False if the order or the policy forbids it."""
    step = as_int64(unsigned(step))
    row = problem.steps[step]
    if row.starts_part and not start_part(problem, genes, state, row):
        return False
    allowed = _any_step(problem, genes, state, step)
    if row.completes_part:
        complete_part(problem, state, row)
    return allowed


@nonallocating_kernel
def perform_range(problem: Problem, genes: Genes, state: State, first: int, end: int) -> bool:
    """Carry out the steps at the positions `first:end`. False if one of them is forbidden."""
    while first < end and perform(problem, genes, state, genes.order[first]):
        first += 1
    return first == end


def compile_decoder(problem: Problem) -> None:
    """Compile or load the kernel, by decoding no steps."""
    none = np.zeros(0, dtype=np.int64)
    genes = Genes(none, none, none.reshape(0, 1), none.reshape(0, 1))
    perform_range(problem, genes, new_state(problem), 0, 0)


def try_genes(problem: Problem, genes: Genes) -> State | None:
    """The state after all steps, or None if the genes break a rule."""
    state = new_state(problem)
    return state if perform_range(problem, genes, state, 0, len(genes.order)) else None


def final_state(problem: Problem, genes: Genes) -> State:
    """The state after genes that are known to obey the rules."""
    state = try_genes(problem, genes)
    assert state is not None, "solvers keep only genes that obey the rules"
    return state


def value_of(problem: Problem, genes: Genes) -> int:
    return score(final_state(problem, genes).totals[0])


def rank_of(problem: Problem, genes: Genes) -> tuple[int, int]:
    """What plans are compared by: the value, and then the makespan."""
    totals = final_state(problem, genes).totals[0]
    return score(totals), int(totals.makespan)


def score(totals: Totals) -> int:
    """The objective's value, or a value above STUCK where some operation fits no gap."""
    return STUCK + int(totals.stuck) if totals.stuck else int(totals.value)
