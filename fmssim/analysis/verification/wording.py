"""The rule names and messages of the capacity check, for each kind of resource."""

from collections.abc import Callable
from typing import Any, NamedTuple

from fmssim.analysis.timeline.activities import Activity, Hold, ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.verification.findings import (
    location_text,
    operation_text,
    task_text,
    trip_text,
)
from fmssim.model.scenario.resources import ResourceKind


class Wording(NamedTuple):
    """A kind's rule names and messages: for one known unit, and for all its units together."""

    holder: Callable[[Timeline, Any], str]
    unit_rule: str
    unit_message: str
    pool_rule: str
    pool_message: str
    any_unit: str
    noun: tuple[str, str]  # singular and plural


def _name_and_span(timeline: Timeline, holder: ScheduledOperation | Hold) -> str:
    return f"{holder.name} ({timeline.span_text(holder.start, holder.end)})"


def _trip_or_item(timeline: Timeline, holder: ScheduledTrip | Hold) -> str:
    return holder.name if isinstance(holder, Hold) else trip_text(timeline, holder)


_VEHICLE = Wording(
    holder=_trip_or_item,
    unit_rule="vehicle",
    unit_message="{unit} makes {holders} at once",
    pool_rule="fleet",
    pool_message="{holders} must be in transit at {time}, but the fleet has {count}",
    any_unit="a vehicle",
    noun=("vehicle", "vehicles"),
)
WORDING = {
    ResourceKind.MACHINE: Wording(
        holder=_name_and_span,
        unit_rule="machine",
        unit_message="{unit} runs {holders} at once",
        pool_rule="machine",
        pool_message="{holders} run on {name} at once, but the cell has {count}",
        any_unit="machine {name}",
        noun=("such machine", "such machines"),
    ),
    ResourceKind.TOOL: Wording(
        holder=location_text,
        unit_rule="tool",
        unit_message="{unit} is {holders} at once",
        pool_rule="copies",
        pool_message="tool {name} has {count}, but is {holders} at once",
        any_unit="a copy of tool {name}",
        noun=("copy", "copies"),
    ),
    ResourceKind.PART_AGV: _VEHICLE,
    ResourceKind.TOOL_AGV: _VEHICLE,
    ResourceKind.PALLET: Wording(
        holder=_name_and_span,
        unit_rule="pallets",
        unit_message="{unit} holds {holders} at once",
        pool_rule="pallets",
        pool_message="{holders} are in progress at once, but the cell has {count}",
        any_unit="a pallet",
        noun=("pallet", "pallets"),
    ),
    ResourceKind.FIXTURE: Wording(
        holder=_name_and_span,
        unit_rule="fixtures",
        unit_message="{unit} holds {holders} at once",
        pool_rule="fixtures",
        pool_message="{holders} each need a fixture {name} at once, but the cell has {count}",
        any_unit="a fixture {name}",
        noun=("such fixture", "such fixtures"),
    ),
    ResourceKind.OPERATOR: Wording(
        holder=task_text,
        unit_rule="operator",
        unit_message="{unit} does {holders} at once",
        pool_rule="operator",
        pool_message="{holders} each need an operator at {time}, but the cell has {count}",
        any_unit="an operator",
        noun=("operator", "operators"),
    ),
    ResourceKind.PLACE: Wording(
        holder=_name_and_span,
        unit_rule="places",
        unit_message="{unit} holds {holders} at once",
        pool_rule="places",
        pool_message="{holders} are at {name} at once, but it has space for {count}",
        any_unit="space at {name}",
        noun=("part", "parts"),
    ),
}


def subject_text(timeline: Timeline, holder: Activity | Hold) -> str:
    """A holder as the subject of a sentence."""
    if isinstance(holder, ScheduledOperation):
        return operation_text(timeline, holder)
    if isinstance(holder, ScheduledTrip):
        return trip_text(timeline, holder)
    return _name_and_span(timeline, holder)
