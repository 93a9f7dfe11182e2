from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from fmssim.model.errors import InputError
from fmssim.planning.exact.milp.size import slot_length
from fmssim.planning.solve import solve
from tests.brute_force import optimum
from tests.builders import listed_plan, paper_example, scenario_of
from tests.exact_models import proved_optimum, solver_module, task_for, updates_of


def test_nothing_beats_14_on_the_papers_example():
    scenario = paper_example()
    assert proved_optimum("milp", scenario, solve(scenario, solver="rule")) == 14


@pytest.mark.parametrize(("pauses", "best"), [(False, 13), (True, 9)])
def test_maintenance_blocks_or_pauses_work(pauses, best):
    window = {"start": 4, "duration": 3, "pauses": pauses}
    assert proved_optimum("milp", scenario_of("p1 1 m1 - 6", maintenance=[window])) == best


def test_an_operation_of_zero_length_cannot_lie_inside_another():
    scenario = scenario_of("p1 1 m1 - 6; p2 1 m2 - 3; p2 2 m1 - 0; p2 3 m2 - 3")
    assert proved_optimum("milp", scenario) == 9


def test_slots_are_as_long_as_the_times_allow():
    scenario = scenario_of("p1 1 m1 l1 3000000; p2 1 m2 l1 4500000")
    assert slot_length(task_for(scenario)) == 1_500_000
    assert proved_optimum("milp", scenario) == 7_500_000


def test_parts_and_tools_can_both_be_kept_in_place():
    """If only the parts stayed the optimum would be 4, and if only the tool did, 6."""
    rows = "p1 1 m1 l1 1; p1 1 m2 l1 9; p2 1 m1 l1 4; p2 1 m2 l1 1"
    rows += "; p3 1 m1 - 1; p3 1 m2 - 9; p3 2 m1 - 2; p3 2 m2 - 1"
    no_tool_agv = {"tool_travel": 2, "tool_agvs": 0, "tools_preloaded": True}
    scenario = scenario_of(rows, policy="tool-movement", transport=no_tool_agv)
    assert proved_optimum("milp", scenario) == optimum(scenario) == 8
    assert solve(scenario, solver="milp", iterations=0).search.solver == "milp"


@pytest.mark.parametrize("with_start", [False, True])
def test_a_model_that_highs_rejects_proves_nothing(monkeypatch, with_start):
    def too_large_coefficients(x):
        return [LinearConstraint(np.full((1, x.makespan + 1), 1e30), ub=1)]

    monkeypatch.setattr(solver_module("milp"), "constraints_of", too_large_coefficients)
    scenario = paper_example()
    with pytest.raises(RuntimeError, match=r"HiGHS could not solve the model: .*Model error"):
        updates_of("milp", task_for(scenario, listed_plan(scenario) if with_start else None))


def test_reaching_the_node_limit_is_neither_a_failure_nor_a_proof(monkeypatch):
    """Small shops are solved at the root node, so HiGHS gets a market split problem instead."""
    weights = np.random.default_rng(1).integers(100, size=(4, 30))
    half = weights.sum(axis=1) // 2
    stopped = milp(
        np.zeros(30),
        integrality=1,
        bounds=(0, 1),
        constraints=LinearConstraint(weights, half, half),
        options={"node_limit": 1},
    )
    monkeypatch.setattr(solver_module("milp"), "milp", lambda *args, **options: stopped)
    assert updates_of("milp", task_for(scenario_of("p1 1 m1 - 6")))[-1].bound == 0


def test_a_search_that_runs_out_of_time_claims_no_more_than_the_optimum():
    scenario = paper_example()
    task = replace(task_for(scenario, listed_plan(scenario)), seconds=0)
    assert task.start.value > 14
    assert updates_of("milp", task)[-1].bound <= 14


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"transport": {"travel": 1}}, "part transport, tool transport .set by transport.travel"),
        ({"transport": {"handling": 1}}, "part transport, .* .set by transport.handling"),
        ({"setup": {"part_load": 1}}, "part loading .set by setup.part_load"),
        ({"tools": {"l1": {"change": 2}}}, "tool changes .set by tools.l1.change"),
        ({"tools": {"l1": {"copies": 2}}}, "tool copies .set by tools.l1.copies"),
        ({"parts": {"p2": {"release": 3}}}, "release dates .set by parts.p2.release"),
        ({"pallets": 2}, "the limit on pallets .set by pallets"),
        ({"objective": "flow-time"}, "the objective flow-time .set by objective"),
        ({"objective": "tardiness"}, "the objective tardiness .set by objective"),
    ],
)
def test_other_settings_are_refused_by_name(settings, named):
    with pytest.raises(InputError, match=f"milp does not support {named}.; use --solver cpsat"):
        solve(paper_example(**settings), solver="milp")


def test_settings_that_change_no_schedule_are_accepted():
    idle = {"transport": {"part_agvs": 1}, "pallets": 3, "parts": {"p1": {"due": 5}}}
    assert solve(paper_example(**idle), solver="milp", iterations=0).search.solver == "milp"
