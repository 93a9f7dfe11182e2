"""Plans that pass between settings of changeovers, operators, fixtures and places."""

import random

import pytest

from fmssim import simulate
from fmssim.experiments.fixed_units import with_fixed_units
from fmssim.experiments.plan_transfer import renumbered
from fmssim.experiments.trial import Budget, Trial
from fmssim.model.errors import FmssimError
from tests.builders import listed_plan, plan_of, scenario_of
from tests.floor_examples import EXAMPLES, each_example
from tests.random_cases import AROUND_THE_FLOOR, open_plan, random_floor_scenario


def looser_values(scenario, plan):
    settings, shop = scenario.settings, scenario.shop
    yield {"setup.changeover_scale": 0}
    for number, group in enumerate(settings.operators):
        yield {f"operators.{number}.count": group.count + 1}
    for name, count in settings.fixtures.items():
        if count != "unlimited":
            yield from ({f"fixtures.{name}": more} for more in (count + 1, "unlimited"))
    if shop.places:
        yield {"buffers.store": True}
        for machine, capacity in shop.places.capacity.items():
            more = {f"machines.{shop.machine_groups[machine]}.places": capacity}
            # Where no machine is ever full there is no store, which may have saved a vehicle time.
            if "store" not in plan.columns or scenario.changed(more).shop.places:
                yield more


def is_never_worse_when_looser(seed):
    """Checks one random cell. False if its random plan cannot run."""
    rng = random.Random(seed)
    scenario = random_floor_scenario(rng, AROUND_THE_FLOOR)
    try:
        plan = open_plan(rng, scenario.shop)
        schedule = simulate(scenario, plan)
    except FmssimError:
        return False
    fixed = with_fixed_units(scenario, plan, schedule)
    again = simulate(scenario, fixed)
    assert again.makespan <= schedule.makespan
    if not scenario.shop.places:
        assert set(again.operation_records) == set(schedule.operation_records)
    for values in looser_values(scenario, fixed):
        looser = scenario.changed(values)
        passed = renumbered(fixed, scenario.settings, looser.settings)
        assert simulate(looser, passed).makespan <= again.makespan, values
    return True


def test_a_plan_with_fixed_units_is_never_worse_with_more_of_anything():
    assert sum(map(is_never_worse_when_looser, range(40))) > 20


@each_example
def test_the_worked_examples_keep_their_makespans_with_fixed_units(example):
    scenario, plan, makespan = example
    assert Trial(scenario, 1, candidates=(plan,)).run().makespan == makespan


def test_a_visit_to_the_store_is_named():
    scenario, plan, _ = EXAMPLES["swap by the store"]
    fixed = with_fixed_units(scenario, plan, simulate(scenario, plan))
    assert [row.store for row in fixed.assignments].count(1) == 1
    assert {row.place for row in fixed.assignments} == {1}


@pytest.mark.parametrize(
    ("counts", "operators"), [((2, 1), [1, 3]), ((1, 2), [1, 2]), ((0, 2), [None, None])]
)
def test_operators_keep_their_group_when_counts_change(counts, operators):
    rows = "p1 1 m1 - 1; p2 1 m2 - 2"
    source, target = (
        scenario_of(rows, operators=[{"count": n} for n in own]).settings
        for own in ((1, 1), counts)
    )
    plan = renumbered(plan_of(rows, operator=[1, 2]), source, target)
    assert [row.operator for row in plan.assignments] == operators


def test_a_candidate_that_would_deadlock_is_passed_over():
    tight, deadlocking = EXAMPLES["no swap"].scenario, EXAMPLES["swap with a place"].plan
    safe = listed_plan(tight)
    assert "deadlock" in Trial(tight, 1, candidates=(deadlocking,)).run().reason
    assert Trial(tight, 1, candidates=(deadlocking, safe)).run().makespan == 12
    searched = Trial(tight, 1, candidates=(deadlocking,), budget=Budget(None, 1, lambda _: safe))
    assert (searched.run().makespan, searched.run().status) == (12, "")
