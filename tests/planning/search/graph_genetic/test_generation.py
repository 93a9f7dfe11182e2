"""The schedule generation scheme, run uncompiled, beside the decoder."""

import random

import numpy as np
import pytest

from fmssim.model.scenario.features import Feature
from fmssim.planning.decoding.decoder import final_state
from fmssim.planning.decoding.problem import OperationRow
from fmssim.planning.decoding.state import LogRow
from fmssim.planning.search.graph.coding import GRAPH_FEATURES, GraphCoding, time_scale
from fmssim.planning.search.graph.disjunctive import Node, build
from fmssim.planning.search.graph_genetic.generation import generate, sort_by
from tests.builders import scenario_of
from tests.planning.starts import start_of
from tests.random_cases import random_scenario


def passes(scenario, count):
    """The graph's ends and the decoder's, at first and after each forward pass."""
    problem, genes = start_of(scenario)
    coding = GraphCoding(problem)
    graph, (order, mode) = coding.graph, coding.encode(genes)
    build(graph, order, mode)
    nodes, keys = graph.nodes[: len(order)], np.argsort(order)
    found = [nodes[Node.end].copy()]
    for turn in range(count):
        generate(graph, keys, order, nodes[Node.end] + nodes[Node.lag_out], turn % 2 == 1)
        if turn % 2 == 0:
            by_start = np.argsort(nodes[Node.end] - nodes[Node.time], kind="stable")
            log = final_state(problem, coding.decode(by_start, mode)).log
            decoded = log[LogRow.end][problem.operations[OperationRow.step]]
            late = nodes[Node.end] // time_scale(problem) - decoded
            # An operation that takes a gap may shorten the changeover behind it.
            assert (late >= 0 if graph.changeovers else late == 0).all()
            found.append(nodes[Node.end].copy())
    return found, graph.last_operations


def test_an_operation_takes_an_earlier_gap_only_if_it_fits():
    (before, after), _ = passes(scenario_of("a 1 m1 - 4; a 2 m2 - 1; b 1 m2 - 5; c 1 m2 - 4"), 1)
    assert (before.tolist(), after.tolist()) == ([4, 5, 10, 14], [4, 5, 10, 4])


def test_a_gap_leaves_time_for_the_trips_of_the_tool():
    routing = "a 1 m1 - 9; a 2 m1 t 1; b 1 m2 t {}"
    transport = {"travel": 0, "tool_travel": 2}
    ends = [passes(scenario_of(routing.format(t), transport=transport), 1)[0][1][2] for t in (5, 6)]
    assert ends == [7, 18]


def test_schedules_are_the_decoders_and_justifying_delays_no_part():
    gains = 0
    for seed in range(150):
        scenario = random_scenario(random.Random(seed), GRAPH_FEATURES - {Feature.CHANGEOVERS})
        if scenario.features <= GRAPH_FEATURES - {Feature.TOOL_TRANSPORT}:
            (listed, generated, justified), lasts = passes(scenario, 3)
            assert (justified[lasts] <= generated[lasts]).all(), seed
            assert (generated <= listed).all(), seed
            gains += (generated < listed).any()
    assert gains > 20


def test_a_gap_leaves_time_for_the_changeovers_on_both_sides():
    """The gap on m2 lasts from 1 to 10."""
    routing = "a 1 m2 - 1; b 1 m1 - 10; b 2 m2 - 1; c 1 m2 - {}"
    scenarios = (scenario_of(routing.format(t), setup={"changeover": 2}) for t in (5, 6))
    assert [passes(scenario, 1)[0][1][3] for scenario in scenarios] == [8, 19]


def test_with_changeovers_the_decoder_keeps_or_betters_every_end():
    shops = (random_scenario(random.Random(seed), GRAPH_FEATURES) for seed in range(120))
    fitting = [own for own in shops if own.shop.changeovers and own.features <= GRAPH_FEATURES]
    assert len([passes(scenario, 3) for scenario in fitting]) > 10


@pytest.mark.parametrize("count", [1, 9, 200])
def test_sorting_is_by_key_and_then_by_number(count):
    rng = np.random.default_rng(count)
    keys, order = rng.integers(-9, 9, count), rng.permutation(count).astype(np.uint32)
    sort_by(keys, order)
    assert order.tolist() == np.argsort(keys, kind="stable").tolist()
