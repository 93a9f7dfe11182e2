"""The tabu search and the moves of batches in shops with changeovers, beside the decoder."""

import random

import pytest

from fmssim.model.scenario.features import Feature
from fmssim.planning import solve
from fmssim.planning.decoding.decoder import value_of
from fmssim.planning.jit.randomness import generator
from fmssim.planning.search.graph.coding import GRAPH_FEATURES, time_scale
from fmssim.planning.search.local_search import Limits
from fmssim.planning.search.tabu.batch_annealing import anneal_batches, new_batch_state
from fmssim.planning.search.tabu.moves import choose_move, make_move, tabu_search
from tests.brute_force import optimum
from tests.builders import scenario_of
from tests.planning.search.tabu.test_moves import prepared
from tests.random_cases import random_floor_scenario
from tests.tiny_floors import tiny_floors

pytestmark = pytest.mark.filterwarnings("ignore:overflow")  # the random stream wraps on purpose


def random_shops(count):
    for seed in range(count):
        scenario = random_floor_scenario(random.Random(seed), GRAPH_FEATURES)
        if Feature.CHANGEOVERS in scenario.features:
            yield seed, scenario.changed({"transport.tool_travel": 0, "transport.handling": 0})


def families(names):
    return {part: {"family": family} for part, family in zip("abcdef", names, strict=False)}


def decoded(coding, order, mode):
    return value_of(coding.problem, coding.decode(order, mode))


def test_after_each_move_the_graph_has_the_decoders_makespan():
    moves = 0
    for seed, scenario in random_shops(40):
        coding, _, graph, state, makespan = prepared(scenario, seed)
        state.status.work_weight = seed % 3
        for _ in range(5):
            if choose_move(graph, state, makespan):
                makespan, moves = make_move(graph, state), moves + 1
            mode = graph.nodes.mode[: len(graph.order)]
            assert makespan // time_scale(coding.problem) == decoded(coding, graph.order, mode)
    assert moves > 60


def test_both_searches_report_the_makespan_that_the_decoder_finds():
    gains = {tabu_search: 0, anneal_batches: 0}
    for seed, scenario in random_shops(120):
        coding, modes, graph, tabu, first = prepared(scenario, seed)
        listed = graph.order.copy()
        batches = new_batch_state(len(listed), (1, 5, 0.2, 0.1), generator(seed))
        for search, state in ((tabu_search, tabu), (anneal_batches, batches)):
            order, mode = listed.copy(), modes.copy()
            best = search(graph, state, order, mode, Limits.new(effort=50_000))
            assert best // time_scale(coding.problem) == decoded(coding, order, mode), seed
            gains[search] += best < first
    assert min(gains.values()) > 40


def test_a_move_inside_a_block_is_made_where_it_saves_changeovers():
    """The ends of the block stay: A, B, A, B becomes A, A, B, B."""
    rows = "; ".join(f"{part} 1 m1 - 3" for part in "abcd")
    release = {"b": {"family": "B", "release": 1}, "c": {"family": "A", "release": 1}}
    parts = families("ABAB") | release | {"d": {"family": "B", "release": 13}}
    scenario = scenario_of(rows, parts=parts, setup={"changeover": 4})
    _, _, graph, state, makespan = prepared(scenario)
    assert makespan == 4 * 3 + 3 * 4
    assert choose_move(graph, state, makespan)
    assert state.move.cost == make_move(graph, state) == 4 * 3 + 4
    assert graph.order.tolist() == [0, 2, 1, 3]


def test_a_batch_passes_another_in_one_move():
    """Family B has far to go on m2, so it should be first on m1."""
    rows = [(part, "1", "m1", "", 1) for part in "abcdef"] + [("d", "2", "m2", "", 30)]
    scenario = scenario_of(rows, parts=families("AAABBB"), setup={"changeover": 20})
    _, mode, graph, _, makespan = prepared(scenario)
    order = graph.order.copy()
    downhill = new_batch_state(len(order), (1, 0, 1, 1), generator(0))
    assert makespan == 3 + 20 + 1 + 30
    assert anneal_batches(graph, downhill, order, mode, Limits.new(effort=2000)) == 1 + 30


def test_the_solver_finds_the_optimum_of_tiny_shops():
    for scenario in tiny_floors(25, GRAPH_FEATURES - {Feature.PART_TRANSPORT}):
        best = scenario.shop.value(optimum(scenario))
        assert solve(scenario, iterations=60, target=best, workers=1).search.value == best


def test_lots_get_a_better_plan_than_by_rules_and_a_seed_and_a_count_repeat():
    rng = random.Random(5)
    rows = [
        (f"p{part}", str(step), f"m{machine}", "", rng.randint(2, 10))
        for part in range(5)
        for step, machine in enumerate(rng.sample(range(4), 3))
    ]
    parts = {f"p{part}": {"quantity": 3} for part in range(5)}
    scenario = scenario_of(rows, parts=parts, setup={"changeover": 30})
    by_rules, one, other = (
        solve(scenario, iterations=iterations, workers=workers)
        for iterations, workers in ((0, 1), (3, 1), (3, 2))
    )
    assert one.search.value < by_rules.search.value
    assert one == other
