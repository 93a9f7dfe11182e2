"""What each step of a run waited for last."""

from collections.abc import Iterator
from typing import NamedTuple

from fmssim.analysis.timeline.history import History, history_of
from fmssim.analysis.timeline.names import vehicle_name
from fmssim.analysis.timeline.spans import paint
from fmssim.analysis.timeline.steps import Trip, Work
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule

Step = Work | Trip


class Cause(NamedTuple):
    """Why an operation began no sooner. `text` reads after the words "waited for"."""

    kind: str
    name: str
    text: str


class Wait(NamedTuple):
    """Something that a step needed, which came free at `time`, when `step` ended."""

    kind: str
    time: int
    step: Step | None = None


def waited_for(scenario: Scenario, schedule: Schedule) -> list[Cause]:
    """A cause for each of the schedule's operation records, in their order."""
    waits = Waits(history_of(scenario, schedule))
    causes = [Cause("nothing", "", "nothing")] * len(schedule.operation_records)
    for work in waits.history.works:
        if work.begin > 0:
            causes[work.index] = _cause(waits, work)
    return causes


def begin_of(step: Step) -> int:
    return step.begin if isinstance(step, Work) else step.start


class Waits:
    """Reads the waits off a history."""

    def __init__(self, history: History) -> None:
        self.history = history
        self._fetches = {
            trip.after_on_vehicle: trip
            for trip in history.move_of
            if trip.after_on_vehicle and not trip.after_on_vehicle.loaded
        }

    def last(self, step: Step) -> Wait:
        """Of all that the step needed, what came last. A tie goes to a shared resource."""
        needs = self._of_work(step) if isinstance(step, Work) else self._of_trip(step)
        begin = begin_of(step)
        timely = (wait for wait in needs if wait.time <= begin)
        return max(timely, key=lambda wait: wait.time, default=Wait("nothing", 0))

    def served(self, step: Step) -> Work | None:
        """The operation that a step is, or fetches an item for, or returns a part from."""
        if isinstance(step, Work):
            return step
        move = self.history.move_of.get(self._fetches.get(step, step))
        return (move.before or move.after) if move else None

    def delays(self, step: Step, since: int) -> list[tuple[str, int, int]]:
        """The time from `since` until the step begins, split into `maintenance` and `slack`."""
        begin = begin_of(step)
        if since >= begin:
            return []
        windows = []
        if isinstance(step, Work):
            windows = self.history.stops[step.machine].delays(step, since)
        pieces = paint([[(0, since)], windows], begin)
        kinds = ("", "maintenance", "slack")
        return [(kinds[layer], start, end) for layer, start, end in pieces if layer]

    def _of_work(self, work: Work) -> Iterator[Wait]:
        """The part's own previous operation counts as the part, whatever else it held."""
        brings, own = self.history.brings, work.after_on_part
        if work.after_on_machine and work.after_on_machine is not own:
            yield Wait("machine", work.after_on_machine.end, work.after_on_machine)
        tool = brings.get(("tool", work)) or work.after_on_copy
        if tool and tool is not own:
            yield Wait("tool", tool.end, tool)
        if trip := brings.get(("part", work)):
            yield Wait("part", trip.end, trip)
        else:
            yield from self._part_ready(work.part, own)

    def _of_trip(self, trip: Trip) -> Iterator[Wait]:
        if trip.after_on_vehicle:
            yield Wait("vehicle", trip.after_on_vehicle.end, trip.after_on_vehicle)
        move = self.history.move_of.get(self._fetches.get(trip, trip))
        work = self.served(trip)
        if move is None or work is None:
            return
        if trip.record.fleet == "part":
            yield from self._part_ready(work.part, move.after)
            return
        if move.after:
            yield Wait("tool", move.after.end, move.after)
        if self.history.scenario.settings.control.sequence == "priority":
            # The copy is sent for only once the machine is free and the part is there.
            yield from (wait for wait in self._of_work(work) if wait.kind != "tool")

    def _part_ready(self, part: int, previous: Work | None) -> Iterator[Wait]:
        if previous:
            yield Wait("part", previous.end, previous)
            return
        if (holder := self.history.after_on_pallet.get(part)) is not None:
            last = self.history.last_step(holder)
            yield Wait("pallet", last.end, last)
        yield Wait("release", self.history.release[part])


def _cause(waits: Waits, work: Work) -> Cause:
    wait, record = waits.last(work), work.record
    if wait.time < work.begin:
        if waits.delays(work, wait.time)[-1][0] == "maintenance":
            return Cause("maintenance", record.machine, f"{record.machine} to be back in service")
        return Cause("slack", "", "its turn, with part, machine and tool all there")
    if wait.step is None:
        return Cause("release", record.part, f"the release of {record.part}")
    if wait.kind == "pallet":
        holder = waits.history.shop.parts[waits.history.after_on_pallet[work.part]]
        return Cause("pallet", holder, f"a pallet, held by {holder}")
    name = {"machine": record.machine, "part": record.part, "tool": record.tool or ""}[wait.kind]
    if isinstance(wait.step, Trip):
        return _late_delivery(waits, wait.step, wait.kind, name)
    if wait.kind == "part":
        return Cause("part", name, f"its previous operation, on {wait.step.record.machine}")
    return Cause(wait.kind, name, f"{wait.kind} {name}, busy with {wait.step.name}")


def _late_delivery(waits: Waits, trip: Trip, kind: str, name: str) -> Cause:
    text = f"{kind} {name}, on its way from {trip.record.origin}"
    fleet, vehicle = trip.record.fleet, trip.record.vehicle
    stood = trip.start > waits.history.move_of[trip].ready
    if vehicle and stood and waits.last(trip).kind == "vehicle":
        carrier = vehicle_name(fleet, vehicle)
        return Cause(f"{fleet}-agv", carrier, f"{text} after waiting for {carrier}")
    return Cause(kind, name, text)
