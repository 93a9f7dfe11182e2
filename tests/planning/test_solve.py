import os
import signal

import pytest

from fmssim.model.errors import InputError, NoScheduleError
from fmssim.planning import planned_makespan, solve
from fmssim.planning.construction.dispatch import GENERAL_RULES
from fmssim.simulation import simulate
from tests.builders import data_rows, paper_example, plan_of, scenario_of

AGVS = {"travel": 4, "part_agvs": 1, "tool_agvs": 1}


@pytest.mark.parametrize(
    ("rule", "first"),
    list(zip(GENERAL_RULES, ["quick", "brief", "long", "long"], strict=True)),
)
def test_each_rule_picks_its_own_part_first(rule, first):
    """On m1: `quick` would end first, `brief` is shortest, `long` came first and has most to do."""
    scenario = scenario_of(
        "long 1 m1 - 6; long 2 m2 - 9; quick 1 m1 - 3; brief 1 m1 - 2",
        parts={"quick": {"release": 1}, "brief": {"release": 3}},
    )
    plan = solve(scenario, solver="rule", parameters={"rule": rule})
    assert min(plan.assignments, key=lambda row: row.priority).part == first


def test_a_saved_plan_has_the_makespan_that_its_planner_gave():
    figure = scenario_of(data_rows("figure4.csv"))
    assert planned_makespan(figure, plan_of(data_rows("figure4-plan.csv"))) == 21
    scenario = paper_example(transport=AGVS)
    for options in ({"solver": "rule"}, {"iterations": 3, "assume_ideal": True}):
        plan = solve(scenario, **options)
        assert planned_makespan(scenario, plan) == plan.search.makespan


def test_assuming_the_ideal_plans_a_shorter_makespan_than_is_simulated():
    scenario = paper_example(transport=AGVS)
    plan = solve(scenario, iterations=5, assume_ideal=True)
    assert plan.search.assumed_ideal
    assert plan.search.makespan == 14 < plan.search.lower_bound <= 30
    assert simulate(scenario, plan).makespan >= 30


def test_ctrl_c_keeps_the_best_plan_so_far():
    def press(progress):
        if progress.stage == "searching" and progress.fraction > 0 and not pressed:
            pressed.append(os.kill(os.getpid(), signal.SIGINT))

    pressed, scenario = [], paper_example(transport=AGVS)
    plan = solve(scenario, iterations=10**6, progress=press)
    assert plan.search.interrupted
    assert simulate(scenario, plan).makespan == plan.search.makespan


def test_work_that_gets_stuck_only_later_is_not_called_impossible():
    window = {"start": 6, "duration": 1, "every": 4}
    scenario = scenario_of("a 1 m1 - 5; b 1 m1 - 5", maintenance=[window])
    with pytest.raises(NoScheduleError, match="waits indefinitely for a gap of 5") as caught:
        solve(scenario, iterations=2)
    assert not caught.value.proved


def test_the_one_long_gap_goes_to_the_operation_that_needs_it():
    window = {"start": 6, "duration": 1, "every": 4}
    scenario = scenario_of(
        "a 1 m1 - 2; a 2 m2 - 20; b 1 m1 - 5", maintenance=[window | {"machine": "m1"}]
    )
    search = solve(scenario, iterations=5).search
    assert search.makespan == 29
    assert max(max(point.best, point.mean) for point in search.history) < 100


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"solver": "memtic"}, "did you mean 'memetic'"),
        ({"time_limit": -1}, "time_limit"),
        ({"workers": 0}, "workers"),
        ({"parameters": {"population": 5}}, "no parameter 'population'"),
        ({"solver": "rule", "parameters": {"rule": "first"}}, "no rule 'first'"),
    ],
)
def test_a_bad_request_is_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(paper_example(), **options)


NO_TOOL_AGV = {"travel": 1, "tool_agvs": 0}


@pytest.mark.parametrize("options", [{"solver": "ea"}, {"assume_ideal": True}])
@pytest.mark.parametrize(
    ("rows", "settings", "makespan"),
    [
        pytest.param(
            "a 1 m1 t 1; a 1 m2 t 9; a 2 m1 - 1; a 2 m2 - 9; b 1 m2 t 1",
            {"policy": "tool-movement", "transport": NO_TOOL_AGV | {"tools_preloaded": True}},
            20,
            id="neither parts nor tools can move",
        ),
        pytest.param(
            "a 1 m1 t 1; a 1 m1 - 5", {"transport": NO_TOOL_AGV}, 6, id="a tool is out of reach"
        ),
        pytest.param(
            "a 1 m1 - 2; a 1 m2 - 5",
            {
                "setup": {"part_load": 1},
                "maintenance": [{"machine": "m1", "start": 2, "duration": 1, "every": 3}],
            },
            6,
            id="no gap is long enough with the setup",
        ),
    ],
)
def test_a_plan_for_the_ideal_shop_runs_in_the_real_one(rows, settings, makespan, options):
    scenario = scenario_of(rows, **settings)
    assert simulate(scenario, solve(scenario, iterations=3, **options)).makespan == makespan
