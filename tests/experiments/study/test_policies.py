from itertools import product

import numpy as np
import pytest

from fmssim.experiments.study.allocation import allocation_of, allows, balance, with_allocation
from fmssim.experiments.study.policies import shortest
from tests.builders import plan_of, scenario_of

# p1 is quick on m1 with l1 and then on m2 with l1. p2 is quick only on m2 with l2.
QUICK = {("p1", "1", "m1", "l1"): 2, ("p1", "2", "m2", "l1"): 3, ("p2", "1", "m2", "l2"): 1}
ROWS = [
    (*option, QUICK.get(option, 9))
    for operation in (("p1", "1"), ("p1", "2"), ("p2", "1"))
    for pair in product(("m1", "m2"), ("l1", "l2"))
    for option in [operation + pair]
]
BOTH_MOVE = plan_of("p1 1 m1 l1 1; p1 2 m2 l1 3; p2 1 m2 l2 2")
PART_MOVES = plan_of("p1 1 m1 l1 1; p1 2 m2 l2 3; p2 1 m2 l2 2")
TOOL_MOVES = plan_of("p1 1 m1 l1 1; p1 2 m1 l2 3; p2 1 m2 l2 2")


def under(policy):
    return scenario_of(ROWS, policy=policy)


@pytest.mark.parametrize(
    ("policy", "allowed", "best"),
    [
        ("dynamic", [True, True, True], BOTH_MOVE),
        ("part-movement", [False, True, False], PART_MOVES),
        ("tool-movement", [False, False, True], TOOL_MOVES),
    ],
)
def test_a_policy_gets_the_best_plan_that_it_allows(policy, allowed, best):
    plans = [BOTH_MOVE, PART_MOVES, TOOL_MOVES]
    assert [allows(under(policy), plan) for plan in plans] == allowed
    assert shortest(under(policy), plans[::-1]) == best


@pytest.mark.parametrize("policy", ["part-movement", "tool-movement"])
def test_balancing_bounds_a_static_policy(policy):
    """p1 can have only one of its quick options, so it takes 2 + 9."""
    bound, allocation = balance(under(policy), 60)
    assert (bound, allocation[0]) == (11, 0)


def test_an_allocation_leaves_only_its_own_options():
    scenario = under("part-movement")
    allocation = allocation_of(scenario, PART_MOVES)
    assert np.array_equal(allocation, [0, 1])
    smaller = with_allocation(scenario, allocation)
    options = smaller.routing.to_frame()
    assert set(zip(options["machine"], options["tool"], strict=True)) == {
        ("m1", "l1"),
        ("m2", "l2"),
    }
    assert options["time"].tolist() == [2, 9, 9, 9, 9, 1]
    assert not smaller.features
