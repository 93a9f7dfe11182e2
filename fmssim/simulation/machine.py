"""A machine at work: waiting for a gap, setting up, processing, pausing and breaking down."""

from typing import Literal

from fmssim.model.schedule import DowntimeRecord
from fmssim.simulation.calendar import NEVER, Calendar, Stop, check_stops
from fmssim.simulation.clock import Activity, Turn
from fmssim.simulation.floor import Floor
from fmssim.simulation.pool import Pool


class Machine(Pool):
    """A resource of one unit. Whoever holds it may `run` an operation on it."""

    def __init__(self, floor: Floor, number: int, calendar: Calendar) -> None:
        super().__init__(floor.clock, floor.shop.machines[number], 1, Turn.MACHINES, home=number)
        self._floor, self._clock, self._calendar = floor, floor.clock, calendar
        self._failures = floor.luck.failures(self.name)
        self._uptime, self._repair = next(self._failures, (NEVER, 0))
        self._never_stops = not floor.shop.windows[number] and self._uptime == NEVER
        self._overrun: set[Stop] = set()
        self._serviced_at = 0  # when the windows that had to wait are over

    def run(self, operation: int, setup: int, nominal: int, work: int) -> Activity[tuple[int, int]]:
        """Set up, then process for `work` ticks. Gives the times at which the two began."""
        clock = self._clock
        if self._never_stops:
            begin = clock.now
            yield clock.timeout(setup + work)
            return begin, begin + setup
        begin = self._calendar.first_gap(max(clock.now, self._serviced_at), setup + nominal)
        yield from self._wait_until(begin, operation, setup + nominal)
        yield from self._work(operation, setup, wears=False)
        if work:
            yield from self._sit_out_break(operation, work)
        start = clock.now
        yield from self._work(operation, work, wears=True)
        self._catch_up_on_maintenance(begin)
        return begin, start

    def record_windows(self, makespan: int) -> None:
        """Record the windows that fell as planned, once it is known how long the run was."""
        for stop in self._calendar.maintenance.between(0, makespan):
            if stop not in self._overrun:
                self._record("maintenance", stop.start, makespan if stop.end == NEVER else stop.end)
        for stop in self._calendar.breaks.between(0, makespan):
            self._record("break", stop.start, makespan if stop.end == NEVER else stop.end)

    def _work(self, operation: int, left: int, wears: bool) -> Activity[None]:
        clock = self._clock
        while left:
            yield from self._sit_out_break(operation, left)
            next_break = self._calendar.breaks.after(clock.now).start
            stint = min(left, next_break - clock.now, self._uptime if wears else NEVER)
            yield clock.timeout(stint)
            left -= stint
            if wears:
                self._uptime -= stint
                if not self._uptime and left:
                    yield from self._break_down()
                # A failure due at the very end spares this operation and strikes the next.
                self._uptime = max(self._uptime, 1)

    def _break_down(self) -> Activity[None]:
        self._record("breakdown", self._clock.now, self._clock.now + self._repair)
        yield self._clock.timeout(self._repair)
        self._uptime, self._repair = next(self._failures)

    def _sit_out_break(self, operation: int, left: int) -> Activity[None]:
        return self._wait_until(self._calendar.resumption(self._clock.now, left), operation, left)

    def _wait_until(self, time: int, operation: int, work: int) -> Activity[None]:
        floor, clock = self._floor, self._clock
        if time == NEVER:
            yield clock.dead_end(
                f"{floor.shop.describe(operation)} waits for a gap of {floor.time(work)} between "
                f"the windows of {self.name}, but from {floor.time(clock.now)} on there is none; "
                "plan it earlier or elsewhere, or leave longer gaps"
            )
        elif time > clock.now:
            yield clock.timeout(time - clock.now)

    def _catch_up_on_maintenance(self, begin: int) -> None:
        """Each window that the operation overran begins at its end, and keeps its length."""
        time = self._clock.now
        for stop in self._calendar.maintenance.between(begin, time):
            if stop.end < NEVER:
                self._overrun.add(stop)
                end = time + stop.end - stop.start
                self._record("maintenance", time, end)
                self._serviced_at = max(self._serviced_at, end)

    def _record(
        self, kind: Literal["maintenance", "break", "breakdown"], start: int, end: int
    ) -> None:
        self._floor.downtime.append(DowntimeRecord(self.name, kind, start, end))
        check_stops(len(self._floor.downtime))
