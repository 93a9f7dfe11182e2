"""The state of each resource at each instant, in ticks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain

from fmssim.analysis.statistics.holders import held_fixtures, task_pieces
from fmssim.analysis.timeline.activities import ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.closed_hours import closed_hours
from fmssim.analysis.timeline.full_timeline import FullTimeline
from fmssim.analysis.timeline.names import KIND_KEYS, unit_name
from fmssim.analysis.timeline.occupancy import occupancy
from fmssim.analysis.timeline.readiness import (
    Work,
    operator_waits,
    ready_time,
    too_close_to_maintenance,
)
from fmssim.analysis.timeline.spans import Span, partition
from fmssim.analysis.timeline.usage import Unit
from fmssim.model.scenario.resources import ResourceKind

Layers = dict[str, Iterable[Span]]  # each state's spans; where they overlap, the first counts
StateSpans = list[tuple[str, int, int]]


def machine_spans(timeline: FullTimeline, machine: int) -> StateSpans:
    """One machine's states, in ticks."""
    return _spans_of_machines(timeline)[machine]


@lru_cache(maxsize=1)
def spans_by_unit(timeline: FullTimeline) -> list[tuple[str, str, StateSpans]]:
    """Each unit's kind, name and states. The result for the latest timeline is cached."""
    units = [((machine, 1), own) for machine, own in enumerate(_spans_of_machines(timeline))]
    for key, layers, default in _layers_by_unit(timeline):
        units.append((key, _spans(timeline, layers, default)))
    resources = timeline.shop.resources
    return [
        (KIND_KEYS[resources[number].kind], unit_name(resources[number], unit), spans)
        for (number, unit), spans in units
    ]


@lru_cache(maxsize=1)
def _spans_of_machines(timeline: FullTimeline) -> list[StateSpans]:
    return [
        _spans(timeline, _machine_layers(timeline, machine), "waiting-for-part")
        for machine in range(len(timeline.on_machine))
    ]


def _spans(timeline: FullTimeline, layers: Layers, default: str) -> StateSpans:
    states, pieces = [*layers, default], partition(list(layers.values()), timeline.end)
    return [(states[layer], start, end) for layer, start, end in pieces]


def _layers_by_unit(timeline: FullTimeline) -> Iterator[tuple[Unit, Layers, str]]:
    """Each unit other than a machine, its layers, and its state outside them."""
    shop, unlimited = timeline.shop, timeline.tooling.unlimited
    for unit in range(1, timeline.operators.count + 1) if shop.operators else ():
        operator = shop.resources_of(ResourceKind.OPERATOR)[0], unit
        yield operator, _operator_layers(timeline, operator), "idle"
    holds = defaultdict(list)
    for fixture, hold in held_fixtures(timeline):
        holds[fixture].append((hold.start, hold.end))
    for kind in shop.resources_of(ResourceKind.FIXTURE):
        for unit in range(1, (shop.resources[kind].units or 0) + 1):
            yield (kind, unit), {"held": holds[kind, unit]}, "idle"
    for tool in sorted(set(shop.resources_of(ResourceKind.TOOL)) - unlimited):
        for unit in range(1, (shop.resources[tool].units or 0) + 1):
            yield (tool, unit), _copy_layers(timeline, (tool, unit)), "waiting"
    for fleet in timeline.fleets.values():
        if fleet.size and (timeline.lists_trips or fleet.instant):
            for unit in range(1, fleet.size + 1):
                trips = timeline.vehicle_usage.of_unit.get((fleet.resource, unit), [])
                yield (fleet.resource, unit), _vehicle_layers(trips), "idle"


def _machine_layers(timeline: FullTimeline, machine: int) -> Layers:
    operations, downtime = timeline.on_machine[machine], timeline.downtime[machine]
    tool_missing: list[Span] = []
    held_back: list[Span] = []
    operator_missing: list[Span] = []
    listed = operations if timeline.shop.changeovers else ()  # an invalid schedule may have others
    changeovers = [operation.changeover for operation in listed if operation.changeover]
    for operation in operations:
        part_ready = timeline.ready_for_tools(operation)
        tools_ready = max(map(timeline.tool_arrival, operation.tools), default=0)
        tool_missing.append((part_ready, min(tools_ready, operation.start)))
        if timeline.shop.operators:
            operator_missing += operator_waits(timeline, operation)
    for work in chain[Work](operations, changeovers) if downtime.planned_maintenance else ():
        held_back += too_close_to_maintenance(timeline, work, ready_time(timeline, work))
    if timeline.shop.changeovers:
        changeovers += (t for t in timeline.unused_changeovers if t.operation.machine == machine)
    return {
        "broken": downtime.breakdowns,
        "closed": closed_hours(timeline, machine),
        "maintenance": [*downtime.maintenance, *downtime.breaks],
        "waiting-for-operator": operator_missing,
        "processing": [(operation.processing_start, operation.end) for operation in operations],
        "setup": [(operation.start, operation.processing_start) for operation in operations],
        "changeover": [(changeover.start, changeover.end) for changeover in changeovers],
        "blocked": occupancy(timeline).blocked.get(machine, ()),
        "idle": _idle_spans(timeline, (machine, 1), operations),
        "waiting-for-tool": tool_missing,
        "waiting-for-maintenance": held_back,
    }


def _operator_layers(timeline: FullTimeline, operator: Unit) -> Layers:
    spans = defaultdict(list)
    for task in timeline.operator_usage.of_unit.get(operator, ()):
        for state, start, end in task_pieces(timeline, task):
            spans[state].append((start, end))
    if not timeline.shop.changeovers:
        spans.pop("changeover", None)
    return {**spans, "away": timeline.operators.absences(operator[1])}


def _copy_layers(timeline: FullTimeline, copy: Unit) -> Layers:
    operations = timeline.operation_usage.of_unit.get(copy, [])
    spans: dict[str, list[Span]] = {"processing": [], "setup": [], "travelling": []}
    for operation in operations:
        start, middle, end = operation.start, operation.processing_start, operation.end
        spans["processing"] += timeline.processing_pauses(operation).free_spans(middle, end)
        spans["setup"] += timeline.setup_pauses(operation).free_spans(start, middle)
        if on_board := timeline.time_on_board(operation, copy[0]):
            spans["travelling"].append(on_board)
    return {**spans, "idle": _idle_spans(timeline, copy, operations)}


def _vehicle_layers(trips: Sequence[ScheduledTrip]) -> Layers:
    spans = defaultdict(list)
    for trip in trips:
        spans["loaded" if trip.loaded else "empty"].append((trip.start, trip.end))
        previous = trip.previous_on_vehicle
        if trip.record.waiting_since is not None:
            spans["waiting"].append((trip.record.waiting_since, trip.start))
        elif previous and not previous.loaded:
            spans["waiting"].append((previous.end, trip.start))
    return {state: spans[state] for state in ("loaded", "empty", "waiting")}


def _idle_spans(
    timeline: FullTimeline, unit: Unit, operations: Sequence[ScheduledOperation]
) -> list[Span]:
    """Before the unit is available, and after its last operation."""
    last_end = max((operation.end for operation in operations), default=0)
    return [(0, timeline.unit_start(*unit).time), (last_end, timeline.end)]
