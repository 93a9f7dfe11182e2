import pytest

from fmssim.analysis import verify
from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario.initial_state import Availability, InitialState
from fmssim.model.scenario.resources import ResourceKind
from fmssim.simulation import simulate
from tests.builders import listed_plan, scenario_of
from tests.simulation.runs import changeovers, run, times

SIDE_BY_SIDE = "p1 1 m1 - 5; p2 1 m2 - 5"
IN_ORDER = "p1 1 m1 - 0; p2 1 m2 - 1"
LOADING = {"setup": {"part_load": 2}}
ALWAYS = {"machines": {"m1": {"operator": "always"}}}
SHIFTS = [{"duration": 3, "every": 10}]


def operators(schedule):
    return {record.part: record.operator for record in schedule.operation_records}


def stuck_lines(*arguments, **settings):
    with pytest.raises(NoScheduleError) as raised:
        run(*arguments, **settings)
    return [line.strip() for line in str(raised.value).splitlines()[1:]]


def test_a_machine_that_never_needs_an_operator_does_not_wait_for_one():
    schedule = run(SIDE_BY_SIDE, operators=[{}], machines={"m2": {"operator": "never"}}, **LOADING)
    assert (schedule.makespan, operators(schedule)) == (7, {"p1": 1, "p2": None})


def test_a_setup_pauses_while_its_operator_is_away_and_processing_does_not():
    schedule = run("p1 1 m1 - 9", operators=SHIFTS, setup={"part_load": 4})
    assert times(schedule)["p1.1"] == (0, 11, 20)


def test_processing_pauses_too_where_the_operator_stays():
    schedule = run("p1 1 m1 - 4", operators=SHIFTS, setup={"part_load": 3}, **ALWAYS)
    assert times(schedule)["p1.1"] == (0, 10, 21)


def test_attended_work_needs_both_its_operator_and_no_break():
    windows = [{"start": 1, "duration": 10, "pauses": True}]
    schedule = run("p1 1 m1 - 3", operators=SHIFTS, maintenance=windows, **ALWAYS)
    assert times(schedule)["p1.1"] == (0, 0, 13)


def test_the_operators_absences_count_in_whether_work_fits_before_maintenance():
    windows = [{"start": 11, "duration": 1}]
    schedule = run("p1 1 m1 - 1", operators=SHIFTS, maintenance=windows, setup={"part_load": 4})
    assert times(schedule)["p1.1"] == (12, 23, 24)


def test_a_machine_runs_on_at_night_for_as_long_as_it_needs_no_setup():
    schedule = run("p1 1 m1 - 3; p1 2 m1 - 2; p2 1 m1 - 1", operators=SHIFTS, **LOADING)
    assert times(schedule) == {"p1.1": (0, 2, 5), "p1.2": (5, 5, 7), "p2.1": (10, 12, 13)}


def test_an_open_request_goes_to_the_operator_who_would_finish_first():
    groups = [{"duration": 1, "every": 10}, {"start": 3}, {"start": 4}]
    schedule = run(SIDE_BY_SIDE, operators=groups, **LOADING)
    assert operators(schedule) == {"p1": 2, "p2": 3}


def test_requests_of_one_instant_are_served_in_the_plans_order():
    schedule = run(SIDE_BY_SIDE, "p1 1 m1 - 1; p2 1 m2 - 0", operators=[{}], **LOADING)
    assert times(schedule) == {"p2.1": (0, 2, 7), "p1.1": (2, 4, 9)}


@pytest.mark.parametrize(
    ("named", "control", "second"),
    [
        ([1, 1], {}, 6),
        ([1, 1], {"vehicles": "fifo"}, 6),
        ([1, 1], {"sequence": "priority"}, 0),
        ([None, None], {}, 0),
        ([1, None], {}, 0),
    ],
)
def test_only_named_operators_under_strict_control_keep_the_plans_order(named, control, second):
    settings = {"operators": [{}], "parts": {"p1": {"release": 4}}, "control": control, **LOADING}
    schedule = run(SIDE_BY_SIDE, IN_ORDER, columns={"operator": named}, **settings)
    assert times(schedule)["p2.1"][0] == second


def test_work_that_needs_no_operator_gives_up_its_turn_when_it_would_have_asked():
    schedule = run(
        "p1 1 m1 - 1; p2 1 m2 - 1; p3 1 m3 - 1",
        "p1 1 m1 - 0; p2 1 m2 - 1; p3 1 m3 - 2",
        columns={"operator": [1, 1, 1]},
        operators=[{}],
        machines={"m1": {"operator": "never"}, "m2": {"operator": "never"}},
        parts={"p1": {"release": 4}},
        **LOADING,
    )
    assert times(schedule) == {"p2.1": (0, 2, 3), "p1.1": (4, 6, 7), "p3.1": (4, 6, 7)}


@pytest.mark.parametrize(("priority", "expected"), [(-1, (0, 3)), (0.5, (5, 8))])
def test_a_named_changeover_takes_its_turn_by_its_own_priority(priority, expected):
    table = {"families": ["p1", "p2"], "times": [[0, 0], [0, 0]], "first": [0, 3]}
    columns = {
        "operator": [1, None],
        "changeover_operator": [None, 1],
        "changeover_priority": [None, priority],
    }
    settings = {"operators": [{}], "setup": {"changeover": table}, **ALWAYS}
    schedule = run(SIDE_BY_SIDE, IN_ORDER, columns=columns, **settings)
    assert changeovers(schedule) == {"p2.1": expected}


def test_the_initial_state_delays_an_operator():
    initial = InitialState(units={(ResourceKind.OPERATOR, "operators", 1): Availability(3)})
    schedule = run("p1 1 m1 - 5", operators=[{}], initial=initial, **LOADING)
    assert times(schedule)["p1.1"] == (3, 5, 10)


def test_an_operator_stays_through_a_breakdown():
    machines = {name: {"operator": "always"} for name in ("m1", "m2")}
    breakdowns = {"machines": {"m1": {"mtbf": 1, "mttr": 2}}}
    spans = times(run(SIDE_BY_SIDE, operators=[{}], machines=machines, breakdowns=breakdowns))
    assert spans["p2.1"][0] == spans["p1.1"][2] > 5


def test_an_open_request_goes_to_another_operator_if_delays_have_used_up_the_hours_of_its_own():
    scenario = scenario_of(
        "p1 1 m1 - 5; p2 1 m2 - 1",
        operators=[{"duration": 7.8}, {"start": 50}],
        setup={"part_load": 1},
        variation={"processing": {"distribution": "uniform", "cv": 0.2}},
        **ALWAYS,
    )
    seen = set()
    for seed in range(40):
        schedule = simulate(scenario, listed_plan(scenario), seed=seed)
        assert verify(scenario, schedule) == []
        assert operators(schedule)["p2"] == (1 if times(schedule)["p1.1"][2] <= 6.8 else 2)
        seen.add(operators(schedule)["p2"])
    assert seen == {1, 2}


def test_with_a_count_of_zero_the_run_says_who_waits():
    assert stuck_lines("p1 1 m1 - 5; p2 1 m1 - 5", operators=[{"count": 0}], **LOADING) == [
        "p1 operation 1 waits for an operator at m1, but the operators' count is 0; "
        "give at least 1",
        "p2 operation 1 waits for m1 (held for p1 operation 1)",
    ]


def test_when_the_hours_are_over_the_run_says_who_waits():
    settings = {"operators": [{"duration": 6}], "setup": {"changeover": 2}}
    assert stuck_lines("p1 1 m1 - 5; p2 1 m1 - 5", **settings) == [
        "the changeover for p2 operation 1 waits for an operator at m1, but from 5 on the "
        "operator shifts leave too little time for it; plan it earlier, or give longer shifts"
    ]


def test_work_behind_a_named_operator_who_never_comes_is_listed():
    settings = {"operators": [{"duration": 3}], "parts": {"p1": {"release": 2}}, **LOADING}
    cause, held_up = stuck_lines(SIDE_BY_SIDE, IN_ORDER, columns={"operator": [1, 1]}, **settings)
    assert cause.startswith("p1 operation 1 waits for operator 1 at m1, but from 2 on")
    assert held_up == "p2 operation 1 waits for operator 1 (held for p1 operation 1)"


@pytest.mark.parametrize("pauses", [False, True])
def test_hours_that_always_fall_into_a_window_stop_the_run(pauses):
    windows = [{"start": 0, "duration": 3, "every": 10, "pauses": pauses}]
    [cause] = stuck_lines("p1 1 m1 - 1", operators=SHIFTS, maintenance=windows, **LOADING)
    assert "the operator shifts and the windows of m1 leave too little time" in cause
