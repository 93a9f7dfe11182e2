"""The state of every resource over time, and its utilization."""

from functools import cache
from typing import NamedTuple

import pandas as pd

from fmssim.analysis.statistics.state_layers import spans_by_unit
from fmssim.analysis.timeline.closed_hours import has_closed_hours
from fmssim.analysis.timeline.full_timeline import full_timeline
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
        "changeover",
        "waiting-for-operator",
        "blocked",
        "closed",
    ),
    "tool": ("processing", "setup", "travelling", "idle", "waiting"),
    "part-agv": _VEHICLE_STATES,
    "tool-agv": _VEHICLE_STATES,
    "operator": ("changeover", "setup", "attending", "idle", "away"),
    "fixture": ("held", "idle"),
}
# These states appear only in a scenario that has their feature.
OPTIONAL_STATES = {
    "waiting-for-maintenance": Feature.MAINTENANCE,
    "changeover": Feature.CHANGEOVERS,
    "waiting-for-operator": Feature.OPERATORS,
    "blocked": Feature.PLACES,
    "attending": Feature.OPERATORS,
    "away": Feature.OPERATORS,
    "held": Feature.FIXTURES,
}
BUSY_STATES = frozenset({"processing", "loaded", "empty", "held"})
OPERATOR_BUSY_STATES = frozenset({"changeover", "setup", "attending"})


class ResourceTimes(NamedTuple):
    """One resource's time in each state of its kind. The times add up to the makespan."""

    kind: str
    name: str
    utilization: float
    states: dict[str, Number]


def resource_times(scenario: Scenario, schedule: Schedule) -> list[ResourceTimes]:
    """What `utilization` shows, without the cost of a DataFrame."""
    timeline = full_timeline(scenario, schedule)
    shown = states_of(scenario)
    rows = []
    for kind, name, spans in spans_by_unit(timeline):
        ticks = {state: 0 for state in STATES[kind] if state in shown}
        for state, start, end in spans:
            ticks[state] += end - start
        busy_states = OPERATOR_BUSY_STATES if kind == "operator" else BUSY_STATES
        busy = sum(ticks.get(state, 0) for state in busy_states)
        states = {state: timeline.time(length) for state, length in ticks.items()}
        rows.append(ResourceTimes(kind, name, busy / (timeline.end or 1), states))
    return rows


def utilization(scenario: Scenario, schedule: Schedule) -> pd.DataFrame:
    """Compute the utilization of every resource, and its time in each state.

    Args:
        scenario: The cell and the work to be done.
        schedule: A schedule of that scenario.

    Returns:
        One row per resource, with the columns `kind`, `name`, `utilization` and one for each state.
        A state that does not apply to a kind of resource is NaN.
    """
    states = states_of(scenario)
    rows = [
        (*row[:3], *(row.states.get(state, float("nan")) for state in states))
        for row in resource_times(scenario, schedule)
    ]
    return pd.DataFrame(rows, columns=["kind", "name", "utilization", *states])


def state_spans(scenario: Scenario, schedule: Schedule) -> pd.DataFrame:
    """The spans that `utilization` adds up: `kind`, `name`, `state`, `start` and `end`."""
    timeline = full_timeline(scenario, schedule)
    time = cache(timeline.time)
    rows = [
        (kind, name, state, time(start), time(end))
        for kind, name, spans in spans_by_unit(timeline)
        for state, start, end in spans
    ]
    return pd.DataFrame(rows, columns=["kind", "name", "state", "start", "end"])


def states_of(scenario: Scenario) -> list[str]:
    """The scenario's states. Optional ones come last, so that the others keep their positions."""
    every = dict.fromkeys(state for states in STATES.values() for state in states)
    optional = [state for state, on in OPTIONAL_STATES.items() if on in scenario.shop.features]
    optional += ["closed"] * has_closed_hours(scenario)
    return [*(state for state in every if state not in (*OPTIONAL_STATES, "closed")), *optional]
