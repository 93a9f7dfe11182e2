"""What each operation, changeover and trip had to wait for, and which of those came last."""

from collections.abc import Container, Iterator
from dataclasses import dataclass

from fmssim.analysis.timeline.activities import Activity, ScheduledOperation, ScheduledTrip, Task
from fmssim.analysis.timeline.full_timeline import FullTimeline, known_unit
from fmssim.analysis.timeline.occupancy import occupancy
from fmssim.analysis.timeline.readiness import (
    Work,
    absences,
    operation_of,
    too_close_to_maintenance,
)
from fmssim.analysis.timeline.spans import Span, partition
from fmssim.analysis.timeline.usage import Unit, Use

Step = Activity | Task  # a task here is a changeover


@dataclass(slots=True)
class Wait:
    """From `time` on, something that an activity needed was there.

    That is a `unit`, or else the activity's part. `after` is the step that let go of it at `time`:
    at its end, but an operator may leave after a setup, and a place is free once a trip starts.
    There is none if the part or unit only became available then.
    """

    time: int
    after: Step | None = None
    unit: Unit | None = None


class WaitFinder:
    """Finds the waits in a timeline."""

    def __init__(self, timeline: FullTimeline) -> None:
        self.timeline = timeline
        self._trip_after_empty_leg = {
            leg: trip
            for trip in timeline.moves_of
            if (leg := trip.previous_on_vehicle) and not leg.loaded
        }
        self._operator_use: dict[Step, Use[Task]] = {
            _step_of(use.holder): use
            for uses in timeline.operator_usage.of_resource.values()
            for use in uses
        }

    def last(self, activity: Step, seen: Container[Step] = (), without: int | None = None) -> Wait:
        """Of all that the activity needed, what came last, but for the resource `without`.

        A tie goes to a machine, tool or vehicle, then to the part, then to an operator or a place.
        Steps of zero length can wait for each other, so those that were `seen` are passed over.
        Only past work can start before the re-planning time.
        """
        last = None
        for wait in self._waits(activity):
            counts = wait.after not in seen and not (wait.unit and wait.unit[0] == without)
            if counts and wait.time <= activity.start and (last is None or wait.time > last.time):
                last = wait
        if (now := self.timeline.now) <= activity.start and (last is None or last.time < now):
            return Wait(now)
        return last or Wait(0)

    def operation_served(self, activity: Step) -> ScheduledOperation | None:
        """The operation that an activity is, or prepares, or takes a part away from."""
        if not isinstance(activity, ScheduledTrip):
            return operation_of(activity)
        loaded = self._trip_after_empty_leg.get(activity, activity)
        moves = self.timeline.moves_of.get(loaded)
        return (moves[0].next or moves[0].previous) if moves else loaded.round_for

    def delays(self, activity: Step, since: int) -> list[tuple[str, int, int]]:
        """The time from `since` until the activity starts: `maintenance`, `away` or `slack`."""
        timeline, start = self.timeline, activity.start
        if since >= start:
            return []
        if isinstance(activity, ScheduledTrip):
            return [("slack", since, start)]
        downtime = timeline.downtime[operation_of(activity).machine]
        layers: list[list[Span]] = [
            [(0, since)],
            [*downtime.maintenance.covered_spans(since, start)],
            [*downtime.breaks.covered_spans(since, start)],
            absences(timeline, activity, since, start),
            [*too_close_to_maintenance(timeline, activity, since)],
        ]
        kinds = ("", "maintenance", "maintenance", "away", "maintenance", "slack")
        delays: list[tuple[str, int, int]] = []
        for layer, begin, end in partition(layers, start):
            goes_on = delays and delays[-1][0] == kinds[layer]
            if layer:
                delays.append((kinds[layer], delays.pop()[1] if goes_on else begin, end))
        return delays

    def _waits(self, activity: Step) -> Iterator[Wait]:
        if isinstance(activity, ScheduledTrip):
            yield from self._of_trip(activity)
            return
        if isinstance(activity, Task):
            yield from self._of_changeover(activity.operation)
        else:
            if changeover := activity.changeover or activity.unused_changeover:
                yield Wait(changeover.end, changeover, (activity.machine, 1))
            yield from self._of_operation(activity)
        if (use := self._operator_use.get(activity)) and use.previous:
            yield Wait(use.previous.end, _step_of(use.previous), known_unit(use))

    def _of_changeover(self, operation: ScheduledOperation) -> Iterator[Wait]:
        before = operation.unused_changeover or operation.previous_on_machine
        yield from self._for_unit((operation.machine, 1), before)
        if self.timeline.scenario.settings.control.sequence == "priority":
            # The machine is reserved only together with the tools, and once the part is there.
            for use in operation.tools:
                yield from self._for_unit(known_unit(use), use.previous)
            yield from self._of_operation(operation, tools=False)

    def _of_operation(self, operation: ScheduledOperation, tools: bool = True) -> Iterator[Wait]:
        """A wait for the part's own previous operation counts as a wait for the part."""
        timeline, own = self.timeline, operation.previous_of_part
        for use in operation.uses if tools else operation.uses[:1]:
            after = timeline.tool_delivery(use) or use.previous
            if after is None or after is not own:
                yield from self._for_unit(known_unit(use), after)
        if trip := timeline.part_delivery(operation):
            yield Wait(trip.end, trip)
        else:
            yield from self._for_part(operation.part, own)

    def _of_trip(self, trip: ScheduledTrip) -> Iterator[Wait]:
        timeline = self.timeline
        if trip.vehicle:
            yield from self._for_unit(known_unit(trip.vehicle), trip.previous_on_vehicle)
        elif trip.previous_leg:
            yield Wait(trip.previous_leg.end, trip.previous_leg)
        loaded = self._trip_after_empty_leg.get(trip, trip)
        if (operation := self.operation_served(trip)) is None:
            yield from (
                Wait(m.ready, m.after) for m in timeline.moves_of.get(loaded, ()) if m.after
            )
            return
        for move in timeline.moves_of.get(loaded, ()):
            if move.copy is None:
                if move.after:
                    yield Wait(move.ready, move.after)
                else:
                    yield from self._for_part(operation.part, move.previous)
                yield from self._for_room(loaded, operation.part, trip.start)
                return
            yield from self._for_unit(move.copy, move.after or move.previous)
        if trip.previous_leg:
            return
        if loaded.round_for:
            # Under a vehicle rule, or with open copies, a round sets off only once those are free.
            for use in operation.tools:
                yield from self._for_unit(known_unit(use), use.previous)
        if timeline.scenario.settings.control.sequence == "priority":
            # The copy is requested only once the machine is free and the part is there.
            yield from self._of_operation(operation, tools=False)

    def _for_room(self, trip: ScheduledTrip, part: int, by: int) -> Iterator[Wait]:
        if places := self.timeline.shop.places:
            for left in occupancy(self.timeline).made_room(trip, part, by):
                yield Wait(left.time, left.activity, (places.resource[trip.destination], 1))

    def _for_unit(self, unit: Unit, after: Step | None) -> Iterator[Wait]:
        if after:
            yield Wait(after.end, after, unit)
        elif available := self.timeline.unit_start(*unit).time:
            yield Wait(available, None, unit)

    def _for_part(self, part: int, previous: ScheduledOperation | None) -> Iterator[Wait]:
        timeline = self.timeline
        if previous:
            yield Wait(previous.end, previous)
            return
        for use in timeline.part_uses[part]:
            after = timeline.last_activity(use.previous.part) if use.previous else None
            yield from self._for_unit(known_unit(use), after)
        yield Wait(timeline.part_starts[part].time)


def _step_of(task: Task) -> Work:
    return task if task.kind == "changeover" else task.operation
