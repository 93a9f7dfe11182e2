"""The state of every machine, tool copy and vehicle over time, and its utilization."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from fmssim.analysis.timeline.history import History, history_of
from fmssim.analysis.timeline.names import vehicle_name
from fmssim.analysis.timeline.spans import Span, paint
from fmssim.analysis.timeline.steps import Trip, Work
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import Feature
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number

_VEHICLE_STATES = ("loaded", "empty", "waiting", "idle")
STATES: dict[str, tuple[str, ...]] = {
    "machine": (
        "broken",
        "maintenance",
        "processing",
        "setup",
        "idle",
        "waiting-for-part",
        "waiting-for-tool",
        "waiting-for-maintenance",
    ),
    "tool": ("processing", "setup", "travelling", "idle", "waiting"),
    "part-agv": _VEHICLE_STATES,
    "tool-agv": _VEHICLE_STATES,
}
# These states appear only in a scenario that has their feature.
OPTIONAL_STATES = {"waiting-for-maintenance": Feature.MAINTENANCE}
BUSY_STATES = frozenset({"processing", "loaded", "empty"})

Layers = dict[str, Iterable[Span]]  # the first state that applies counts


class ResourceTimes(NamedTuple):
    """One resource's time in each state of its kind. The times add up to the makespan."""

    kind: str
    name: str
    utilization: float
    states: dict[str, Number]


def resource_times(scenario: Scenario, schedule: Schedule) -> list[ResourceTimes]:
    """What `utilization` shows, without the cost of a DataFrame."""
    history = history_of(scenario, schedule)
    shown = _columns(scenario)
    rows = []
    for kind, name, timeline in _timelines(history):
        ticks = {state: 0 for state in STATES[kind] if state in shown}
        for state, start, end in timeline:
            ticks[state] += end - start
        busy = sum(ticks.get(state, 0) for state in BUSY_STATES)
        states = {state: history.time(length) for state, length in ticks.items()}
        rows.append(ResourceTimes(kind, name, busy / (history.end or 1), states))
    return rows


def utilization(scenario: Scenario, schedule: Schedule) -> pd.DataFrame:
    """A row for each resource: `kind`, `name`, `utilization`, and its time in each state.

    A state that does not belong to a resource's kind is NaN.
    """
    states = _columns(scenario)
    rows = [
        (*row[:3], *(row.states.get(state, float("nan")) for state in states))
        for row in resource_times(scenario, schedule)
    ]
    return pd.DataFrame(rows, columns=["kind", "name", "utilization", *states])


def state_spans(scenario: Scenario, schedule: Schedule) -> pd.DataFrame:
    """The timeline that `utilization` sums: `kind`, `name`, `state`, `start` and `end`."""
    history = history_of(scenario, schedule)
    rows = [
        (kind, name, state, history.time(start), history.time(end))
        for kind, name, timeline in _timelines(history)
        for state, start, end in timeline
    ]
    return pd.DataFrame(rows, columns=["kind", "name", "state", "start", "end"])


def _columns(scenario: Scenario) -> list[str]:
    """The scenario's states. Optional ones come last, so that the others keep their positions."""
    every = dict.fromkeys(state for states in STATES.values() for state in states)
    optional = [state for state, on in OPTIONAL_STATES.items() if on in scenario.shop.features]
    return [*(state for state in every if state not in OPTIONAL_STATES), *optional]


def _timelines(history: History) -> Iterator[tuple[str, str, list[tuple[str, int, int]]]]:
    for kind, name, layers, otherwise in _resources(history):
        states = [*layers, otherwise]
        pieces = paint(list(layers.values()), history.end)
        yield kind, name, [(states[layer], start, end) for layer, start, end in pieces]


def _resources(history: History) -> Iterator[tuple[str, str, Layers, str]]:
    """Each resource's kind and name, its layers, and its state outside them."""
    for machine, name in enumerate(history.shop.machines):
        yield "machine", name, _machine_layers(history, machine), "waiting-for-part"
    for tool, copies in enumerate(history.copies):
        for copy in range(1, copies + 1):
            layers = _copy_layers(history, history.on_copy.get((tool, copy), []))
            yield "tool", history.copy_name(tool, copy), layers, "waiting"
    for name, fleet in history.fleets.items():
        if fleet.size and (history.lists_trips or fleet.instant):
            for vehicle in range(1, fleet.size + 1):
                layers = _vehicle_layers(history.on_vehicle[name, vehicle])
                yield f"{name}-agv", vehicle_name(name, vehicle), layers, "idle"


def _machine_layers(history: History, machine: int) -> Layers:
    works, stops = history.on_machine[machine], history.stops[machine]
    tool_missing: list[Span] = []
    held_back: list[Span] = []
    for work in works:
        free = work.after_on_machine.end if work.after_on_machine else 0
        since = max(free, history.part_arrival(work))
        tool_arrival = history.tool_arrival(work)
        tool_missing.append((since, min(tool_arrival, work.begin)))
        held_back += stops.too_close_to_maintenance(work, max(since, tool_arrival))
    return {
        "broken": stops.breakdowns,
        "maintenance": [*stops.maintenance, *stops.breaks],
        "processing": [(work.start, work.end) for work in works],
        "setup": [(work.begin, work.start) for work in works],
        "idle": _no_work_left(history, works),
        "waiting-for-tool": tool_missing,
        "waiting-for-maintenance": held_back,
    }


def _copy_layers(history: History, works: Sequence[Work]) -> Layers:
    spans: dict[str, list[Span]] = {"processing": [], "setup": [], "travelling": []}
    for work in works:
        pauses = history.stops[work.machine].pauses
        spans["processing"] += pauses.free_spans(work.start, work.end)
        spans["setup"] += pauses.free_spans(work.begin, work.start)
        if trip := history.brings.get(("tool", work)):
            spans["travelling"].append((trip.start, trip.end))
    return {**spans, "idle": _no_work_left(history, works)}


def _vehicle_layers(trips: Sequence[Trip]) -> Layers:
    spans = defaultdict(list)
    for trip in trips:
        spans["loaded" if trip.loaded else "empty"].append((trip.start, trip.end))
        leg = trip.after_on_vehicle
        if trip.record.waiting_since is not None:
            spans["waiting"].append((trip.record.waiting_since, trip.start))
        elif leg and not leg.loaded:
            spans["waiting"].append((leg.end, trip.start))
    return {state: spans[state] for state in ("loaded", "empty", "waiting")}


def _no_work_left(history: History, works: Sequence[Work]) -> list[Span]:
    return [(max((work.end for work in works), default=0), history.end)]
