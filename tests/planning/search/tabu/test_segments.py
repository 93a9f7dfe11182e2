"""A segment of the graph has the longest paths of the whole, also after it has been searched."""

import random

import numpy as np
import pytest

import fmssim
from fmssim.formats import generate
from fmssim.planning import solve
from fmssim.planning.decoding.decoder import value_of
from fmssim.planning.jit.randomness import generator
from fmssim.planning.search import descent, evolution
from fmssim.planning.search.graph.coding import GRAPH_FEATURES
from fmssim.planning.search.graph.disjunctive import Node, build
from fmssim.planning.search.graph.segments import Segment
from fmssim.planning.search.individual import Offspring, SearchParameters, evaluate
from fmssim.planning.search.local_search import Limits
from fmssim.planning.search.tabu.evaluation import new_tabu_state
from fmssim.planning.search.tabu.moves import tabu_search
from fmssim.planning.search.tabu.run import TabuSearch
from tests.planning.search.tabu.test_moves import prepared
from tests.planning.starts import start_of
from tests.random_cases import random_floor_scenario

pytestmark = pytest.mark.filterwarnings("ignore:overflow")  # the random stream wraps on purpose


def times(graph, operations):
    return [graph.nodes[field][operations].tolist() for field in (Node.end, Node.tail)]


def test_a_segment_has_the_ends_and_tails_of_the_whole_graph_before_and_after_a_search():
    gains = 0
    for seed in range(80):
        rng = random.Random(seed)
        scenario = random_floor_scenario(rng, GRAPH_FEATURES)
        scenario = scenario.changed({"transport.tool_travel": 0, "transport.handling": 0})
        coding, mode, graph, _, _ = prepared(scenario, seed)
        order = graph.order.copy()
        size = rng.randint(1, len(order))
        first = rng.randint(0, len(order) - size)
        segment, inside = Segment(graph, order, first, size), np.sort(order[first : first + size])
        before = build(segment.graph, *segment.plan)
        assert times(segment.graph, range(size)) == times(graph, inside), seed

        state = new_tabu_state(size, 3, 0.5, generator(seed))
        state.status.has_lags = coding.problem.rules.has_part_transport
        gains += tabu_search(segment.graph, state, *segment.plan, Limits.new(effort=5000)) < before
        build(segment.graph, *segment.plan)
        build(graph, *segment.joined(order, mode))
        assert times(segment.graph, range(size)) == times(graph, inside), seed
    assert gains > 15


def test_the_search_in_segments_improves_a_plan_and_stops_with_the_other():
    problem, genes = start_of(generate("p(30)o(6)m(6)l(12)", options=3))
    offspring = Offspring(genes, SearchParameters())
    whole = TabuSearch(problem, evaluate(problem, offspring), 0)
    search, first = whole.in_segments(), value_of(problem, genes)
    assert value_of(problem, search.improve(offspring, 1, np.random.default_rng(0))) < first
    whole.stop()
    assert value_of(problem, search.improve(offspring, 1, np.random.default_rng(0))) == first


def test_a_large_replan_descends_first_and_then_evolves_whatever_the_workers(monkeypatch):
    monkeypatch.setattr(evolution, "MIN_SEGMENTED_SHOP", 10)
    joined, join = [], descent.DescentFirst._join
    monkeypatch.setattr(descent.DescentFirst, "_join", lambda *a: (joined.append(1), join(*a)))
    scenario = generate("p(8)o(4)m(4)l(5)", options=3)
    first = fmssim.execute(scenario, solve(scenario, solver="rule"))
    one, two = (fmssim.replan(scenario, first, 5, iterations=12, workers=n) for n in (1, 2))
    assert one.verified
    assert one.plan.assignments == two.plan.assignments
    assert one.value < first.value
    assert 0 < len(joined) < 2 * one.plan.search.iterations
