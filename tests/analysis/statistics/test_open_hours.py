from dataclasses import replace
from datetime import date, datetime

from fmssim import analysis
from fmssim.analysis.statistics.open_hours import closed_spans, open_utilization
from fmssim.simulation import simulate
from tests.builders import listed_plan, scenario_of


def run(rows="p1 1 m1 t1 10; p2 1 m2 - 4", closed=(), **settings):
    """In hours from Friday 14:00. The cell closes at 8, and opens again on Monday at 64."""
    calendar = {"open": ["Mon-Fri 06:00-22:00"], "closed": list(closed)}
    start = datetime(2027, 3, 5, 14)
    scenario = scenario_of(rows, time_unit="h", start=start, calendar=calendar, **settings)
    return scenario, simulate(scenario, listed_plan(scenario))


def test_closed_hours_are_a_state_of_their_own():
    lunch = {"machine": "m1", "start": 2, "duration": 1, "pauses": True}
    states = analysis.resource_times(*run(maintenance=[lunch]))[0].states
    assert (states["processing"], states["maintenance"], states["closed"]) == (10, 1, 56)


def test_a_weekend_and_the_holiday_after_it_are_one_span():
    assert closed_spans(*run(closed=[date(2027, 3, 8)])) == [(8, 88)]


def test_a_machine_has_its_own_open_hours_and_a_tool_those_of_any_machine():
    cell = run(machines={"m2": {"open": ["Fri-Sat 06:00-22:00"]}})
    assert closed_spans(*cell) == [(8, 16), (32, 64)]
    assert open_utilization(*cell) == [1, 4 / 24, 10 / 26]


def test_closed_hours_are_no_bottleneck():
    cell = run("p1 1 m1 - 8; p2 1 m1 - 2")
    found = analysis.bottleneck(*cell)
    assert found.makeup == (("machine", "m1", 10, 1),)
    assert found.sentence.endswith("100% of the critical path during opening hours.")
    assert analysis.waited_for(*cell)[1].text == "m1 to open"


def test_a_fact_that_ends_in_closed_hours_did_not_pause():
    scenario, schedule = run("p1 1 m1 - 10")
    (record,) = schedule.operation_records
    overtime = replace(schedule, operation_records=(record._replace(end=10),), now=11)
    states = analysis.resource_times(scenario, overtime)[0].states
    assert (states["processing"], states["closed"], states["maintenance"]) == (10, 0, 0)
