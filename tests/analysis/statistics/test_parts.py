import pytest

from fmssim.analysis import part_statistics, part_times, totals, verify
from tests.analysis.schedules import schedule_of
from tests.builders import scenario_of


def run(objective="makespan"):
    scenario = scenario_of(
        "p1 1 m1 l1 3; p1 2 m2 l1 3; p2 1 m1 - 2",
        transport={"travel": 1, "tool_travel": 0, "return_parts": True},
        setup={"tool_change": 1},
        parts={"p1": {"release": 1, "due": 10}},
        maintenance=[{"machine": "m2", "start": 9, "duration": 2, "pauses": True}],
        objective=objective,
    )
    schedule = schedule_of(
        "p1 1 m1 l1 3 6 setup=2; p1 2 m2 l1 8 13 setup=7; p2 1 m1 - 6 8 setup=6",
        "part - p1 LU m1 1 2; part - p1 m1 m2 6 7; part - p1 m2 LU 13 14;"
        "part - p2 LU m1 1 2; part - p2 m1 LU 8 9",
    )
    assert verify(scenario, schedule) == []
    return scenario, schedule


def test_each_parts_times():
    assert part_times(*run()) == [
        ("p1", 1, 10, 1, 14, 13, 6, 2, 3, 2, 4, 4),
        ("p2", 0, None, 1, 9, 9, 2, 0, 2, 5, None, 0),
    ]


def test_a_missing_due_date_is_nan_in_a_column_of_numbers():
    table = part_statistics(*run())
    assert table["lateness"].isna().tolist() == [False, True]
    assert table["lateness"].dtype == float


def test_the_totals():
    assert totals(*run()) == {
        "makespan": 14,
        "value": 14,
        "tardiness": 4,
        "flow_time": 22,
        "late_parts": 1,
        "throughput": 2 / 14,
        "part_moves": 5,
        "tool_moves": 2,
        "tool_changes": 2,
        "peak_part_trips": 2,
        "peak_tool_trips": 0,
    }


@pytest.mark.parametrize(("objective", "value"), [("tardiness", 4), ("flow-time", 22)])
def test_the_value_follows_the_objective(objective, value):
    assert totals(*run(objective))["value"] == value


def test_an_early_part_has_negative_lateness_and_no_tardiness():
    scenario = scenario_of("p1 1 m1 - 3", parts={"p1": {"due": 5}})
    (part,) = part_times(scenario, schedule_of("p1 1 m1 - 0 3"))
    assert (part.lateness, part.tardiness) == (-2, 0)


def test_one_schedule_is_read_again_under_another_scenario():
    scenario, schedule = run()
    assert totals(scenario, schedule)["tardiness"] == 4
    assert totals(scenario.changed({"parts.p1.due": 13}), schedule)["tardiness"] == 1
