import random
from itertools import permutations

import numpy as np
import pytest

from fmssim.formats import generate
from fmssim.planning import solve
from fmssim.planning.decoding.decoder import value_of
from fmssim.planning.jit.randomness import generator
from fmssim.planning.search.graph.coding import GRAPH_FEATURES, GraphCoding, time_scale
from fmssim.planning.search.graph.disjunctive import Node
from fmssim.planning.search.graph_annealing.loop import (
    GraphState,
    GraphStatus,
    PartRow,
    anneal_graph,
)
from fmssim.planning.search.graph_annealing.moves import Move
from fmssim.planning.search.local_search import Limits
from tests.builders import scenario_of
from tests.planning.starts import start_of
from tests.random_cases import random_scenario


def test_after_many_moves_made_and_undone_the_graph_has_the_decoders_times():
    changed = 0
    for seed in range(200):
        scenario = random_scenario(random.Random(seed), GRAPH_FEATURES)
        if not scenario.features <= GRAPH_FEATURES:
            continue
        problem, genes = start_of(scenario.changed({"objective": "flow-time"}))
        coding, parts = GraphCoding(problem), PartRow.table(len(scenario.shop.parts))
        parts[PartRow.weight] = 1
        scale, graph = time_scale(problem), coding.graph
        temperature = 3 * scenario.shop.resolution * scale
        status = GraphStatus.new(temperature=temperature, cooling=1, max_weight=1, reassign=0.3)
        saved = np.zeros(len(genes.option), np.int64)
        state = GraphState(status, parts, Move.new(), saved, *coding.encode(genes), generator(seed))
        anneal_graph(graph, state, 1, Limits.new(effort=5000))
        final = coding.decode(graph.order, graph.nodes[Node.mode][: len(graph.order)])
        lasts = graph.nodes[graph.last_operations]
        completions = (lasts[Node.end] + lasts[Node.lag_out]) // scale
        assert (completions - scenario.shop.release).sum() == value_of(problem, final), seed
        changed += value_of(problem, final) != value_of(problem, genes)
    assert changed > 50


ONE_MACHINE = "a 1 m1 - 6; b 1 m1 - 5; c 1 m1 - 4; d 1 m1 - 3; e 1 m1 - 7"
DUE = {"a": (6, 1), "b": (9, 3), "c": (9, 3), "d": (20, 1), "e": (13, 5)}


@pytest.mark.parametrize("objective", ["tardiness", "late-parts", "flow-time"])
def test_it_finds_the_best_order_on_one_machine(objective):
    parts = {name: {"due": due, "weight": weight} for name, (due, weight) in DUE.items()}
    times = dict(zip("abcde", (6, 5, 4, 3, 7), strict=True))

    def value(order):
        ends = zip(order, np.cumsum([times[name] for name in order]), strict=True)
        costs = [
            DUE[name][1]
            * {"tardiness": max(end - DUE[name][0], 0), "late-parts": end > DUE[name][0]}.get(
                objective, end
            )
            for name, end in ends
        ]
        return sum(costs)

    scenario = scenario_of(ONE_MACHINE, parts=parts, objective=objective)
    assert solve(scenario, iterations=4).search.value == min(map(value, permutations("abcde")))


def test_once_no_part_is_late_it_shortens_the_makespan():
    shop = generate("p(8)o(4)m(4)l(6)")
    lax = {f"parts.{part}.due": 10_000 for part in shop.shop.parts} | {"objective": "tardiness"}
    by_rules, searched = (solve(shop.changed(lax), iterations=n).search for n in (0, 12))
    shortest = solve(shop, iterations=12).search.makespan
    assert searched.value == 0
    assert searched.makespan <= 1.05 * shortest < by_rules.makespan
