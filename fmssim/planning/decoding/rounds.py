"""The decoder's rules for a tool round: one trip that collects an operation's missing copies."""

from typing import NamedTuple

from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.maximum import latest
from fmssim.planning.decoding.problem import (
    MACHINE,
    NO_MAGAZINE,
    OPERATION,
    TOOL,
    TOOL_FLEET,
    VEHICLE,
    ToolingProblem,
    vehicles_of,
)
from fmssim.planning.decoding.state import ToolingState
from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.tables import NONE


class Round(NamedTuple):
    """`start` is that of the last call: only then have all its copies left their operations."""

    vehicle: int
    first_copy: int  # one of those at the first call
    empty_leg: int
    work: int  # handling and driving from the first call on, without waits
    start: int
    end: int


@inner
def _needs_end(problem: ToolingProblem, genes: Genes, step: int) -> int:
    return as_int64(problem.options[genes.option[problem.steps[step].operation]].need_count)


@inner
def _look_ahead(problem: ToolingProblem, genes: Genes, state: ToolingState, trip: int) -> int:
    """Mark the copies that are used between a trip and its operation, which it must not take.

    Gives the room for preloaded copies that the machine has left by then.
    """
    served = problem.steps[trip].operation_step
    machine = genes.unit[served, MACHINE]
    room = as_int64(state.units[machine].room)
    for position in range(state.totals[0].position, len(genes.order)):
        step = genes.order[position]
        if step == served:
            break
        if problem.steps[step].kind == OPERATION:
            is_here = genes.unit[step, MACHINE] == machine
            for need in range(TOOL, _needs_end(problem, genes, step)):
                copy = state.units[genes.unit[step, need]]
                room -= is_here and copy.is_preloadable and copy.mark != trip
                copy.mark = trip
            if is_here and problem.tooling.magazines[machine].slots == NO_MAGAZINE:
                room = 0
    return room


@inner
def find_missing(
    problem: ToolingProblem, genes: Genes, state: ToolingState, trip: int, room: int
) -> bool:
    """Flag the copies that a trip must collect, and say whether there are any."""
    step, found = as_int64(problem.steps[trip].operation_step), False
    machine = genes.unit[step, MACHINE]
    for need in range(TOOL, _needs_end(problem, genes, step)):
        copy = state.units[genes.unit[step, need]]
        copy.is_missing = copy.mark != trip and copy.station != machine and copy.station != NONE
        if copy.is_preloadable and copy.mark != trip and room > 0:
            copy.is_missing, room = False, room - 1
        found |= copy.is_missing
    return found


@inner
def _next_copy(
    problem: ToolingProblem, genes: Genes, state: ToolingState, step: int, station: int
) -> int:
    """A copy at the next call from a station, or NONE. From no station, it is the farthest."""
    chosen, nearest = NONE, (0, 0)
    for need in range(TOOL, _needs_end(problem, genes, step)):
        copy = state.units[genes.unit[step, need]]
        if copy.is_waiting:
            if station == NONE:
                drive = -problem.travel[TOOL_FLEET, copy.station, genes.unit[step, MACHINE]]
            else:
                drive = problem.travel[TOOL_FLEET, station, copy.station]
            key = (-1 if copy.station == station else drive, as_int64(copy.station))
            if chosen == NONE or key < nearest:
                chosen, nearest = genes.unit[step, need], key
    return chosen


@inner
def _round_by(
    problem: ToolingProblem, genes: Genes, state: ToolingState, step: int, vehicle: int
) -> Round:
    """The round for an operation's missing copies, if this vehicle made it next."""
    handling, needs_end = problem.rules.handling, _needs_end(problem, genes, step)
    for need in range(TOOL, needs_end):
        copy = state.units[genes.unit[step, need]]
        copy.is_waiting = copy.is_missing
    station, time, first_copy, empty_leg, work, start = NONE, 0, NONE, 0, 0, 0
    if vehicle != NONE:
        station, time = as_int64(state.units[vehicle].station), state.units[vehicle].free
    while True:
        next_copy = _next_copy(problem, genes, state, step, station)
        if next_copy == NONE:
            break
        call, start = as_int64(state.units[next_copy].station), 0
        for need in range(TOOL, needs_end):
            copy = state.units[genes.unit[step, need]]
            if copy.is_waiting and copy.station == call:
                copy.is_waiting, start = False, max(start, copy.free)
        drive = 0
        if station != NONE:
            drive = problem.travel[TOOL_FLEET, station, call]
            start = latest(problem.maximum, start, time + drive)
        if first_copy == NONE:
            first_copy, empty_leg, drive = next_copy, drive, 0
        station, time, work = call, start + handling, work + drive + handling
    last_leg = problem.travel[TOOL_FLEET, station, genes.unit[step, MACHINE]] + handling
    return Round(vehicle, first_copy, empty_leg, work + last_leg, start, time + last_leg)


@inner
def soonest_round(
    problem: ToolingProblem, genes: Genes, state: ToolingState, step: int, given: int
) -> Round:
    """The round of the given vehicle. For NONE, the one that ends first, and loses least time."""
    first, end = vehicles_of(problem.rules, TOOL_FLEET)
    if given != NONE or first == end:
        first, end = given, given + 1
    best, least = Round(NONE, NONE, 0, 0, 0, 0), (0, 0)
    for vehicle in range(first, end):
        own = _round_by(problem, genes, state, step, vehicle)
        key = (own.end, 0 if vehicle == NONE else own.empty_leg - state.units[vehicle].free)
        if vehicle == first or key < least:
            best, least = own, key
    return best


@inner
def make_round(problem: ToolingProblem, genes: Genes, state: ToolingState, trip: int) -> bool:
    """Make a round if it is needed. False if a copy is held for another operation, or must stay."""
    row, entry = problem.steps[trip], state.log[trip]
    entry.subject, step = NONE, as_int64(row.operation_step)
    if not find_missing(problem, genes, state, trip, _look_ahead(problem, genes, state, trip)):
        return True
    made = soonest_round(problem, genes, state, step, genes.unit[trip, VEHICLE])
    entry.start, entry.end, entry.work = made.start, made.end, made.work
    entry.subject, entry.vehicle, machine = made.first_copy, made.vehicle, genes.unit[step, MACHINE]
    entry.origin, entry.destination = state.units[made.first_copy].station, machine
    for need in range(TOOL, _needs_end(problem, genes, step)):
        copy = state.units[genes.unit[step, need]]
        if copy.is_missing:
            if copy.held_for != NONE or (problem.rules.tools_stay and copy.last_operation < NONE):
                return False
            copy.free, copy.station, copy.held_for = made.end, machine, row.operation
    if made.vehicle != NONE:
        state.units[made.vehicle].free, state.units[made.vehicle].station = made.end, machine
    state.totals[0].work += made.empty_leg + made.work
    return True
