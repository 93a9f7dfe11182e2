"""Why each operation started no sooner, in words."""

from typing import NamedTuple

from fmssim.analysis.bottlenecks.waits import Wait, WaitFinder
from fmssim.analysis.timeline.activities import ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.full_timeline import full_timeline
from fmssim.analysis.timeline.names import KIND_KEYS, NAMED_KINDS, unit_name, unit_text
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule


class Cause(NamedTuple):
    """Why an operation started no sooner. `text` follows the words "waited for"."""

    kind: str
    name: str
    text: str


def waited_for(scenario: Scenario, schedule: Schedule) -> list[Cause]:
    """A cause for each of the schedule's operation records, in their order."""
    finder = WaitFinder(full_timeline(scenario, schedule))
    causes = [Cause("nothing", "", "nothing")] * len(schedule.operation_records)
    for operation in finder.timeline.operations:
        if operation.start > 0:
            causes[operation.index] = _cause(finder, operation)
    return causes


def _cause(finder: WaitFinder, operation: ScheduledOperation) -> Cause:
    wait, machine = finder.last(operation), operation.record.machine
    if delays := finder.delays(operation, wait.time):
        if delays[-1][0] == "maintenance":
            return Cause("maintenance", machine, f"{machine} to be back in service")
        return Cause("slack", "", "its turn, with part, machine and tool all there")
    if wait.unit is None:
        return _waited_for_part(finder, operation, wait)
    resource = finder.timeline.shop.resources[wait.unit[0]]
    kind, name = resource.kind.value, resource.name
    if wait.after is None:
        return Cause(kind, name, f"{unit_text(resource, wait.unit[1])} to become available")
    if resource.kind not in NAMED_KINDS:
        held_for = finder.operation_served(wait.after) or operation
        return Cause(kind, held_for.record.part, f"a {kind}, held by {held_for.record.part}")
    if isinstance(wait.after, ScheduledTrip):
        return _waited_for_delivery(finder, wait.after, kind, name)
    return Cause(kind, name, f"{kind} {name}, busy with {wait.after.name}")


def _waited_for_part(finder: WaitFinder, operation: ScheduledOperation, wait: Wait) -> Cause:
    part = operation.record.part
    if isinstance(wait.after, ScheduledTrip):
        return _waited_for_delivery(finder, wait.after, "part", part)
    if wait.after:
        return Cause("part", part, f"its previous operation, on {wait.after.record.machine}")
    if wait.time > finder.timeline.releases[operation.part]:
        return Cause("release", part, f"part {part} to become available")
    return Cause("release", part, f"the release of {part}")


def _waited_for_delivery(finder: WaitFinder, trip: ScheduledTrip, kind: str, name: str) -> Cause:
    """The vehicle is the cause if the item was ready before it came."""
    text = f"{kind} {name}, on its way from {trip.record.origin}"
    unit = finder.last(trip).unit
    item_waited = trip.start > finder.timeline.move_of[trip].ready
    if item_waited and unit and trip.vehicle and unit[0] == trip.vehicle.resource:
        fleet = finder.timeline.shop.resources[unit[0]]
        vehicle = unit_name(fleet, unit[1])
        return Cause(KIND_KEYS[fleet.kind], vehicle, f"{text} after waiting for {vehicle}")
    return Cause(kind, name, text)
