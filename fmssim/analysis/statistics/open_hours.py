"""Utilization in a cell that is closed for some of the time."""

import pandas as pd

from fmssim.analysis.statistics.state_layers import spans_by_unit
from fmssim.analysis.statistics.states import BUSY_STATES, OPERATOR_BUSY_STATES, utilization
from fmssim.analysis.timeline.closed_hours import all_closed, closed_hours, has_closed_hours
from fmssim.analysis.timeline.full_timeline import full_timeline
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number

OPEN_UTILIZATION = "open_utilization"


def closed_spans(scenario: Scenario, schedule: Schedule) -> list[tuple[Number, Number]]:
    """When no machine is open, in the user's unit."""
    if not has_closed_hours(scenario):
        return []
    timeline = full_timeline(scenario, schedule)
    return [(timeline.time(start), timeline.time(end)) for start, end in all_closed(timeline)]


def open_utilization(scenario: Scenario, schedule: Schedule) -> list[float]:
    """For each row of `utilization`, the share of the open hours in which it is busy.

    A machine's open hours are its own. For any other resource, they are those of any machine.
    The list is empty in a cell that never closes.
    """
    if not has_closed_hours(scenario):
        return []
    timeline = full_timeline(scenario, schedule)
    of_machine = {name: closed_hours(timeline, i) for i, name in enumerate(scenario.shop.machines)}
    of_cell, shares = all_closed(timeline), []
    for kind, name, spans in spans_by_unit(timeline):
        closed = of_machine[name] if kind == "machine" else of_cell
        states = OPERATOR_BUSY_STATES if kind == "operator" else BUSY_STATES
        busy = sum(closed.free_time(start, end) for state, start, end in spans if state in states)
        shares.append(busy / (closed.free_time(0, timeline.end) or 1))
    return shares


def utilization_table(scenario: Scenario, schedule: Schedule) -> pd.DataFrame:
    """`utilization`; in a cell that closes, with `open_utilization` before the states."""
    table = utilization(scenario, schedule)
    if shares := open_utilization(scenario, schedule):
        table.insert(3, OPEN_UTILIZATION, shares)
    return table
