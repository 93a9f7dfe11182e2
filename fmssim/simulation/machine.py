"""A machine's process: waiting for a gap and an operator, working, pausing and breaking down."""

from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

import simpy

from fmssim.model.plan.steps import Kind, Step
from fmssim.model.scenario.operators import Hours
from fmssim.model.schedule import DowntimeRecord
from fmssim.simulation.calendar import NEVER, MachineCalendar, Stoppage, Stoppages, check_stoppages
from fmssim.simulation.clock import Activity, Phase
from fmssim.simulation.operators import Operator, Operators
from fmssim.simulation.pool import Pool
from fmssim.simulation.state import RunState


class Work(NamedTuple):
    """A changeover or operation, and its nominal time. The first `attended` need an operator."""

    step: Step
    time: int
    attended: int


class Machine(Pool):
    """A resource of one unit. The part that holds it may `run` an operation on it."""

    def __init__(
        self, state: RunState, number: int, calendar: MachineCalendar, operators: Operators | None
    ) -> None:
        super().__init__(state, number, Phase.MACHINES)
        self._state, self._calendar, self._operators = state, calendar, operators
        shop = state.shop
        self._attendance = shop.operators.attendance[number] if shop.operators else "never"
        self._failures = state.streams.failures(self.name)
        self._uptime, self._repair = next(self._failures, (NEVER, 0))
        self._never_stops = not (shop.windows[number] or operators) and self._uptime == NEVER
        self._overrun: set[Stoppage] = set()
        self._maintained_until = 0  # the end of the windows that an overrun has delayed

    def change_over(self, operation: int, time: int) -> Activity[None]:
        """Do the changeover for an operation that holds the machine."""
        step = Step(Kind.CHANGEOVER, operation)
        work = Work(step, time, 0 if self._attendance == "never" else time)
        operator = (yield from self._get_operator(work)) if self._operators else None
        if time:
            begin = yield from self._begin(work, operator)
            yield from self._work(step, time, operator, can_fail=False)
            self._let_go(operator)
            number = operator.number + 1 if operator else None
            self._state.changeovers[operation] = begin, self.clock.now, number

    def run(
        self,
        operation: int,
        setup: int,
        nominal: int,
        processing: int,
        on_setup: Callable[[], None] | None,
    ) -> Activity[tuple[int, int, int | None]]:
        """Set up, then process. Returns the times at which the two began, and the operator from 1.

        The `nominal` processing time decides whether the operation fits before maintenance.
        `on_setup` is called at the instant when the setup begins.
        """
        clock = self.clock
        if self._never_stops:
            begin = clock.now
            if on_setup:
                on_setup()
            yield clock.timeout(setup + processing)
            return begin, begin + setup, None
        step, stays = Step(Kind.OPERATION, operation), self._attendance == "always"
        attended = setup + nominal if stays else 0 if self._attendance == "never" else setup
        work = Work(step, setup + nominal, attended)
        operator = (yield from self._get_operator(work)) if self._operators else None
        number = operator.number + 1 if operator else None
        begin = yield from self._begin(work, operator)
        if on_setup:
            on_setup()
        yield from self._work(step, setup, operator, can_fail=False)
        if not stays:
            self._let_go(operator)
            operator = None
        if processing:
            yield from self._pause(step, processing, operator)
        start = clock.now
        yield from self._work(step, processing, operator, can_fail=True)
        self._let_go(operator)
        self._do_delayed_maintenance(begin)
        return begin, start, number

    def record_windows(self, makespan: int) -> None:
        """Record the windows that were not delayed, once the makespan is known."""
        for window in self._calendar.maintenance.between(0, makespan):
            if window not in self._overrun:
                self._record(
                    "maintenance", window.start, makespan if window.end == NEVER else window.end
                )
        for window in self._calendar.breaks.between(0, makespan):
            self._record("break", window.start, makespan if window.end == NEVER else window.end)

    def _get_operator(self, work: Work) -> Activity[Operator | None]:
        """Wait until an operator is free for work that needs one. The operator may be off shift."""
        assert self._operators
        if not work.attended:
            self._operators.give_up_turn(work.step)
            return None
        while operator := (yield self._operators.ask(work.step, partial(self._forecast, work))):
            can_do = self._forecast(work, operator.hours, self.clock.now) < NEVER
            if can_do or self._operators.named(work.step):
                return operator  # type: ignore[no-any-return]
            self._let_go(operator)  # earlier work took so long that their hours are over
        yield self.clock.wait_for_ever(self._no_operator(work.step, work.time, None))
        return None

    def _let_go(self, operator: Operator | None) -> None:
        if operator and self._operators:
            self._operators.release(operator)

    def _forecast(self, work: Work, hours: Hours, free: int) -> int:
        calendar, earliest = self._calendar, max(free, self._maintained_until)
        begin = calendar.first_gap(earliest, work.time, work.attended, hours)
        return calendar.pauses(hours).end_of(begin, work.attended)

    def _begin(self, work: Work, operator: Operator | None) -> Activity[int]:
        """Wait for the first instant of work, and return it."""
        time = max(self.clock.now, self._maintained_until, operator.available if operator else 0)
        begin = self._calendar.first_gap(time, *work[1:], operator.hours if operator else None)
        if begin > self.clock.now:
            yield self._until(begin, work.step, work.time, operator)
        return begin

    def _pauses(self, operator: Operator | None) -> Stoppages:
        return self._calendar.pauses(operator.hours) if operator else self._calendar.breaks

    def _work(
        self, step: Step, left: int, operator: Operator | None, can_fail: bool
    ) -> Activity[None]:
        clock = self.clock
        while left:
            yield from self._pause(step, left, operator)
            next_break = self._pauses(operator).after(clock.now).start
            interval = min(left, next_break - clock.now, self._uptime if can_fail else NEVER)
            yield clock.timeout(interval)
            left -= interval
            if can_fail:
                self._uptime -= interval
                if not self._uptime and left:
                    yield from self._break_down()
                # A failure due at the very end of this operation happens in the next one.
                self._uptime = max(self._uptime, 1)

    def _break_down(self) -> Activity[None]:
        self._record("breakdown", self.clock.now, self.clock.now + self._repair)
        yield self.clock.timeout(self._repair)
        self._uptime, self._repair = next(self._failures)

    def _pause(self, step: Step, left: int, operator: Operator | None) -> Activity[None]:
        time = self._pauses(operator).resume(self.clock.now, left)
        if time > self.clock.now:
            yield self._until(time, step, left, operator)

    def _until(self, time: int, step: Step, work: int, operator: Operator | None) -> simpy.Event:
        if time < NEVER:
            return self.clock.timeout(time - self.clock.now)
        cause = self._no_operator(step, work, operator) if operator else self._no_gap(step, work)
        return self.clock.wait_for_ever(cause)

    def _no_gap(self, step: Step, work: int) -> str:
        state = self._state
        return (
            f"{step.describe(state.shop)} waits for a gap of {state.time(work)} between the "
            f"windows of {self.name}, but from {state.when(self.clock.now)} on there is none; "
            "plan it earlier or elsewhere, or leave longer gaps"
        )

    def _no_operator(self, step: Step, work: int, operator: Operator | None) -> str:
        state, now = self._state, self.clock.now
        whom = f"operator {operator.number + 1}" if operator else "an operator"
        waits = f"{step.describe(state.shop)} waits for {whom} at {self.name}"
        if not (self._operators and self._operators.all):
            return f"{waits}, but the operators' count is 0; give at least 1"
        if self._calendar.first_gap(now, work) == NEVER:
            return self._no_gap(step, work)
        windows = f" and the windows of {self.name}" if state.shop.windows[self.resource] else ""
        return (
            f"{waits}, but from {state.when(now)} on the operator shifts{windows} leave too "
            "little time for it; plan it earlier, or give longer shifts"
        )

    def _do_delayed_maintenance(self, begin: int) -> None:
        """Each window that the operation overran begins at its end, and keeps its length."""
        time = self.clock.now
        for window in self._calendar.maintenance.between(begin, time):
            if window.end < NEVER:
                self._overrun.add(window)
                end = time + window.end - window.start
                self._record("maintenance", time, end)
                self._maintained_until = max(self._maintained_until, end)

    def _record(
        self, kind: Literal["maintenance", "break", "breakdown"], start: int, end: int
    ) -> None:
        self._state.downtime.append(DowntimeRecord(self.name, kind, start, end))
        check_stoppages(len(self._state.downtime))
