"""The genetic algorithm for operators, beside the decoder. Single passes run uncompiled."""

import random

import numpy as np
import pytest

from fmssim.model.scenario.features import Feature
from fmssim.planning import solve
from fmssim.planning.decoding.decoder import final_state, value_of
from fmssim.planning.decoding.problem import OperationRow
from fmssim.planning.decoding.state import LogRow
from fmssim.planning.search.graph.coding import time_scale
from fmssim.planning.search.graph.disjunctive import Node, build
from fmssim.planning.search.individual import Offspring, SearchParameters, evaluate
from fmssim.planning.search.operators.loop import evolve, schedule
from fmssim.planning.search.operators.parallel import new_dispatch, parallel_pass
from fmssim.planning.search.operators.run import SUPPORTED, OperatorSearch
from fmssim.planning.search.operators.serial import serial_pass
from tests import random_floor
from tests.brute_force import optimum
from tests.builders import scenario_of
from tests.planning.starts import start_of
from tests.random_cases import random_floor_scenario, random_settings
from tests.tiny_floors import tiny_floors

pytestmark = pytest.mark.filterwarnings("ignore:overflow")  # the random stream wraps on purpose


def is_supported(scenario):
    problem, genes = start_of(scenario)
    first = evaluate(problem, Offspring(genes, SearchParameters()))
    return OperatorSearch.supports(problem, scenario.features, first)


def job_shop(parts, machines, seed=1, tools=("",)):
    rng = random.Random(seed)
    return scenario_of(
        [
            (f"p{part}", str(step), f"m{machine}", rng.choice(tools), rng.randint(1, 99))
            for part in range(parts)
            for step, machine in enumerate(rng.sample(range(machines), machines))
        ]
    )


def random_shops(count):
    """Each has operators. In half of them no work has zero length."""
    for seed in range(count):
        rng = random.Random(seed)
        if seed % 2:
            scenario = job_shop(4, 3, seed, ("", "l1", "l2"))
            scenario = scenario.changed(random_settings(rng, scenario, SUPPORTED))
        else:
            scenario = random_floor_scenario(rng, SUPPORTED - {Feature.PART_LOADING})
        scenario = scenario.changed({"transport.tool_travel": 0, "transport.handling": 0})
        scenario = scenario.changed(random_floor.operators(rng, scenario))
        if is_supported(scenario):
            yield seed, scenario


def prepared(scenario, size=2, seed=0):
    problem, genes = start_of(scenario)
    search = OperatorSearch(problem, 0)
    graph, run = search.new_run(genes, size, seed)
    build(graph, graph.order, run.child.mode)
    return search, graph, run


def genes_of(search, start, mode):
    return search.coding.decode(np.argsort(start, kind="stable"), mode)


def attended(scenario, operators):
    machines = {name: {"operator": "always"} for name in scenario.routing.machines}
    return scenario.changed({"operators": [{"count": operators}], "machines": machines})


def test_the_serial_scheme_gives_the_decoders_ends():
    """Work of zero length is left out, since it lasts a moment in the graph."""
    shops = 0
    for seed, scenario in random_shops(80):
        if scenario.shop.option_time.all():
            search, graph, run = prepared(scenario)
            serial_pass(graph, run.profile, run.child.keys, False)
            nodes, problem = graph.nodes[: len(graph.order)], search.coding.problem
            genes = genes_of(search, nodes[Node.end] - nodes[Node.time], run.child.mode)
            ends = final_state(problem, genes).log[LogRow.end]
            assert (ends[problem.operations[OperationRow.step]] == nodes[Node.end]).all(), seed
            shops += 1
    assert shops > 15


def test_an_operation_takes_an_earlier_gap_only_if_an_operator_is_free_throughout():
    """The only operator is idle from 2 to 5."""
    for time, end in ((3, 5), (4, 10)):
        rows = f"a 1 m1 - 2; b 1 m2 - 1; c 1 m3 - {time}"
        _, graph, run = prepared(attended(scenario_of(rows, parts={"b": {"release": 5}}), 1))
        serial_pass(graph, run.profile, run.child.keys, False)
        assert graph.nodes[Node.end][:3].tolist() == [2, 6, end]


def test_the_parallel_scheme_waits_for_an_urgent_operation_only_if_keys_weigh_enough():
    scenario = scenario_of("a 1 m1 - 2; b 1 m2 - 5", parts={"a": {"release": 1}})
    for weight, ends in ((0.01, [7, 5]), (1, [3, 8])):
        _, graph, run = prepared(attended(scenario, 1))
        run.child.weights.key = weight
        parallel_pass(graph, run.profile, run.dispatch, np.array([0, 9]), run.child.weights, False)
        assert graph.nodes[Node.end][:2].tolist() == ends


def test_the_parallel_scheme_takes_another_machine_where_its_own_is_busy():
    _, graph, run = prepared(attended(scenario_of("a 1 m1 - 5; b 1 m1 - 5; b 1 m2 - 6"), 2))
    parallel_pass(graph, run.profile, run.dispatch, run.child.keys, run.child.weights, False)
    assert graph.nodes[Node.end][:2].tolist() == [5, 6]


def test_the_decoder_keeps_or_betters_every_start_of_a_child():
    """In both schemes and both directions, and also if only two parts compete at a time."""
    for seed, scenario in random_shops(100):
        search, graph, run = prepared(scenario)
        run = run._replace(dispatch=new_dispatch(graph, 2 + seed % 2 * 9))
        makespan = schedule(graph, run, seed % 3 > 0, seed % 5 < 2)
        problem, scale = search.coding.problem, time_scale(search.coding.problem)
        state = final_state(problem, genes_of(search, run.child.keys, run.child.mode))
        starts = state.log[LogRow.start][problem.operations[OperationRow.step]]
        assert (starts * scale <= run.child.keys).all(), seed
        assert state.totals[0].makespan <= makespan // scale, seed


def test_a_run_improves_on_its_start_and_reports_the_decoders_makespan():
    gains = 0
    for seed, scenario in random_shops(100):
        search, graph, run = prepared(scenario, 8, seed)
        problem, genes = start_of(scenario)
        evolve(graph, run, 1, search.limits)
        best = run.members.cost.argmin()
        found = value_of(problem, genes_of(search, run.members.start[best], run.members.mode[best]))
        assert found == run.status.best // time_scale(problem) <= value_of(problem, genes), seed
        gains += found < value_of(problem, genes)
    assert gains > 20


def test_it_is_not_used_where_a_part_can_save_its_loading_or_operators_have_hours():
    settings = {"setup": {"part_load": 1}, "operators": [{"count": 1}]}
    scenario = scenario_of("a 1 m1 - 2; a 2 m2 - 2; b 1 m2 - 2", **settings)
    assert is_supported(scenario)
    assert not is_supported(scenario_of("a 1 m1 - 2; a 2 m1 - 2; b 1 m2 - 2", **settings))
    assert not is_supported(scenario.changed({"operators": [{"count": 1, "start": 3}]}))


def test_the_solver_finds_the_optimum_of_tiny_shops():
    solved = 0
    for scenario in filter(is_supported, tiny_floors(45, SUPPORTED)):
        if (ticks := optimum(scenario)) is not None:
            best, solved = scenario.shop.value(ticks), solved + 1
            assert solve(scenario, iterations=20, target=best, workers=1).search.value == best
    assert solved > 10


def test_scarce_operators_are_kept_busy_and_a_seed_and_a_count_repeat():
    scenario = attended(job_shop(8, 6), 3)
    by_rules, one, other = (
        solve(scenario, iterations=iterations, workers=workers)
        for iterations, workers in ((0, 1), (6, 1), (6, 2))
    )
    assert one.search.value <= 1.005 * scenario.shop.option_time.sum() / 3 < by_rules.search.value
    assert one == other


def test_operators_who_hardly_bind_do_not_weaken_the_search():
    shop = job_shop(8, 8)
    free, manned = (solve(own, iterations=6).search.value for own in (shop, attended(shop, 7)))
    assert manned <= 1.005 * free
