from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fmssim.model.errors import NoScheduleError
from fmssim.planning.bounds import branching, chains, lower_bound_ticks, prices, sequencing
from fmssim.planning.bounds.demand import Demand, last_completion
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
    ("rows", "lifted", "value"),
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
def test_bound_and_brute_force_meet_on_worked_examples(rows, lifted, value):
    scenario = scenario_of(rows, **lifted)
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


def test_loads_are_weighed_by_speed():
    # The fast machine does 30 parts while the slow one does 10.
    scenario = scenario_of("p1 1 m1 - 1; p1 1 m2 - 3", parts={"p1": {"quantity": 40}})
    assert lower_bound_ticks(scenario.shop) == 30


def test_ascent_comes_close_to_the_linear_program():
    quantity = 4 * prices.LP_OPERATIONS
    scenario = scenario_of("p1 1 m1 - 1; p1 1 m2 - 3", parts={"p1": {"quantity": quantity}})
    assert 0.99 <= lower_bound_ticks(scenario.shop) / (0.75 * quantity) <= 1


def test_huge_times_stay_exact():
    rows = "p1 1 m1 - 999999999.999; p1 1 m2 - 999999999.999"
    scenario = scenario_of(rows, parts={"p1": {"quantity": 400}})
    assert lower_bound_ticks(scenario.shop) == 200 * 999_999_999_999


def test_too_many_moves_are_taken_as_free(monkeypatch):
    shop = scenario_of("p1 1 m1 - 3; p1 2 m2 - 3", transport={"travel": 2}).shop
    assert lower_bound_ticks(shop) == 10
    monkeypatch.setattr(chains, "MAX_MOVES", 0)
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
    assert last_completion(Demand(head, head, work, tail, units, divisible=True)) == worst


@settings(max_examples=100)
@given(scenarios((*FEATURES, "policy"), parts=3, operations=2))
def test_bound_never_passes_brute_force(scenario):
    assume(len(scenario.shop.operations) <= 4)
    best = optimum(scenario)
    assume(best is not None)
    assert lower_bound_ticks(scenario.shop) <= best
    with patch.object(branching, "WIDTH", 2), patch.object(sequencing, "BREADTH", 25):
        assert lower_bound_ticks(scenario.shop) <= best


@settings(max_examples=50)
@given(scenarios(parts=6, operations=4))
def test_bound_never_passes_a_plan_for_a_larger_shop(scenario):
    search = solve(scenario, solver="rule").search
    assert scenario.shop.time(lower_bound_ticks(scenario.shop)) <= search.value
