"""Which searches a scenario gets, and how the relaxed shop guides the real one."""

import random

import pytest

from fmssim.formats import generate
from fmssim.planning import solve
from fmssim.planning.construction.allocation import no_allocation
from fmssim.planning.construction.dispatch import dispatch
from fmssim.planning.construction.initial_solutions import InitialSolutions
from fmssim.planning.decoding.decoder import try_genes, value_of
from fmssim.planning.decoding.layout import problem_of
from fmssim.planning.feasibility import usable_options
from fmssim.planning.search.annealing.run import Annealing
from fmssim.planning.search.graph.coding import GRAPH_FEATURES
from fmssim.planning.search.graph_genetic.run import GeneticSearch
from fmssim.planning.search.individual import Offspring, SearchParameters, evaluate
from fmssim.planning.search.relaxation import RELAXED, real_genes, relaxed_problem
from fmssim.planning.search.tabu.lateness import LatenessSearch
from fmssim.planning.search.tabu.run import TabuSearch
from tests.builders import scenario_of
from tests.random_cases import random_scenario

SHOP = generate("p(9)o(5)m(4)l(6)")
BRIEF_BREAK = {"start": 20, "duration": 0.01, "every": 50, "pauses": True}
NIGHT = {"start": 16, "duration": 8, "every": 24, "pauses": True}


@pytest.fixture
def iterations_of(monkeypatch):
    """Solves the shop with some changes, and gives the iterations by local search."""

    def watched(search):
        def improve(self, offspring, iterations, random):
            if self.limits.effort:  # not while compiling
                spent[search] = spent.get(search, 0) + iterations
            return unwatched(self, offspring, iterations, random)

        unwatched = search.improve
        monkeypatch.setattr(search, "improve", improve)

    def solved(changes, iterations):
        solve(SHOP.changed(changes), iterations=iterations, workers=1)
        return spent

    spent = {}
    for search in (TabuSearch, LatenessSearch, GeneticSearch, Annealing):
        watched(search)
    return solved


@pytest.mark.parametrize(
    ("changes", "search"),
    [
        ({"tools.l1.copies": 2, "parts.p1.release": 3, "variation.processing.cv": 1}, TabuSearch),
        ({"travel": 3, "transport.tool_travel": 0}, TabuSearch),
        ({"objective": "flow-time", "parts.p1.weight": 3}, GeneticSearch),
        ({"policy": "part-movement"}, Annealing),
        ({"objective": "max-lateness", "parts.p1.due": 3, "parts.p2.due": 5}, LatenessSearch),
        ({"travel": 3}, TabuSearch),
        ({"maintenance": [NIGHT]}, TabuSearch),
        ({"setup.part_load": 0.001}, TabuSearch),
        ({"travel": 0.001, "part_agvs": 1, "tool_agvs": 1}, TabuSearch),
        ({"maintenance": [BRIEF_BREAK]}, TabuSearch),
        ({"tooling.slots": 4, "setup.tool_change": 0.001}, TabuSearch),
        ({"tools.l1.life": 200, "tools.l1.renew": 0.001, "tooling.copies": 2}, TabuSearch),
        ({"objective": "flow-time", "setup.part_load": 0.001}, GeneticSearch),
    ],
)
def test_the_strongest_search_that_can_serve_gets_all_but_the_first_iteration(
    iterations_of, changes, search
):
    spent = iterations_of(changes, 8)
    assert spent.pop(search) > 0
    assert spent in ({}, {Annealing: 1})


def test_where_vehicles_are_the_bottleneck_the_annealing_gets_most_iterations(iterations_of):
    spent = iterations_of({"travel": 20, "part_agvs": 1, "tool_agvs": 1}, 30)
    assert 0 < 5 * spent[TabuSearch] < spent[Annealing]


def test_a_relaxed_plan_runs_in_the_real_shop_and_loses_only_to_what_was_relaxed():
    same, longer = 0, 0
    for seed in range(200):
        features = GRAPH_FEATURES | (RELAXED if seed % 2 else set())
        shop = random_scenario(random.Random(seed), features).shop
        if shop.tools_stay or (shop.places and not shop.places.store):  # such plans need mending
            continue
        real = problem_of(shop, usable_options(shop))
        relaxed = relaxed_problem(shop, real)
        rule = InitialSolutions(relaxed, no_allocation(relaxed), None).rule("first-come")
        plan = evaluate(relaxed, Offspring(dispatch(relaxed, rule), SearchParameters()))
        genes = real_genes(shop, real, relaxed, plan)
        assert try_genes(real, genes), seed
        if not shop.features & RELAXED:
            assert value_of(real, genes) == plan.value, seed
            same += 1
        longer += value_of(real, genes) > plan.value
    assert min(same, longer) > 20


def test_breaks_that_all_machines_share_cost_the_relaxed_shop_nothing():
    """With them, the shop is the same one on a clock that stops."""
    plain = solve(SHOP, iterations=8).search.makespan
    in_shifts = solve(SHOP.changed({"maintenance": [NIGHT]}), iterations=9).search.makespan
    assert in_shifts - 8 * (in_shifts // 24) == pytest.approx(plain, rel=0.02)


def test_the_relaxed_shop_counts_dates_in_open_time():
    dates = {
        "parts.p1.release": 30,
        "parts.p1.due": 44,
        "parts.p2.due": -5,
        "objective": "tardiness",
    }
    shop = SHOP.changed(dates | {"maintenance": [NIGHT]}).shop
    firsts = relaxed_problem(shop, problem_of(shop, usable_options(shop))).operations[[0, 5]]
    assert (firsts.release.tolist(), firsts.due.tolist()) == ([22, 0], [32, -5])


def test_batches_are_moved_and_split_where_tool_changes_are_long():
    """Three tools with 60 of work each on two machines: one tool is split, for 90 + 2 * 50."""
    times = [3, 5, 7, 9, 11, 12, 13]
    rows = [
        (f"{tool}{time}", "1", machine, tool, time)
        for time in times
        for tool in "abc"
        for machine in ("m1", "m2")
    ]
    plan = solve(scenario_of(rows, setup={"tool_change": 50}), iterations=10, target=190)
    assert plan.search.makespan == 190
