"""Why each operation started no earlier, in words."""

from typing import NamedTuple

from fmssim.analysis.bottlenecks.waits import Wait, WaitFinder
from fmssim.analysis.timeline.activities import ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.closed_hours import closed_hours
from fmssim.analysis.timeline.full_timeline import full_timeline
from fmssim.analysis.timeline.names import KIND_KEYS, unit_name, unit_text
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.schedule import Schedule

LACKING = {ResourceKind.PLACE: "buffer space at", ResourceKind.FIXTURE: "a fixture"}


class Cause(NamedTuple):
    """Why an operation started no earlier. `text` follows the words "waited for"."""

    kind: str
    name: str
    text: str


def waited_for(scenario: Scenario, schedule: Schedule) -> list[Cause]:
    """A cause for each of the schedule's operation records, in their order."""
    finder = WaitFinder(full_timeline(scenario, schedule))
    causes = [Cause("nothing", "", "nothing")] * len(schedule.operation_records)
    for operation in finder.timeline.operations:
        if operation.fact:
            causes[operation.index] = Cause(
                "fact", "", "something that the progress record does not show"
            )
        elif operation.start > 0:
            causes[operation.index] = _cause(finder, operation)
    return causes


def _cause(finder: WaitFinder, operation: ScheduledOperation) -> Cause:
    wait, machine = finder.last(operation), operation.record.machine
    if delays := finder.delays(operation, wait.time):
        if delays[-1][0] == "maintenance":
            closed = closed_hours(finder.timeline, operation.machine).at(delays[-1][2] - 1)
            until = "open" if closed else "be back in service"
            return Cause("maintenance", machine, f"{machine} to {until}")
        if delays[-1][0] == "away":
            return Cause(
                "operator-hours", "operators", f"operator {operation.operator}, who was off shift"
            )
        return Cause("slack", "", "its position in the sequence, with all resources ready")
    if wait.after and wait.after in (operation.changeover, operation.unused_changeover):
        return Cause("changeover", machine, f"the changeover of {machine}")
    return _waited_for(finder, operation, wait)


def _waited_for(finder: WaitFinder, operation: ScheduledOperation, wait: Wait) -> Cause:
    if wait.unit is None:
        if wait.after is None and 0 < wait.time == finder.timeline.now:
            return Cause("now", "", "the re-planning time, when the new plan begins")
        return _waited_for_part(finder, operation, wait)
    resource = finder.timeline.shop.resources[wait.unit[0]]
    kind, name = resource.kind.value, resource.name
    if wait.after is None:
        return Cause(kind, name, f"{unit_text(resource, wait.unit[1])} to become available")
    other = finder.operation_served(wait.after) or operation
    match resource.kind:
        case ResourceKind.PALLET:
            return Cause(kind, other.record.part, f"a {kind}, held by {other.record.part}")
        case ResourceKind.FIXTURE:
            return Cause(kind, name, f"a fixture {name}, held by {other.record.part}")
        case ResourceKind.PLACE:
            return Cause(kind, name, f"buffer space at {name}, taken by {other.record.part}")
        case ResourceKind.OPERATOR:
            return Cause(kind, name, f"operator {wait.unit[1]}, busy at {other.record.machine}")
    if isinstance(wait.after, ScheduledTrip):
        if wait.after.round_for:
            return _waited_for_round(finder, wait.after)
        return _waited_for_delivery(finder, wait.after, kind, name)
    return Cause(kind, name, f"{kind} {name}, busy with {wait.after.name}")


def _waited_for_part(finder: WaitFinder, operation: ScheduledOperation, wait: Wait) -> Cause:
    part = operation.record.part
    if isinstance(trip := wait.after, ScheduledTrip):
        if not finder.timeline.shop.part_fleet.instant:
            return _waited_for_delivery(finder, trip, "part", part)
        if (wait := finder.last(trip)).time < trip.start:
            return Cause("slack", "", f"its position in the sequence at {trip.record.destination}")
        return _waited_for(finder, operation, wait)
    if wait.after and (previous := operation.previous_of_part):
        return Cause("part", part, f"its previous operation, on {previous.record.machine}")
    if wait.time > finder.timeline.releases[operation.part]:
        return Cause("release", part, f"part {part} to become available")
    return Cause("release", part, f"the release of {part}")


def _waited_for_round(finder: WaitFinder, leg: ScheduledTrip) -> Cause:
    """The cause is at the last call where the round did not go on at once."""
    while leg.previous_leg and leg.previous_leg.end == leg.start:
        leg = leg.previous_leg
    kit, moves = leg.record.item or "", finder.timeline.moves_of.get(leg)
    if moves and moves[0].copy and 0 < moves[0].ready == leg.start:
        tool = finder.timeline.shop.resources[moves[0].copy[0]].name
        return Cause("tool", tool, f"tool {tool} of kit {kit}, on its way from {leg.record.origin}")
    return _waited_for_delivery(finder, leg, "kit", kit)


def _waited_for_delivery(finder: WaitFinder, trip: ScheduledTrip, kind: str, name: str) -> Cause:
    """The vehicle, the room or the fixture is the cause if the item was ready before that was."""
    text = f"{kind} {name}, on its way from {trip.record.origin}"
    wait = finder.last(trip)
    unit = wait.unit
    item_waited = all(trip.start > move.ready for move in finder.timeline.moves_of.get(trip, ()))
    if item_waited and unit and trip.vehicle and unit[0] == trip.vehicle.resource:
        fleet = finder.timeline.shop.resources[unit[0]]
        vehicle = unit_name(fleet, unit[1])
        return Cause(KIND_KEYS[fleet.kind], vehicle, f"{text} after waiting for {vehicle}")
    if item_waited and unit and wait.time == trip.start:
        resource = finder.timeline.shop.resources[unit[0]]
        if words := LACKING.get(resource.kind):
            text += f" after waiting for {words} {resource.name}"
            return Cause(KIND_KEYS[resource.kind], resource.name, text)
    return Cause(kind, name, text)
