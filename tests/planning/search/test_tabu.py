"""Each step of the tabu search beside a plain twin. Called from Python, steps run uncompiled."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fmssim.planning.decoding.decoder import value_of
from fmssim.planning.decoding.problem import OPERATION
from fmssim.planning.jit.randomness import generator
from fmssim.planning.search.blocks import critical_path, mark_blocks, stays_on_path
from fmssim.planning.search.graph import blank_graph, build, stretch
from fmssim.planning.search.memory import forbidden_until
from fmssim.planning.search.pricing import new_search
from fmssim.planning.search.tabu import choose_move, make_move, tabu_search
from tests.builders import scenario_of
from tests.planning.search.starts import start_of
from tests.strategies import scenarios

pytestmark = pytest.mark.filterwarnings("ignore:overflow")  # the random stream wraps on purpose
IDEAL = scenarios(features=("copies", "dates"), parts=4)


def prepared(scenario, seed=0):
    problem, genes = start_of(scenario)
    graph, search = blank_graph(problem), new_search(len(genes.option), generator(seed))
    search.state.tenure = 3
    return problem, genes, graph, search, build(graph, genes.order >> 2, genes.option)


def plain_times(graph):
    """Ends and tails from the order and the options alone."""
    ends, tails, free, rest = {}, {}, {}, {}

    def held(i):
        option = graph.options[graph.nodes[i].option]
        return {option.machine, option.tool} - {len(graph.nodes) - 1}

    for i in graph.order:
        before = graph.nodes[i].before
        ready = ends[before] if before < len(graph.order) else graph.nodes[before].end
        ends[i] = max(ready, *(free.get(r, 0) for r in held(i))) + graph.nodes[i].time
        free |= dict.fromkeys(held(i), ends[i])
    for i in graph.order[::-1]:
        following = max(tails.get(graph.nodes[i].after, 0), *(rest.get(r, 0) for r in held(i)))
        tails[i] = following + graph.nodes[i].time
        rest |= dict.fromkeys(held(i), tails[i])
    return ends, tails


@settings(max_examples=25)
@given(IDEAL, st.integers(0, 9))
def test_after_each_move_the_graph_equals_one_built_afresh(scenario, seed):
    _, _, graph, search, makespan = prepared(scenario, seed)
    for _ in range(6):
        if choose_move(graph, search, makespan):
            makespan = make_move(graph, search)
        ends, tails = plain_times(graph)
        assert {i: graph.nodes[i].end for i in graph.order} == ends
        assert {i: graph.nodes[i].tail for i in graph.order} == tails
        assert makespan == max(ends.values())
        assert graph.nodes.place[graph.order].tolist() == list(range(len(graph.order)))


@settings(max_examples=25)
@given(IDEAL)
def test_the_critical_path_has_no_gap_and_nothing_leaves_it_by_standing_still(scenario):
    _, _, graph, search, time = prepared(scenario)
    length = critical_path(graph, search.path, time, search.random)
    mark_blocks(graph, search.path, length)
    for own in search.path[:length]:
        i = own.operation
        assert graph.nodes[i].end == time
        assert stays_on_path(graph, own, graph.on_machine[i].previous, graph.on_tool[i].previous)
        time -= graph.nodes[i].time
    assert time in (0, graph.nodes[graph.nodes[i].before].end)


def test_the_cheapest_move_is_priced_at_its_makespan_and_its_undoing_is_tabu():
    """Listed first, a holds up b's long second operation: 3 + 2 + 9 becomes 2 + 9."""
    _, _, graph, search, makespan = prepared(scenario_of("a 1 m1 - 3; b 1 m1 - 2; b 2 m2 - 9"))
    assert makespan == 14
    assert choose_move(graph, search, makespan)
    assert search.move[0].price == make_move(graph, search) == 11
    ring = graph.on_machine[0].ring
    assert forbidden_until(graph, search.memory, graph.on_machine, (0, ring, ring)) >= 4


@given(IDEAL)
def test_the_search_reports_the_makespan_that_the_decoder_finds(scenario):
    problem, genes, graph, search, first = prepared(scenario)
    order = genes.order >> 2
    best = tabu_search(graph, search, order, genes.option, np.array([20_000, 0]))
    assert best <= first
    assert best // stretch(problem) == value_of(
        problem, genes._replace(order=4 * order + OPERATION)
    )
