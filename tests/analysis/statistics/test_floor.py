import pytest

from fmssim import analysis
from fmssim.model.schedule import OperationRecord, Schedule
from fmssim.simulation import simulate
from tests.builders import listed_plan, plan_of, scenario_of
from tests.floor_examples import EXAMPLES

NIGHTS = [{"duration": 6, "every": 20}]


def example(name):
    scenario, plan, _ = EXAMPLES[name]
    return scenario, simulate(scenario, plan)


def run_of(rows, plan=None, **settings):
    scenario = scenario_of(rows, **settings)
    return scenario, simulate(scenario, plan_of(plan) if plan else listed_plan(scenario))


def states(run):
    rows = analysis.resource_times(*run)
    return {row.name: {state: time for state, time in row.states.items() if time} for row in rows}


def spans(run, name):
    table = analysis.state_spans(*run)
    return [tuple(row) for row in table[table["name"] == name].to_numpy()[:, 2:]]


def column(run, name):
    return analysis.part_statistics(*run)[name].tolist()


def test_a_changeover_is_done_while_the_part_is_elsewhere():
    assert spans(example("first changeover"), "m2") == [
        ("changeover", 0, 4),
        ("waiting-for-part", 4, 9),
        ("processing", 9, 11),
    ]


def test_one_operator_keeps_the_second_machine_and_its_part_waiting():
    run = example("one operator")
    assert states(run)["m2"] == {"waiting-for-operator": 2, "setup": 2, "processing": 5}
    assert states(run)["operator 1"] == {"setup": 4, "idle": 5}
    assert analysis.utilization(*run)["utilization"].tolist() == [5 / 9, 5 / 9, 4 / 9]
    assert column(run, "waiting_for_operator") == [0, 2]


def test_an_operator_who_stays_attends():
    assert states(example("always attended"))["operator 1"] == {"setup": 4, "attending": 10}


def test_a_machine_runs_on_unmanned_and_then_waits_for_the_morning():
    run = example("hours")
    assert states(run)["m1"] == {"processing": 12, "setup": 3, "waiting-for-operator": 10}
    assert states(run)["operator 1"] == {"setup": 3, "idle": 8, "away": 14}
    assert analysis.unmanned(*run).to_numpy().tolist() == [["m1", 12, 4, 1 / 3]]
    totals = analysis.totals(*run)
    assert (totals["unmanned_time"], totals["waiting_for_operator_time"]) == (4, 10)


def test_work_is_unmanned_only_while_every_operator_is_away():
    operators = [*NIGHTS, {"start": 8, "duration": 3, "every": 20}]
    run = run_of("p1 1 m1 - 14", setup={"part_load": 1}, operators=operators)
    assert analysis.totals(*run)["unmanned_time"] == 6  # from 6 to 8, and from 11 to 15


def test_an_absence_pauses_the_machine_the_tool_and_the_part():
    run = run_of("p1 1 m1 l1 8", operators=NIGHTS, machines={"m1": {"operator": "always"}})
    assert states(run) == {
        "m1": {"processing": 8, "waiting-for-operator": 14},
        "operator 1": {"attending": 8, "away": 14},
        "l1": {"processing": 8, "waiting": 14},
    }
    assert (column(run, "processing"), column(run, "waiting_for_operator")) == ([8], [14])
    assert analysis.totals(*run)["unmanned_time"] == 0


def test_a_break_pauses_a_changeover_and_leaves_its_operator_idle():
    window = {"start": 2, "duration": 3, "pauses": True}
    settings = {"setup": {"changeover": 4}, "operators": [{}], "maintenance": [window]}
    run = run_of("p1 1 m1 - 1; p2 1 m1 - 1", **settings)
    assert states(run)["m1"] == {"processing": 2, "changeover": 4, "maintenance": 3}
    assert states(run)["operator 1"] == {"changeover": 4, "idle": 5}


def test_a_changeover_that_would_run_into_maintenance_does_not_wait_for_its_operator():
    window = {"start": 3, "duration": 2}
    settings = {"setup": {"changeover": 4}, "operators": [{}], "maintenance": [window]}
    assert spans(run_of("p1 1 m1 - 1; p2 1 m1 - 1", **settings), "m1")[1:4] == [
        ("waiting-for-maintenance", 1, 3),
        ("maintenance", 3, 5),
        ("changeover", 5, 9),
    ]


def test_under_priority_a_changeover_waits_for_its_part_and_not_for_its_operator():
    run = run_of(
        "p1 1 m1 - 1; p2 1 m1 - 1",
        setup={"changeover": 4},
        operators=[{}],
        parts={"p2": {"release": 3}},
        control={"sequence": "priority"},
    )
    assert states(run)["m1"] == {"processing": 2, "waiting-for-part": 2, "changeover": 4}


def test_fixtures_are_held_and_waited_for():
    run = example("two fixtures")
    assert (states(run)["F#1"], states(run)["F#2"]) == ({"held": 8}, {"held": 4, "idle": 4})
    assert column(example("one fixture"), "waiting_for_fixture") == [0, 4, 8]


def test_a_finished_part_blocks_a_machine_only_if_it_takes_all_the_room():
    run = example("blocking")
    assert spans(run, "m1") == [("processing", 0, 2), ("blocked", 2, 6), ("processing", 6, 15)]
    assert column(run, "waiting_for_room") == [0, 1 + 4, 6]
    rows = "p1 1 m1 - 1; p1 2 m2 - 5; p2 1 m1 - 1; p2 2 m2 - 5; p3 1 m1 - 1; p3 2 m2 - 5"
    places = {"m1": {"places": 1}, "m2": {"places": 0}}
    run = run_of(rows, machines=places, buffers={"store": False})
    assert spans(run, "m1") == [("processing", 0, 3), ("blocked", 3, 6), ("idle", 6, 16)]


def test_a_visit_to_the_store_counts_its_trips_as_travel_and_the_rest_as_waiting():
    """p1 makes room for p3 at 2, is at LU from 3, and leaves at 9 when p2 is complete."""
    run = run_of(
        "p1 1 m1 - 1; p1 2 m2 - 1; p2 1 m2 - 8; p3 1 m1 - 1",
        "p1 1 m1 - 0; p2 1 m2 - 1; p3 1 m1 - 2; p1 2 m2 - 3",
        buffers={"places": 0},
        transport={"travel": 1},
    )
    assert (column(run, "travel"), column(run, "in_store")) == ([3, 1, 1], [6, 0, 0])
    assert (column(run, "waiting"), column(run, "waiting_for_room")) == ([6, 0, 2], [0, 0, 2])


@pytest.mark.parametrize(
    ("name", "added_states", "added_columns"),
    [
        ("swap with travel", [], []),
        ("families", ["changeover"], []),
        ("one operator", ["waiting-for-operator", "attending", "away"], ["waiting_for_operator"]),
        ("one fixture", ["held"], ["waiting_for_fixture"]),
        ("blocking", ["blocked"], ["waiting_for_room"]),
        ("swap by the store", ["blocked"], ["waiting_for_room", "in_store"]),
    ],
)
def test_a_state_or_column_appears_only_with_its_rule(name, added_states, added_columns):
    run = example(name)
    columns = list(analysis.utilization(*run).columns)
    assert columns[columns.index("empty") + 1 :] == added_states
    assert list(analysis.part_statistics(*run))[len(analysis.PartTimes._fields) :] == added_columns
    assert analysis.unmanned(*run).empty


@pytest.mark.parametrize(
    "name", ["families", "always attended", "hours", "one fixture", "blocking"]
)
def test_a_plain_table_has_the_states_of_its_run_where_it_leaves_no_choice(name):
    scenario, schedule = run = example(name)
    records = schedule.operation_records
    plain = tuple(OperationRecord(*one[:4], None, None, one.start, one.end) for one in records)
    assert states((scenario, Schedule(schedule.resolution, plain))) == states(run)


def test_a_changeover_that_the_scenario_does_not_have_adds_no_state():
    scenario, schedule = example("families")
    without = scenario.changed({"setup.changeover": 0})
    assert states((without, schedule))["m1"] == {"processing": 9, "waiting-for-part": 4}
