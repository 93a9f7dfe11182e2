from dataclasses import replace
from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest
import scipy.optimize
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario.initial_state import Availability, InitialState
from fmssim.planning.bounds import (
    assignment,
    heads_and_tails,
    lower_bound_ticks,
    multipliers,
    sequencing,
)
from fmssim.planning.bounds.parallel_machines import JobSet, last_completion
from fmssim.planning.solve import solve
from tests.brute_force import optimum
from tests.builders import paper_example, scenario_of
from tests.strategies import FEATURES, scenarios

APART = "p1 1 m1 - 5; p2 1 m2 - 5"
ONE_TOOL = "p1 1 m1 l1 5; p2 1 m2 l1 5"
FLOW = "p1 1 m1 - 3; p1 2 m2 - 3; p2 1 m1 - 3; p2 2 m2 - 3"
QUEUE = "p1 1 m1 - 4; p2 1 m1 - 2; p3 1 m1 - 3"
WINDOW = {"start": 4, "duration": 3}
DETOUR = {"stations": ["LU", "m1", "m2"], "times": [[0, 1, 9], [1, 0, 1], [9, 1, 0]]}


@pytest.mark.parametrize(
    ("rows", "changes", "value"),
    [
        (ONE_TOOL, {}, 10),
        (ONE_TOOL, {"tools": {"l1": {"copies": 2}}}, 5),
        ("p1 1 m1 - 5", {"transport": {"travel": 4, "return_parts": True}}, 13),
        ("p1 1 m1 - 5", {"transport": {"travel": 4, "handling": 1}}, 11),
        (APART, {"transport": {"travel": 4, "part_agvs": 1}}, 17),
        (APART, {"transport": {"travel": 4, "part_agvs": 2}}, 9),
        ("p1 1 m1 l1 5; p2 1 m2 l2 5", {"transport": {"travel": 4, "tool_agvs": 1}}, 17),
        ("p1 1 m1 l1 3; p1 2 m1 l2 3", {"setup": {"tool_change": 2}}, 10),
        ("p1 1 m1 l1 3; p1 2 m1 l1 3", {"setup": {"tool_change": 2}}, 8),
        ("p1 1 m1 - 3; p1 2 m1 - 3; p1 2 m2 - 2", {"setup": {"part_load": 2}}, 8),
        ("p1 1 m1 - 6", {"maintenance": [WINDOW]}, 13),
        ("p1 1 m1 - 6", {"maintenance": [WINDOW | {"pauses": True}]}, 9),
        (QUEUE, {"maintenance": [WINDOW]}, 12),
        (
            "p1 1 m1 l1 3; p1 2 m1 l2 3; p1 3 m1 l1 3; p2 1 m2 - 1",
            {"setup": {"tool_change": 2}},
            15,
        ),
        (FLOW, {}, 9),
        (FLOW, {"pallets": 1}, 12),
        ("p1 1 m1 - 5; p1 1 m2 - 5", {"parts": {"p1": {"quantity": 3}}}, 10),
        ("p1 1 m1 - 1; p1 1 m2 - 4; p1 2 m1 - 4; p1 2 m2 - 1", {"policy": "tool-movement"}, 5),
        ("p1 1 m1 l1 0; p1 2 m2 l1 5", {"transport": {"travel": DETOUR}}, 7),
        (QUEUE, {"objective": "flow-time"}, 16),
        (QUEUE, {"objective": "tardiness", "parts": {f"p{n}": {"due": 4} for n in (1, 2, 3)}}, 6),
        (QUEUE, {"parts": {"p1": {"release": 10}}}, 14),
    ],
)
def test_bound_and_brute_force_meet_on_worked_examples(rows, changes, value):
    scenario = scenario_of(rows, **changes)
    assert optimum(scenario) == value
    assert lower_bound_ticks(scenario.shop) == value


@pytest.mark.parametrize(
    ("changes", "value"),
    [
        ({}, 14),
        ({"policy": "part-movement"}, 19),
        ({"policy": "tool-movement"}, 20),
        ({"travel": 1}, 17),
        ({"travel": 2}, 19),
    ],
)
def test_bound_proves_optima_of_the_papers_example(changes, value):
    assert lower_bound_ticks(paper_example().changed(changes).shop) == value


def test_loads_are_weighted_by_speed():
    # The fast machine does 30 parts while the slow one does 10.
    scenario = scenario_of("p1 1 m1 - 1; p1 1 m2 - 3", parts={"p1": {"quantity": 40}})
    assert lower_bound_ticks(scenario.shop) == 30


def test_ascent_comes_close_to_the_linear_program():
    quantity = 4 * multipliers.MAX_LP_OPERATIONS
    scenario = scenario_of("p1 1 m1 - 1; p1 1 m2 - 3", parts={"p1": {"quantity": quantity}})
    assert 0.99 <= lower_bound_ticks(scenario.shop) / (0.75 * quantity) <= 1


def test_huge_times_stay_exact():
    rows = "p1 1 m1 - 999999999.999; p1 1 m2 - 999999999.999"
    scenario = scenario_of(rows, parts={"p1": {"quantity": 400}})
    assert lower_bound_ticks(scenario.shop) == 200 * 999_999_999_999


def test_travel_is_ignored_if_there_are_too_many_moves(monkeypatch):
    shop = scenario_of("p1 1 m1 - 3; p1 2 m2 - 3", transport={"travel": 2}).shop
    assert lower_bound_ticks(shop) == 10
    monkeypatch.setattr(heads_and_tails, "MAX_MOVES", 0)
    assert lower_bound_ticks(shop) == 8


def test_an_operation_that_misses_the_only_long_gap_is_named():
    window = {"start": 8, "duration": 1, "every": 4}
    with pytest.raises(NoScheduleError, match="p1 operation 2 can start") as raised:
        lower_bound_ticks(scenario_of("p1 1 m1 - 5; p1 2 m1 - 5", maintenance=[window]).shop)
    assert raised.value.proved


@given(st.lists(st.tuples(*[st.integers(0, 9)] * 3), min_size=1, max_size=6), st.integers(1, 3))
def test_preemptive_bound_is_the_worst_subset(jobs, units):
    head, work, tail = np.array(jobs).T
    subsets = [list(s) for n in range(len(jobs)) for s in combinations(range(len(jobs)), n + 1)]
    worst = max(head[s].min() - (-work[s].sum() // units) + tail[s].min() for s in subsets)
    assert last_completion(JobSet(head, head, work, tail, units, divisible=True)) == worst


@settings(max_examples=100)
@given(scenarios((*FEATURES, "policy"), parts=3, operations=2))
def test_bound_never_exceeds_brute_force(scenario):
    assume(len(scenario.shop.operations) <= 4)
    best = optimum(scenario)
    assume(best is not None)
    assert lower_bound_ticks(scenario.shop) <= best
    with patch.object(assignment, "MAX_NODES", 2), patch.object(sequencing, "MAX_CHILDREN", 25):
        assert lower_bound_ticks(scenario.shop) <= best


@settings(max_examples=50)
@given(scenarios(parts=6, operations=4))
def test_bound_never_exceeds_a_plan_for_a_larger_shop(scenario):
    search = solve(scenario, solver="rule").search
    assert scenario.shop.value(lower_bound_ticks(scenario.shop)) <= search.value


def test_a_failure_of_the_lp_solver_only_weakens_the_bound(monkeypatch):
    shop = scenario_of("p1 1 m1 - 1; p1 1 m2 - 3", parts={"p1": {"quantity": 80}}).shop
    assert lower_bound_ticks(shop) == 60
    rejected = scipy.optimize.OptimizeResult(success=False, status=2)
    monkeypatch.setattr(scipy.optimize, "linprog", lambda *args, **options: rejected)
    assert lower_bound_ticks(shop) == 40


def test_only_usable_options_count():
    shop = scenario_of("p1 1 m1 - 1; p1 1 m2 - 3").shop
    assert lower_bound_ticks(shop, np.array([False, True])) == 3


def test_a_part_that_starts_at_its_machine_is_not_charged_a_trip():
    scenario = scenario_of("p1 1 m1 - 5", transport={"travel": 4})
    at_machine = replace(scenario, initial_state=InitialState({"p1": Availability(0, "m1")}))
    assert lower_bound_ticks(scenario.shop) == 9
    assert lower_bound_ticks(at_machine.shop) <= 5


@pytest.mark.parametrize("objective", ["makespan", "flow-time", "tardiness"])
def test_under_an_unknown_feature_the_bound_is_zero(objective):
    shop = scenario_of(QUEUE, objective=objective, parts={"p1": {"release": 1, "due": 2}}).shop
    assert lower_bound_ticks(shop) > 0
    assert lower_bound_ticks(replace(shop, features=shop.features | {"a new feature"})) == 0


def test_an_unknown_objective_is_an_error():
    with pytest.raises(AssertionError, match="energy"):
        lower_bound_ticks(replace(paper_example().shop, objective="energy"))
