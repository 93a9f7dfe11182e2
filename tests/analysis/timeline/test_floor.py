from fmssim.analysis.timeline.full_timeline import FullTimeline
from tests.analysis.schedules import schedule_of
from tests.builders import scenario_of


def tasks_of(timeline):
    return {
        operator: [(task.name, task.start, task.end) for task in tasks]
        for (_, operator), tasks in timeline.operator_usage.of_unit.items()
    }


def stays_of(timeline, part):
    return [
        (timeline.shop.stations[stay.station], stay.start, stay.arrival, stay.end)
        for stay in timeline.stays_of(part)
    ]


def test_an_operator_is_free_during_a_break_between_setup_and_processing():
    scenario = scenario_of(
        "a 1 m1 - 3",
        setup={"part_load": 2},
        operators=[{"count": 2}],
        maintenance=[{"machine": "m1", "start": 2, "duration": 4, "pauses": True}],
    )
    timeline = FullTimeline(scenario, schedule_of("a 1 m1 - 6 9 setup=0 operator=2"))
    assert tasks_of(timeline) == {2: [("the setup of a operation 1", 0, 2)]}


def test_an_absence_pauses_processing_only_where_an_operator_stays():
    scenario = scenario_of(
        "a 1 m1 - 5; b 1 m2 - 5",
        setup={"part_load": 1},
        machines={"m2": {"operator": "always"}},
        operators=[{"count": 2, "duration": 4, "every": 10}],
    )
    timeline = FullTimeline(scenario, schedule_of("a 1 m1 - 1 6; b 1 m2 - 1 12"))
    worked = [
        list(timeline.processing_pauses(one).free_spans(1, one.end)) for one in timeline.operations
    ]
    assert worked == [[(1, 6)], [(1, 4), (10, 12)]]
    assert tasks_of(timeline) == {
        1: [("the setup of a operation 1", 0, 1)],
        2: [("b operation 1", 0, 12)],
    }


def test_a_changeover_that_is_not_listed_is_assumed_as_early_as_an_operator_is_free():
    scenario = scenario_of(
        "a 1 m1 - 1; b 1 m1 - 1; c 1 m2 - 1",
        setup={"part_load": 1, "changeover": 3},
        operators=[{"count": 1}],
    )
    timeline = FullTimeline(scenario, schedule_of("a 1 m1 - 1 2; b 1 m1 - 11 12; c 1 m2 - 4 5"))
    assert ("the changeover for b operation 1", 4, 7) in tasks_of(timeline)[1]


def test_a_visit_to_the_store_splits_a_stay_at_one_machine():
    scenario = scenario_of(
        "a 1 m1 - 1; a 2 m1 - 1; a 3 m1 - 1; b 1 m2 - 1",
        transport={"travel": 1},
        buffers={"places": 0},
    )
    schedule = schedule_of(
        "a 1 m1 - 1 2; a 2 m1 - 2 3; a 3 m1 - 8 9; b 1 m2 - 1 2",
        "part - a LU m1 0 1; part - b LU m2 0 1; part - a m1 LU 4 5; part - a LU m1 6 7",
    )
    timeline = FullTimeline(scenario, schedule)
    assert stays_of(timeline, 0) == [("m1", 0, 1, 4), ("LU", 4, 5, 6), ("m1", 6, 7, 9)]
    assert [operation.name for operation in timeline.to_store] == ["a operation 2"]
    assert not timeline.returns
