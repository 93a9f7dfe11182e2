"""The statistics and the critical path of schedules with a present."""

import datetime
from dataclasses import replace
from itertools import pairwise

from fmssim import analysis
from fmssim.model.schedule import ChangeoverRecord
from tests.analysis.records import RUNS, column, random_run, replanned
from tests.analysis.test_simulated_runs import check_statistics
from tests.builders import scenario_of


def states(scenario, schedule, name):
    rows = analysis.resource_times(scenario, schedule)
    return {
        state: time
        for row in rows
        if row.name == name
        for state, time in row.states.items()
        if time
    }


def test_states_add_up_and_the_path_leads_from_the_present_to_the_makespan():
    for scenario, schedule, now in map(random_run, range(RUNS)):
        totals = analysis.totals(scenario, schedule)
        schedule = replace(schedule, now=now)
        check_statistics(scenario, schedule)
        assert analysis.totals(scenario, schedule) == totals
        path = analysis.critical_path(scenario, schedule)
        edges = [schedule.time(now), *(link.end for link in path)]
        assert column(path, "start", "end") == list(pairwise(edges))
        assert edges[-1] == max(edges[0], schedule.makespan)


def test_work_that_starts_at_the_present_waited_for_nothing_else():
    scenario = scenario_of("a 1 m1 - 2; b 1 m1 - 2")
    schedule = replanned(7, "a 1 m1 - 0 3; b 1 m1 - 7 9", "")
    assert [cause.kind for cause in analysis.waited_for(scenario, schedule)] == ["fact", "now"]
    assert analysis.critical_path(scenario, schedule) == [("processing", "m1", 7, 9, 1, None)]
    assert analysis.bottleneck(scenario, replace(schedule, now=9)).sentence == "No work is left."


def test_an_unused_changeover_counts_for_its_machine_and_its_operator():
    scenario = scenario_of(
        "a 1 m1 - 2; b 1 m1 - 2", setup={"changeover": 4}, operators=[{"count": 1}]
    )
    rows = "a 1 m1 - 8 10 changeover_start=4 changeover_end=8 changeover_operator=1; "
    rows += "b 1 m1 - 14 16 changeover_start=10 changeover_end=14 changeover_operator=1"
    schedule = replanned(1, rows, "", unused=[ChangeoverRecord("m1", "b", "1", None, 0, 4, 1)])
    assert analysis.verify(scenario, schedule) == []
    assert states(scenario, schedule, "m1") == {"changeover": 12, "processing": 4}
    assert [work.operation for work in analysis.operator_work(scenario, schedule)] == [None, 0, 1]
    assert analysis.critical_path(scenario, schedule)[0] == ("changeover", "m1", 1, 4, None, None)


def test_a_fact_pauses_for_a_stop_inside_it():
    scenario = scenario_of("p 1 m1 - 4", maintenance=[{"start": 2, "duration": 8}])
    schedule = replanned(2, "p 1 m1 - 0 12", "")
    assert states(scenario, schedule, "m1") == {"processing": 4, "maintenance": 8}
    assert analysis.part_times(scenario, schedule)[0].processing == 4


def test_overtime_counts_as_work():
    dated = {"start": datetime.datetime(2027, 3, 1, 6), "time_unit": "h"}
    scenario = scenario_of(
        "a 1 m1 - 4; b 1 m1 - 2", calendar={"open": ["Mon-Fri 06:00-08:00"]}, **dated
    )
    schedule = replanned(9, "a 1 m1 - 0 5; b 1 m1 - 24 26", "")
    assert states(scenario, schedule, "m1") == {"processing": 7, "closed": 19}
    assert analysis.waited_for(scenario, schedule)[1].text == "m1 to open"
    found = analysis.bottleneck(scenario, schedule)
    assert [(share.kind, share.time) for share in found.makeup] == [("part", 2)]
    assert found.sentence.endswith(
        "of the critical path after the re-planning time during opening hours."
    )
