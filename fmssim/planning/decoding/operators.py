"""The decoder's rules for work that needs an operator: who does it, and when."""

from typing import NamedTuple

from fmssim.model.limits import WINDOW_RETRIES
from fmssim.planning.decoding.calendar import (
    BREAK,
    MAINTENANCE,
    NEVER,
    Calendar,
    next_stop,
    next_window,
    work_through,
)
from fmssim.planning.decoding.floor import Floor
from fmssim.planning.decoding.maximum import latest
from fmssim.planning.decoding.problem import Problem, floor_of
from fmssim.planning.decoding.state import State
from fmssim.planning.jit.kernels import as_int64, inner, separate, unsigned
from fmssim.planning.jit.tables import NONE


class Task(NamedTuple):
    """Work at a machine: `attended` needs an operator, and the `rest` follows it."""

    machine: int
    ready: int
    attended: int
    rest: int


class Booking(NamedTuple):
    """The operator, counted from 0, is held from `start` to `release`. `end` is that of the rest.

    `gap` is the idle time into which the work goes, or NONE if it follows all the operator's work.
    """

    operator: int
    gap: int
    start: int
    release: int
    end: int


@inner
def work_with(
    calendar: Calendar, absences: Calendar, machine: int, operator: int, time: int, work: int
) -> tuple[int, int]:
    """As `work_through`, pausing also while the operator is away."""
    start, left, in_a_row = time, work, 0
    while time < NEVER and in_a_row < WINDOW_RETRIES + len(calendar.windows) + len(
        absences.windows
    ):
        pause = next_window(calendar, machine, time, as_int64(BREAK))
        absence = next_window(absences, operator, time, as_int64(BREAK))
        begins, ends = pause if pause < absence else absence
        if time + left <= begins:
            return start, time + left
        in_a_row = in_a_row + 1 if begins <= time else 1
        left -= max(begins - time, 0)
        time = ends
        if left == work:
            start = time
    return NEVER, NEVER


@separate
def _fit_attended(
    calendar: Calendar, absences: Calendar, operator: int, task: Task, ready: int
) -> tuple[int, int, int]:
    """When the work starts, when it needs its operator no more, and when it ends; or NEVER."""
    for _ in range(WINDOW_RETRIES + len(calendar.windows)):
        start, release = work_with(calendar, absences, task.machine, operator, ready, task.attended)
        end = release
        if task.rest and release < NEVER:
            end = work_through(calendar, task.machine, release, task.rest)[1]
        if end >= NEVER:
            break
        begins, ready = next_stop(calendar, task.machine, start, MAINTENANCE, end)
        if end <= begins:
            return start, release, end
    return NEVER, NEVER, NEVER


@inner
def _first_gap(floor: Floor, operator: int) -> int:
    return floor.rules.first_gap + 2 * floor.rules.gaps * operator


@inner
def best_booking(problem: Problem, state: State, task: Task, named: int) -> Booking:
    """With the named operator or, for NONE, the one who would finish first and is idle least.

    Only work that names no operator may go before work that is earlier in the list.
    """
    floor, best, latest_free = floor_of(problem), Booking(NONE, NONE, NEVER, NEVER, NEVER), 0
    has_windows = len(problem.calendar.windows) + len(floor.absences.windows) > 0
    first, end, gaps = 0, len(floor.operators), floor.rules.gaps
    if named != NONE:
        first, end, gaps = named, named + 1, 0
    for operator in range(first, end):
        for index in range(gaps + 1):
            gap, until = NONE, floor.operators[unsigned(operator)].leaves
            if index < gaps:
                gap = _first_gap(floor, operator) + 2 * index
                free, until = state.units[unsigned(gap)].free, state.units[unsigned(gap + 1)].free
            else:
                free = state.units[unsigned(floor.rules.first_operator + operator)].free
            start = max(task.ready, free)
            release = start + task.attended
            if release > min(until, best.release):
                continue
            finish = release + task.rest
            if has_windows:
                start, release, finish = _fit_attended(
                    problem.calendar, floor.absences, operator, task, start
                )
            is_better = release < best.release or (release == best.release and free > latest_free)
            if is_better and release <= until and finish < NEVER:
                best, latest_free = Booking(operator, gap, start, release, finish), free
    delay = 0
    if best.operator != NONE and best.gap == NONE:  # 0, unless a search smooths the maximum
        delay = latest(problem.maximum, task.ready, latest_free) - max(task.ready, latest_free)
    return Booking(
        best.operator, best.gap, best.start + delay, best.release + delay, best.end + delay
    )


@inner
def book(floor: Floor, state: State, booking: Booking) -> None:
    """Hold the operator, and remember the idle time before the work in place of the oldest."""
    unit = state.units[floor.rules.first_operator + booking.operator]
    if booking.gap != NONE:
        unit = state.units[booking.gap]
    idle_since, unit.free = unit.free, booking.release
    if idle_since == booking.start:
        return
    first, oldest, oldest_end = _first_gap(floor, booking.operator), as_int64(NONE), booking.start
    for gap in range(first, first + 2 * floor.rules.gaps, 2):
        start, end = state.units[gap].free, state.units[gap + 1].free
        end = end if start < end else 0
        if end < oldest_end:
            oldest, oldest_end = gap, end
    if oldest != NONE:
        state.units[oldest].free, state.units[oldest + 1].free = idle_since, booking.start
