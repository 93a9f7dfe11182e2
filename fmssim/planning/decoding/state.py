"""The decoder's state after some steps."""

from typing import NamedTuple

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.genes import open_part_units
from fmssim.planning.decoding.problem import Problem, ToolingUnitState, UnitState
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.tables import NONE, Index, Int, Row, Table, Ticks


class Totals(Row):
    makespan: Ticks
    value: Int  # of the objective; no step lowers it. It scales with the ticks, but for LATE_PARTS
    work: Ticks  # all time spent on setups, processing and driving
    stuck: Int  # the operations that fit no gap between windows
    position: Int  # of the next step in the order; counted only in a `ToolingProblem`


NO_GAP = -2  # in place of the operator of work that is stuck


class LogRow(Row):
    """What a step did. The last three fields are for trips.

    With a `floor`, work has its operator as `vehicle`, and an operation the place that was taken
    for it as `origin`; both count from 0. A trip to the store has as `origin` the trip for which
    it made room.
    """

    start: Ticks
    end: Ticks
    work: Ticks
    subject: Index  # the part or copy that was machined or carried; NONE for an unneeded trip
    vehicle: Index
    origin: Index
    destination: Index


class State(NamedTuple):
    """`totals` has one row. `log` is by step, and `part_unit` has the units that each part took.

    With a `floor`, the log goes on with each operation's changeover, and then with the trip to the
    store that the decoder added after each.
    """

    units: Table[UnitState]
    totals: Table[Totals]
    log: Table[LogRow]
    part_unit: Ints


class ToolingState(State):
    """The state of a `ToolingProblem`, as type checkers see it."""

    units: Table[ToolingUnitState]  # type: ignore[assignment]


def new_state(problem: Problem) -> State:
    """The state at time 0."""
    log = LogRow.table(len(problem.steps) + (2 * len(problem.operations) if problem.floor else 0))
    log[LogRow.subject] = log[LogRow.vehicle] = NONE
    totals = Totals.table(1)
    totals[Totals.value] = problem.rules.initial_value
    return State(problem.initial.copy(), totals, log, open_part_units(problem))


@inner
def changeover_row(problem: Problem, operation: int) -> int:
    return len(problem.steps) + operation


@inner
def store_row(problem: Problem, operation: int) -> int:
    return len(problem.steps) + len(problem.operations) + operation


@inner
def restore(state: State, source: State) -> None:
    """Give a state the units and totals of another."""
    for unit in range(len(state.units)):
        state.units[unit] = source.units[unit]
    state.totals[0] = source.totals[0]


@inner
def reset(problem: Problem, state: State) -> None:
    """Put a state back to time 0."""
    for unit in range(len(state.units)):
        state.units[unit] = problem.initial[unit]
    totals = state.totals[0]
    totals.makespan = totals.work = totals.stuck = 0
    totals.value, totals.position = problem.rules.initial_value, 0
