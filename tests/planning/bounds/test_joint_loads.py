import random
from itertools import count

import numpy as np
import pytest
import scipy.optimize

from fmssim.model.scenario.features import FLOOR_FEATURES, Feature
from fmssim.planning.bounds import joint_loads, linear_program, lower_bound_ticks
from fmssim.planning.bounds.heads_and_tails import RouteGraph, time_options
from fmssim.planning.bounds.loads import ResourceLoads
from fmssim.planning.bounds.objective import SUPPORTED
from fmssim.planning.feasibility import usable_options
from tests.brute_force import optimum
from tests.builders import scenario_of
from tests.random_cases import random_scenario, random_settings

FLEET = [Feature.PART_TRANSPORT, Feature.PART_AGV_LIMIT]
THREE_TOOLS = "; ".join(f"p{t} 1 m{m} l{t} 2" for t in (1, 2, 3) for m in (1, 2))


def shop_of(rows, quantity, **settings):
    parts = scenario_of(rows).routing.parts
    return scenario_of(rows, parts={p: {"quantity": quantity} for p in parts}, **settings).shop


def one_vehicle(times):
    return {"travel": {"stations": ["LU", "m1", "m2"], "times": times}, "part_agvs": 1}


def joint_bound(shop, known_bound):
    usable = usable_options(shop)
    routes = RouteGraph(shop, usable)
    loads = ResourceLoads(shop, time_options(shop, usable, routes))
    return joint_loads.joint_load_bound(loads, routes, known_bound)


def test_each_part_costs_its_trips_and_an_empty_return(monkeypatch):
    monkeypatch.setattr(joint_loads, "MAX_OPTIONS", 0)
    rows, times = "p1 1 m1 - 0; p2 1 m2 - 0", [[0, 1, 1], [2, 0, 9], [6, 9, 0]]
    assert lower_bound_ticks(shop_of(rows, 10, transport=one_vehicle(times))) == 30 + 70 - 6


def test_an_empty_leg_takes_no_detour():
    # From m2, LU is 2 away past m1, where there is nothing to carry.
    rows, times = "p1 1 m1 - 0; p2 1 m2 - 0", [[0, 1, 1], [1, 0, 9], [6, 1, 0]]
    assert lower_bound_ticks(shop_of(rows, 10, transport=one_vehicle(times))) == 20 + 70 - 6


def test_the_fleet_and_the_machines_share_the_choice_of_options():
    # With k parts on m1, it works until 1 + 10 k, and the vehicle until 2 k + 10 (30 - k) - 4.
    rows, times = "p1 1 m1 - 10; p1 1 m2 - 1", [[0, 1, 5], [1, 0, 9], [5, 9, 0]]
    assert lower_bound_ticks(shop_of(rows, 30, transport=one_vehicle(times))) == 165


@pytest.mark.parametrize("max_options", [joint_loads.MAX_OPTIONS, 0])
def test_every_tool_is_mounted_at_least_once(monkeypatch, max_options):
    monkeypatch.setattr(joint_loads, "MAX_OPTIONS", max_options)
    shop = shop_of(THREE_TOOLS, 10, setup={"tool_change": 8})
    assert lower_bound_ticks(shop) == (60 + 3 * 8) / 2


def test_a_change_counts_in_full_where_one_operation_cannot_avoid_it(monkeypatch):
    monkeypatch.setattr(joint_loads, "MAX_LINKING_ROWS", 0)
    rows = "p1 1 m1 l1 1; p2 1 m1 l2 1; p3 1 m1 l1 1; p3 1 m2 - 1; p4 1 m1 l2 1; p4 1 m2 - 1"
    assert joint_bound(scenario_of(rows, setup={"tool_change": 8}).shop, 0) == 18


def test_no_answer_of_the_solver_makes_the_bound_wrong(monkeypatch):
    shop = shop_of(THREE_TOOLS, 10, setup={"tool_change": 8})
    solve, rng = scipy.optimize.linprog, np.random.default_rng(0)

    def disturbed(*args, **options):
        found = solve(*args, **options)
        for duals in (found.ineqlin.marginals, found.eqlin.marginals):
            duals *= rng.normal(1, 0.05, len(duals))
        return found

    monkeypatch.setattr(scipy.optimize, "linprog", disturbed)
    assert all(0 < joint_bound(shop, 0) <= 42 for _ in range(20))


def test_a_program_that_reaches_the_iteration_limit_proves_nothing(monkeypatch):
    shop = shop_of(THREE_TOOLS, 10, setup={"tool_change": 8})
    monkeypatch.setattr(linear_program, "MAX_ITERATIONS", 1)
    assert joint_bound(shop, 5) == 5


def test_no_program_is_built_without_changes_or_a_busy_fleet(monkeypatch):
    monkeypatch.setattr(joint_loads, "LinearProgram", None)
    shop = shop_of("p1 1 m1 l1 50; p1 2 m2 l1 50", 10, transport={"travel": 1, "part_agvs": 2})
    assert lower_bound_ticks(shop) == 1001


def tiny_scenario(seed):
    rng = random.Random(seed)
    drawn = (random_scenario(rng, SUPPORTED - FLOOR_FEATURES, solvable=False) for _ in count())
    scenario = next(s for s in drawn if 2 <= len(s.shop.operations) <= 3)
    values = random_settings(rng, scenario, [Feature.TOOL_CHANGES] if seed % 3 == 0 else FLEET)
    if scenario.shop.tools_stay:  # with no tool AGV, the solvers need this key to stay on
        values["transport.tools_preloaded"] = scenario.shop.tools_preloaded
    return scenario.changed(values | {"objective": "makespan"})


def test_the_program_alone_never_exceeds_brute_force(monkeypatch):
    monkeypatch.setattr(
        joint_loads,
        "worth_modelling",
        lambda _, routes, __: routes.shop.part_fleet.size and not routes.shop.part_fleet.instant,
    )
    met = 0
    for seed in range(45):
        scenario = tiny_scenario(seed)
        if (best := optimum(scenario)) is not None:
            assert joint_bound(scenario.shop, best) == best, seed
            assert lower_bound_ticks(scenario.shop) <= best, seed
            met += joint_bound(scenario.shop, best // 2) == best
    assert met >= 4
