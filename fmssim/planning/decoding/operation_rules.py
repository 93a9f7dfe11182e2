"""The decoder's rules for an operation: what it waits for, how long it takes, what it holds."""

from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.magazines import kit_setup_time
from fmssim.planning.decoding.maximum import latest
from fmssim.planning.decoding.problem import MACHINE, TOOL, Problem, UnitState, by_tooling
from fmssim.planning.decoding.state import State
from fmssim.planning.decoding.work import run_operation
from fmssim.planning.jit.kernels import as_int64, inner, unsigned
from fmssim.planning.jit.tables import NONE


def _setup_time(problem: Problem, genes: Genes, state: State, step: int) -> int:
    """The part loading and tool changes that an operation would pay if it ran next."""
    row = problem.steps[step]
    option = problem.options[unsigned(genes.option[row.operation])]
    previous = state.units[unsigned(genes.unit[step, MACHINE])].last_operation
    setup = 0
    if previous == NONE or state.units[row.part].last_operation != previous:
        setup += problem.rules.part_load
    for need in range(TOOL, len(problem.slots)):
        copy = genes.unit[step, need]
        if copy >= 0 and (previous == NONE or state.units[copy].last_operation != previous):
            setup += problem.needs[option.first_need + need].change
    return setup


setup_time = by_tooling(kit_setup_time, _setup_time)


@inner
def _was_elsewhere(problem: Problem, genes: Genes, item: UnitState, step: int) -> bool:
    """Whether a part or copy had its last operation on another machine than this step's."""
    if item.last_operation < 0:
        return False
    last_step = problem.operations[item.last_operation].step
    return bool(genes.unit[last_step, MACHINE] != genes.unit[step, MACHINE])


@inner
def part_is_at_hand(problem: Problem, genes: Genes, part: UnitState, step: int) -> bool:
    """Whether a part could have an operation now, with no further trip."""
    if problem.rules.has_part_transport and part.station != genes.unit[step, MACHINE]:
        return False
    return not (problem.rules.parts_stay and _was_elsewhere(problem, genes, part, step))


@inner
def copy_is_at_hand(problem: Problem, genes: Genes, copy: UnitState, step: int) -> bool:
    """Whether a tool copy could serve an operation now, with no further trip."""
    if problem.rules.has_tool_transport:
        if copy.station != genes.unit[step, MACHINE] and copy.station != NONE:
            return False
        if copy.held_for != NONE and copy.held_for != problem.steps[step].operation:
            return False
    if problem.rules.tools_stay and copy.last_operation < NONE:  # it was used in the past
        return bool(copy.station == genes.unit[step, MACHINE])
    return not (problem.rules.tools_stay and _was_elsewhere(problem, genes, copy, step))


@inner
def operate(problem: Problem, genes: Genes, state: State, step: int) -> bool:
    """Run an operation as early as it can be. False if its part or a tool is not at hand."""
    row, totals = problem.steps[step], state.totals[0]
    option = problem.options[unsigned(genes.option[row.operation])]
    station = as_int64(unsigned(genes.unit[step, MACHINE]))
    part, machine = state.units[row.part], state.units[station]
    if row.is_done:
        entry = state.log[step]
        entry.start = entry.end = part.free
        entry.work, entry.subject = 0, row.part
        return True
    if problem.rules.parts_stay and _was_elsewhere(problem, genes, part, step):
        return False
    ready = latest(problem.maximum, part.free, machine.free)
    for need in range(TOOL, len(problem.slots)):
        copy = genes.unit[step, need]
        if copy >= 0:
            if not copy_is_at_hand(problem, genes, state.units[copy], step):
                return False
            ready = latest(problem.maximum, ready, state.units[copy].free)
    setup = setup_time(problem, genes, state, step) if problem.rules.has_setups else 0
    run_operation(problem, state, step, station, ready, setup, option.time)
    entry = state.log[step]
    end, entry.work, entry.subject = entry.end, setup + option.time, row.part
    totals.work += setup + option.time
    part.free = machine.free = end
    part.last_operation = machine.last_operation = row.operation
    part.station = station
    for need in range(TOOL, len(problem.slots)):
        if genes.unit[step, need] >= 0:
            unit = state.units[genes.unit[step, need]]
            unit.free, unit.station = end, station
            unit.last_operation, unit.held_for = row.operation, NONE
    return True
