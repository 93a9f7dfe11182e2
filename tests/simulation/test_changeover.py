from fmssim.analysis import verify
from fmssim.simulation import simulate
from tests.builders import listed_plan, scenario_of
from tests.floor_examples import with_setups
from tests.simulation.runs import changeovers, run, times

TWO_PARTS = "p1 1 m1 - 3; p2 1 m1 - 3"
TABLE = {"families": ["p1", "p2"], "times": [[1, 5], [7, 0]], "first": [2, 9]}


def test_a_table_is_read_from_the_previous_family_to_the_next_the_same_one_included():
    schedule = run("p1 1 m1 - 3; p1 2 m1 - 3; p2 1 m1 - 3", setup={"changeover": TABLE})
    assert changeovers(schedule) == {"p1.1": (0, 2), "p1.2": (5, 6), "p2.1": (9, 14)}


def test_a_machines_own_time_wins_and_is_scaled():
    setup = {"changeover": TABLE, "changeover_scale": 0.5}
    schedule = run(TWO_PARTS, setup=setup, machines={"m1": {"changeover": 3}})
    assert changeovers(schedule) == {"p2.1": (3, 4.5)}


def test_the_setup_column_is_added_unless_the_same_operation_of_the_product_came_before():
    rows, parts = "p1 1 m1 - 1; p2 1 m1 - 1", {"p1": {"quantity": 2}}
    scenario = with_setups(scenario_of(rows, parts=parts, setup={"changeover": 4}), [2, 3])
    schedule = simulate(scenario, listed_plan(scenario))
    assert changeovers(schedule) == {"p1#1.1": (0, 2), "p2.1": (4, 11)}
    assert verify(scenario, schedule) == []


def test_under_strict_control_a_changeover_does_not_wait_for_its_part():
    schedule = run(TWO_PARTS, setup={"changeover": 4}, parts={"p2": {"release": 20}})
    assert changeovers(schedule) == {"p2.1": (3, 7)}
    assert times(schedule)["p2.1"] == (20, 20, 23)


def test_under_priority_control_a_changeover_is_done_while_the_tool_is_fetched():
    schedule = run(
        "p1 1 m1 l1 3",
        setup={"changeover": TABLE},
        transport={"travel": 4},
        control={"sequence": "priority"},
    )
    assert changeovers(schedule) == {"p1.1": (4, 6)}
    assert times(schedule)["p1.1"] == (8, 8, 11)


def test_a_break_pauses_a_changeover():
    windows = [{"start": 5, "duration": 3, "pauses": True}]
    schedule = run(TWO_PARTS, setup={"changeover": 4}, maintenance=windows)
    assert changeovers(schedule) == {"p2.1": (3, 10)}


def test_a_changeover_waits_for_maintenance_that_it_would_run_into():
    schedule = run(TWO_PARTS, setup={"changeover": 4}, maintenance=[{"start": 6, "duration": 2}])
    assert changeovers(schedule) == {"p2.1": (8, 12)}


def test_maintenance_may_lie_between_a_changeover_and_its_setup():
    schedule = run(TWO_PARTS, setup={"changeover": 4}, maintenance=[{"start": 8, "duration": 2}])
    assert changeovers(schedule) == {"p2.1": (3, 7)}
    assert times(schedule)["p2.1"] == (10, 10, 13)
