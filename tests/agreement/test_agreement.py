"""The rules are written three times: in the decoder, the simulation and the verifier.

These tests hold the three equal. After changing a rule, run them with AGREEMENT_EXAMPLES=10000.
"""

import os
import subprocess
import sys
from contextlib import suppress
from itertools import product
from pathlib import Path

import pytest

from fmssim.analysis import totals
from fmssim.formats import generate
from fmssim.model.errors import NoScheduleError
from fmssim.model.plan import OPTIONAL_COLUMNS, Plan
from fmssim.model.plan.order import order_of
from fmssim.model.plan.precedence import CircularPlanError, DeadlockError
from fmssim.model.plan.steps import TRIP_COLUMNS, Step
from fmssim.model.scenario.features import KEPT_WHEN_IDEAL, SIMULATION_ONLY, Feature
from fmssim.planning import solve
from fmssim.simulation import simulate
from tests.agreement.assertions import (
    assert_decoder_agrees,
    assert_follows_rows,
    assert_uses_planned_options,
    assert_verifies,
)
from tests.agreement.examples import ALL_FEATURES, run_examples
from tests.compiling import AGVS, CHANGEOVERS, MAGAZINES, OPERATOR
from tests.floor_examples import each_example
from tests.random_cases import (
    AROUND_THE_FLOOR,
    AROUND_TOOLS,
    CONTROLS,
    full_plan,
    open_plan,
    random_floor_scenario,
    random_scenario,
    random_settings,
    random_tooled_scenario,
)
from tests.random_tooling import with_some_copies_open

PLANNED_FEATURES = ALL_FEATURES - SIMULATION_ONLY
STAYING = {Feature.PARTS_STAY, Feature.TOOLS_STAY}


def runnable_full_plan(rng, shop):
    """A full plan with as many reordered trips as can be found without a circle."""
    for share in (0.5, 0.3, 0.1):
        plan = full_plan(rng, shop, reorder_trips=share)
        with suppress(CircularPlanError):
            if not order_of(shop, plan).notes:  # a circle through places leaves them open
                return plan
    return full_plan(rng, shop)


def without_unneeded_trips(shop, plan):
    """The plan as a solver gives it, with a vehicle only for the trips that are made."""
    order = order_of(shop, plan)
    rows, needed = list(order.choices.rows), set(order.steps)
    for i, (kind, column) in product(range(len(rows)), TRIP_COLUMNS.items()):
        if Step(kind, i) not in needed:
            rows[i] = rows[i]._replace(**{column: None, column.replace("trip", "vehicle"): None})
    return Plan(tuple(rows))


def assert_runs(rng, scenario, plan, **options):
    schedule = simulate(scenario, plan, seed=rng.randrange(100), **options)
    assert_uses_planned_options(plan, schedule)
    assert_verifies(scenario, schedule)


def assert_runs_if_there_is_room(rng, scenario, plan, **options):
    """For a plan that was made for another shop. Only without a store may it be refused."""
    try:
        assert_runs(rng, scenario, plan, **options)
    except DeadlockError:
        assert Feature.PLACES in scenario.features and Feature.STORE not in scenario.features


def solved(rng, scenario, **options):
    """A plan, or None if the solver proves that there is no schedule."""
    try:
        return solve(scenario, seed=rng.randrange(100), iterations=1, workers=1, **options)
    except NoScheduleError as error:
        if not error.proved:
            raise
        causes = {*STAYING, Feature.MAGAZINES, Feature.TOOL_LIFE}
        assert scenario.features & causes, "nothing else rules out a schedule in these examples"
        return None


def test_every_simulation_of_an_open_plan_verifies():
    def open_plan_verifies(rng, features):
        scenario = random_scenario(rng, features)
        assert_runs(rng, scenario, open_plan(rng, scenario.shop))
        return scenario

    run_examples(open_plan_verifies, 500, ALL_FEATURES)


def test_a_full_plan_is_followed_row_by_row_also_with_stochastic_times():
    def rows_are_followed(rng, features):
        scenario = random_scenario(rng, features)
        plan = runnable_full_plan(rng, scenario.shop)
        schedule = simulate(scenario, plan, seed=rng.randrange(100))
        assert_follows_rows(scenario.shop, plan, schedule)
        assert_verifies(scenario, schedule)
        return scenario

    run_examples(rows_are_followed, 400, ALL_FEATURES - {Feature.CONTROL})


def test_on_a_full_plan_simulation_equals_decoder():
    def full_plan_agrees(rng, features):
        scenario = random_scenario(rng, features)
        assert_decoder_agrees(scenario, runnable_full_plan(rng, scenario.shop))
        return scenario

    run_examples(full_plan_agrees, 550, PLANNED_FEATURES)


def test_where_magazines_fill_up_and_tools_wear_out_simulation_equals_decoder():
    def tooled_plan_agrees(rng, features):
        scenario = random_tooled_scenario(rng, features)
        plan = runnable_full_plan(rng, scenario.shop)
        assert_follows_rows(scenario.shop, plan, assert_decoder_agrees(scenario, plan))
        return scenario

    run_examples(tooled_plan_agrees, 200, AROUND_TOOLS)


def test_kits_with_named_and_open_copies_run_to_the_end_under_any_control():
    def partly_open_plan_verifies(rng, features):
        scenario = random_tooled_scenario(rng, features)
        plan = full_plan(rng, scenario.shop)
        plan = Plan(tuple(with_some_copies_open(rng, row) for row in plan.assignments))
        plan = plan.opened(rng.choice(["copy", "tool_vehicle", "tool_trip", "pallet"]))
        assert_runs(rng, scenario.changed(rng.choice([{}, *CONTROLS])), plan)
        return scenario

    disturbances = {Feature.VARIATION, Feature.BREAKDOWNS, Feature.MAINTENANCE}
    run_examples(partly_open_plan_verifies, 200, AROUND_TOOLS | disturbances)


def test_on_a_crowded_floor_simulation_equals_decoder():
    def crowded_plan_agrees(rng, features):
        scenario = random_floor_scenario(rng, features)
        plan = runnable_full_plan(rng, scenario.shop)
        assert_follows_rows(scenario.shop, plan, assert_decoder_agrees(scenario, plan))
        return scenario

    run_examples(crowded_plan_agrees, 100, AROUND_THE_FLOOR)


def test_on_a_crowded_floor_a_partly_open_plan_runs_to_the_end_under_any_control():
    def any_vehicle(calls, vehicles, now):
        return calls[-1], vehicles[-1]

    def crowded_plan_verifies(rng, features):
        scenario = random_floor_scenario(rng, features)
        plan = runnable_full_plan(rng, scenario.shop)
        plan = plan.opened(*rng.sample(OPTIONAL_COLUMNS, rng.choice([1, 4, 8])))
        rows = [r._replace(operator=None) if rng.random() < 0.2 else r for r in plan.assignments]
        rule = rng.choice([None, None, None, any_vehicle])
        assert_runs_if_there_is_room(rng, scenario, Plan(tuple(rows)), vehicle_rule=rule)
        return scenario

    run_examples(crowded_plan_verifies, 150, AROUND_THE_FLOOR | SIMULATION_ONLY)


@each_example
def test_the_planner_finds_the_makespan_of_a_worked_example_of_the_floor(example):
    plan = solve(example.scenario, iterations=3, workers=1)
    assert assert_decoder_agrees(example.scenario, plan).makespan == example.makespan


def test_under_the_papers_assumptions_simulation_equals_decoder_on_an_open_plan():
    def open_plan_agrees(rng, features):
        scenario = random_scenario(rng, features)
        assert_decoder_agrees(scenario, open_plan(rng, scenario.shop))
        return scenario

    run_examples(open_plan_agrees, 150, KEPT_WHEN_IDEAL, in_pairs=False)


def test_a_full_plan_runs_with_other_resources_and_any_control():
    def other_settings_verify(rng, features):
        scenario = random_scenario(rng, features)
        plan = without_unneeded_trips(scenario.shop, runnable_full_plan(rng, scenario.shop))
        changed = [feature for feature in Feature if feature in features and rng.random() < 0.5]
        other = scenario.changed(random_settings(rng, scenario, changed))
        if Feature.UNLIMITED_COPIES in scenario.features:
            # Such a plan does not say how many copies its order of trips needs.
            plan = plan.opened(*TRIP_COLUMNS.values())
        if Feature.FIXTURES in changed:  # nor does a plan say which kinds of fixture it numbers
            plan = plan.opened("fixture")
        assert_runs_if_there_is_room(rng, other, plan)
        return other

    run_examples(
        other_settings_verify, 200, ALL_FEATURES - STAYING - {Feature.INITIAL_STATE}, in_pairs=False
    )


@pytest.mark.parametrize("solver", ["rule", "memetic"])
def test_a_solvers_plan_replays_to_its_planned_times(solver):
    def solvers_plan_replays(rng, features):
        scenario = random_scenario(rng, features, solvable=rng.random() < 0.8)
        plan = solved(rng, scenario, solver=solver)
        if plan is None:
            return None
        schedule = assert_decoder_agrees(scenario, plan)
        replayed = schedule.makespan, totals(scenario, schedule)["value"]
        assert replayed == (plan.search.makespan, plan.search.value)
        assert_runs(rng, scenario.changed(random_settings(rng, scenario, SIMULATION_ONLY)), plan)
        return scenario

    run_examples(solvers_plan_replays, 120, PLANNED_FEATURES, in_pairs=False)


@pytest.mark.parametrize(
    "options", [{"solver": "ea"}, {"solver": "rule", "assume_ideal": True}], ids=["ea", "ideal"]
)
def test_a_plan_made_under_the_papers_assumptions_runs_under_every_control(options):
    def ideal_plan_runs(rng, features):
        scenario = random_scenario(rng, features)
        plan = solved(rng, scenario, **options)
        assert plan is not None, "these examples all have a schedule"
        makespan = assert_decoder_agrees(scenario.ideal(), plan).makespan
        # Such a plan cannot name its copies, and the initial state makes those differ.
        open_copies = scenario.shop.tools_stay and not any(row.copy for row in plan.assignments)
        if not (open_copies and scenario.initial_state.units):
            assert makespan == plan.search.makespan
        for control in CONTROLS:
            assert_runs_if_there_is_room(rng, scenario.changed(control), plan)
        return scenario

    refused = {Feature.INITIAL_STATE} if options["solver"] == "ea" else set()
    run_examples(ideal_plan_runs, 60, ALL_FEATURES - {Feature.CONTROL} - refused, in_pairs=False)


@pytest.mark.parametrize("changes", [{}, AGVS | MAGAZINES | OPERATOR | CHANGEOVERS])
def test_a_longer_search_replays_to_its_planned_times(changes):
    scenario = generate("p(8)o(4)m(3)l(4)").changed(changes)
    plan = solve(scenario, iterations=8)
    assert assert_decoder_agrees(scenario, plan).makespan == plan.search.makespan


def test_the_three_also_agree_without_the_index_checks_that_the_tests_switch_on():
    """Users run the unchecked build. Without its conftest.py, pytest does too.

    Each type of problem must be compiled again, so all are decoded, but only one is searched.
    """
    environment = {
        name: value
        for name, value in os.environ.items()
        if name not in ("NUMBA_BOUNDSCHECK", "NUMBA_OPT")
    }
    tests = "on_a_full_plan_simulation or (a_longer_search and changes0)"
    command = [sys.executable, "-m", "pytest", "-q", "--noconftest", __file__, "-k", tests]
    done = subprocess.run(
        [*command, "-p", "no:cacheprovider"],
        cwd=Path(__file__).parents[2],
        env={"AGREEMENT_EXAMPLES": "80"} | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and "2 passed" in done.stdout, done.stdout + done.stderr
