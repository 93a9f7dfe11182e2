import signal
from dataclasses import replace

import pytest

import fmssim
from fmssim.experiments.run import REPLICATING
from tests.builders import listed_plan, paper_example, plan_of, scenario_of

TWO_WAYS = "a 1 m1 - 4; a 1 m2 - 6; a 1 m3 - 9"
VARIES = {"processing": {"cv": 0.2}}


def by_seed(request):
    """Seed 1 finds nothing, seed 3 the best plan."""
    if request.seed == 1:
        raise fmssim.NoScheduleError("none this time")
    return plan_of(f"a 1 { {2: 'm2', 3: 'm1', 4: 'm3'}[request.seed] } - 1")


def test_the_best_seed_is_kept_and_one_that_finds_nothing_is_skipped():
    result = fmssim.run(scenario_of(TWO_WAYS), solver=by_seed, seeds=4)
    assert (result.makespan, result.seed, result.status) == (4, 3, "optimal")
    assert result.seed_values == {2: 6, 3: 4, 4: 9}


def test_no_plan_from_any_seed_is_an_error():
    with pytest.raises(fmssim.NoScheduleError, match="none this time"):
        fmssim.run(scenario_of(TWO_WAYS), solver=by_seed)


def test_the_gap_is_measured_from_the_bound():
    result = fmssim.execute(scenario_of(TWO_WAYS), plan_of("a 1 m2 - 1"))
    assert (result.lower_bound, result.gap, result.status) == (4, 0.5, "feasible")


def test_a_saved_plans_bound_is_not_taken_for_another_setting():
    plan = fmssim.solve(scenario_of(TWO_WAYS, transport={"travel": 5}), solver="rule")
    result = fmssim.execute(scenario_of(TWO_WAYS), plan)
    assert (result.planned_makespan, result.makespan, result.lower_bound) == (9, 4, 4)


def test_a_stochastic_run_is_never_called_optimal():
    result = fmssim.run(scenario_of(TWO_WAYS, variation=VARIES), solver="rule")
    assert (result.planned_makespan, result.gap, result.status) == (4, None, "feasible")


def test_a_result_keeps_the_warnings_of_the_plan_that_was_given():
    scenario = scenario_of(TWO_WAYS)
    plan = replace(plan_of("a 1 m2 - 1"), warnings=("plan.csv: a column was ignored",))
    assert fmssim.execute(scenario, plan).plan.warnings == plan.warnings
    improved = fmssim.run(scenario, start=plan, solver="rule")
    assert (improved.makespan, improved.plan.warnings) == (4, plan.warnings)


def test_a_users_vehicle_rule_serves_every_replication():
    def last_call(calls, vehicles, now):
        return calls[-1], vehicles[0]

    scenario = scenario_of("a 1 m1 - 9; b 1 m2 - 1", transport={"travel": 1, "part_agvs": 1})
    plan = listed_plan(scenario)
    result = fmssim.execute(scenario, plan, vehicle_rule=last_call, replications=2, workers=1)
    assert fmssim.execute(scenario, plan).makespan == 10
    assert result.makespan == result.replications.makespan.mean == 12


def test_ctrl_c_keeps_the_replications_that_are_done():
    def interrupt(now):
        if now.stage == REPLICATING and now.fraction >= 0.05:
            signal.raise_signal(signal.SIGINT)

    scenario = paper_example(variation=VARIES)
    result = fmssim.run(scenario, solver="rule", replications=100, workers=1, progress=interrupt)
    assert result.replications.count == 5


@pytest.mark.parametrize("bad", [{"seeds": 0}, {"seed": -1}, {"replications": 1}, {"workers": 0}])
def test_a_bad_count_is_refused_by_name(bad):
    with pytest.raises(fmssim.InputError, match=next(iter(bad))):
        fmssim.run(paper_example(), solver=by_seed, **bad)
