"""Planning with changeovers, operators, fixtures and places."""

import random

import numpy as np
import pytest

from fmssim.analysis import verify
from fmssim.model.errors import NoScheduleError
from fmssim.model.plan import Plan
from fmssim.model.plan.precedence import DeadlockError
from fmssim.model.scenario.features import SIMULATION_ONLY, TOOLING_FEATURES, Feature
from fmssim.planning import planned_makespan, solve
from fmssim.planning.construction.dispatch import GENERAL_RULES
from fmssim.planning.decoding.decoder import DECODED, try_genes, value_of
from fmssim.planning.decoding.genes import new_genes, with_trips
from fmssim.planning.decoding.genes_to_plan import plan_of
from fmssim.planning.decoding.layout import problem_of
from fmssim.planning.decoding.problem import OperationRow
from fmssim.simulation import simulate
from tests import builders
from tests.builders import listed_plan, scenario_of
from tests.random_cases import random_floor_scenario

WITHOUT_TOOLING = DECODED - TOOLING_FEATURES - SIMULATION_ONLY - {Feature.INITIAL_STATE}
NO_ROOM = {"places": 0, "store": False}
CROSSING = "a 1 m1 - 3; a 2 m2 - 3; b 1 m2 - 3; b 2 m1 - 3"


def listed(scenario, operations):
    """The problem, and genes with these operations in turn, each right behind its trip."""
    problem = problem_of(scenario.shop, scenario.shop.option_time >= 0)
    order = with_trips(problem, problem.operations[OperationRow.step][operations].astype(np.int64))
    option = np.arange(len(operations))
    return problem, new_genes(problem, order, option, 0 * option)


def test_without_a_store_a_trip_to_a_full_machine_is_refused():
    scenario = scenario_of(CROSSING, buffers=NO_ROOM)
    assert try_genes(*listed(scenario, [0, 2, 1, 3])) is None
    assert value_of(*listed(scenario, [0, 1, 2, 3])) == 12


def test_at_a_full_machine_the_decoder_sends_a_finished_part_to_the_store():
    scenario = scenario_of(CROSSING, buffers={"places": 0}, transport={"travel": 1})
    problem, genes = listed(scenario, [0, 2, 1, 3])
    plan = plan_of(scenario.shop, problem, genes)
    assert [row[:2] for row in plan.assignments if row.store] == [("b", "1")]
    assert value_of(problem, genes) == simulate(scenario, plan).makespan == 9


def test_a_changeover_goes_into_an_operators_idle_time():
    """The operator loads b from 10 to 11, and is idle before that. So c can follow at once."""
    scenario = scenario_of(
        "b 1 m1 - 1; c 1 m2 - 1",
        parts={"b": {"release": 10}, "c": {"release": 10}},
        setup={"part_load": 1},
        machines={"m2": {"changeover": {"families": ["c"], "times": [[0]], "first": [6]}}},
        operators=[{"count": 1}],
    )
    problem, genes = listed(scenario, [0, 1])
    schedule = simulate(scenario, plan_of(scenario.shop, problem, genes))
    assert value_of(problem, genes) == schedule.makespan == 13
    assert schedule.operation_records[1].changeover_start == 0


def test_open_work_goes_to_the_operator_who_would_finish_first():
    early_shift = {"count": 1, "duration": 3, "every": 20}
    scenario = scenario_of(
        "a 1 m1 - 1", setup={"part_load": 4}, operators=[early_shift, {"count": 1, "start": 5}]
    )
    plan = solve(scenario, solver="rule")
    assert (plan.assignments[0].operator, plan.search.makespan) == (2, 10)


def test_work_that_no_operator_is_left_for_is_named():
    scenario = scenario_of(
        "a 1 m1 - 1; a 2 m2 - 1", setup={"part_load": 2}, operators=[{"duration": 4}]
    )
    with pytest.raises(NoScheduleError, match=r"a operation 2 is ready at 3 .* for an operator"):
        plan_of(scenario.shop, *listed(scenario, [0, 1]))


@pytest.mark.parametrize("seed", range(60))
def test_rules_and_search_make_plans_that_replay_and_never_deadlock(seed):
    scenario = random_floor_scenario(random.Random(seed), WITHOUT_TOOLING)
    if seed % 2:
        scenario = scenario.changed({"buffers": NO_ROOM})
    try:
        rule = {"rule": GENERAL_RULES[seed // 2 % len(GENERAL_RULES)]}
        plans = [solve(scenario, solver="rule", parameters=rule)]
    except NoScheduleError as error:
        assert error.proved
        return
    plans.append(solve(scenario, iterations=3, workers=1, start=plans[0]))
    assert plans[1].search.value <= plans[0].search.value
    for plan in plans:
        schedule = simulate(scenario, plan)
        assert (schedule.makespan, schedule.notes) == (plan.search.makespan, ())
        assert verify(scenario, schedule) == []


@pytest.mark.parametrize("how", [{"solver": "ea"}, {"assume_ideal": True}])
def test_a_plan_for_the_ideal_shop_is_put_into_an_order_that_cannot_deadlock(how):
    scenario = scenario_of(CROSSING, buffers=NO_ROOM)
    with pytest.raises(DeadlockError):
        simulate(scenario, solve(scenario.ideal(), solver="rule"))
    assert simulate(scenario, solve(scenario, iterations=3, **how)).makespan == 12


def test_a_start_keeps_a_visit_to_the_store_that_the_search_would_not_make():
    """The way from m1 to m2 is shorter through LU."""
    travel = {"stations": ["LU", "m1", "m2"], "times": [[0, 1, 1], [1, 0, 9], [1, 9, 0]]}
    scenario = scenario_of(
        "a 1 m1 - 1; a 2 m2 - 1; b 1 m2 - 1", buffers={"places": 0}, transport={"travel": travel}
    )
    rows = builders.plan_of("a 1 m1 - 0; b 1 m2 - 1; a 2 m2 - 2").assignments
    start = Plan((rows[0]._replace(store=1), *rows[1:]))
    assert solve(scenario, solver="rule", start=start).search.makespan == 5


def test_a_plan_that_names_no_operator_is_taken_as_made_without_them():
    scenario = scenario_of("a 1 m1 - 5; b 1 m2 - 5", setup={"part_load": 2}, operators=[{}])
    assert planned_makespan(scenario, listed_plan(scenario)) == 5
    assert planned_makespan(scenario, solve(scenario, solver="rule")) == 9
