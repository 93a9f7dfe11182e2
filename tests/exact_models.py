"""Running the exact models in the test's own process, without the quick lower bound."""

import math
from importlib import import_module
from importlib.util import find_spec

import pytest

from fmssim.analysis import totals, verify
from fmssim.planning.exact.task import StartingPlan, Task
from fmssim.planning.exact.timing import horizon_of
from fmssim.planning.feasibility import usable_options
from fmssim.simulation import simulate

needs_ortools = pytest.mark.skipif(not find_spec("ortools"), reason="OR-Tools is not installed")
both_solvers = pytest.mark.parametrize(
    "solver", ["milp", pytest.param("cpsat", marks=needs_ortools)]
)


def solver_module(solver):
    return import_module(f"fmssim.planning.exact.{solver}.solver")


def task_for(scenario, plan=None):
    """A model's task, with or without a starting plan."""
    shop, start = scenario.shop, None
    if plan:
        records = simulate(scenario, plan).operation_records
        began = {(record.part, record.operation): record.setup_start for record in records}
        setup_starts = [began[key] for key in shop.operation_index]
        start = StartingPlan(plan, verified_value(scenario, plan), setup_starts)
    usable = usable_options(shop)
    return Task(shop, usable, horizon_of(shop, usable, start), start)


def updates_of(solver, task):
    """Everything that the named solver reports for a task."""
    updates = []
    solver_module(solver).solve_model(task, updates.append)
    return updates


def verified_value(scenario, plan):
    """A plan's objective in whole units. It must simulate without notes and pass the verifier."""
    schedule = simulate(scenario, plan)
    assert not verify(scenario, schedule)
    assert not schedule.notes
    return round(totals(scenario, schedule)["value"] * scenario.shop.value_resolution)


def proved_optimum(solver, scenario, plan=None):
    """The optimum in whole units, or None. Every plan and bound reported is checked."""
    updates = updates_of(solver, task_for(scenario, plan))
    values = [verified_value(scenario, plan)] if plan else []
    for update in updates:
        if update.plan:
            values.append(verified_value(scenario, update.plan))
            assert values[-1] <= update.value
    if not values:
        assert updates[-1].bound == math.inf
        return None
    assert updates[-1].bound == max(update.bound for update in updates) == min(values)
    return min(values)
