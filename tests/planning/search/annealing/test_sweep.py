"""The annealing combines heads and tails. The decoder, which runs every step, checks it."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fmssim.formats import generate
from fmssim.model.errors import NoScheduleError
from fmssim.model.plan.order import order_of
from fmssim.model.scenario.features import SIMULATION_ONLY
from fmssim.planning import solve
from fmssim.planning.decoding.decoder import DECODED, final_state, value_of
from fmssim.planning.decoding.layout import problem_of
from fmssim.planning.decoding.maximum import latest
from fmssim.planning.decoding.plan_to_genes import genes_of
from fmssim.planning.decoding.state import LogRow
from fmssim.planning.feasibility import usable_options
from fmssim.planning.jit.randomness import generator
from fmssim.planning.jit.tables import NONE
from fmssim.planning.search.annealing.candidate import candidate_of
from fmssim.planning.search.annealing.moves import move_mix
from fmssim.planning.search.annealing.relisting import ORDERINGS, relist
from fmssim.planning.search.annealing.rescaling import rescaled
from fmssim.planning.search.annealing.smoothing import smooth_maximum
from fmssim.planning.search.annealing.sweep import AnnealingStatus, new_annealing_state, sweep
from fmssim.planning.search.annealing.tails import tails_are_exact
from fmssim.planning.search.local_search import Limits
from tests.planning.starts import start_of
from tests.random_cases import random_scenario
from tests.strategies import scenarios

BUSY_CELL = generate("p(8)o(4)m(3)l(4)").changed(
    {"travel": 3, "part_agvs": 2, "tool_agvs": 2, "setup.tool_change": 2, "setup.part_load": 1}
)


def swept(scenario, problem, genes, temperature, seed=0):
    features = scenario.features - SIMULATION_ONLY
    status = AnnealingStatus.new(
        temperature=temperature,
        work_weight=0.25,
        moves_per_position=12,
        detour=3,
        keeps_best=True,
        end=len(genes.order),
        max_effort=10**9,
        tails_are_exact=tails_are_exact(features),
    )
    genes.part_unit[:] = NONE
    state = new_annealing_state(problem, genes, status, move_mix(problem, features))
    limits = Limits.new(effort=10**9, target=-1)
    sweep(problem, candidate_of(problem, genes, generator(seed)), state, limits)
    return state


def test_cost_and_best_value_are_those_of_a_full_decode():
    accepted = dict.fromkeys(DECODED, 0)
    for seed in range(180):
        scenario = random_scenario(random.Random(seed), DECODED)
        shop = scenario.shop
        try:
            order = order_of(shop, solve(scenario, solver="rule"))
        except NoScheduleError as error:
            assert error.proved
            continue
        problem = problem_of(shop, usable_options(shop), order.choices.highest_copy + 1)
        genes = genes_of(shop, problem, order)
        state = swept(scenario, problem, genes, 2 * shop.resolution, seed)
        totals = final_state(problem, genes).totals[0]
        assert state.status.cost == totals.value + 0.25 * totals.work, seed
        assert state.status.best_value == value_of(problem, state.best), seed
        for feature in scenario.features & DECODED:
            accepted[feature] += state.status.accepted - 1
    assert min(accepted.values()) > 100, "too few moves were accepted to check anything"


def test_one_cold_sweep_improves_a_poor_plan():
    problem, genes = start_of(BUSY_CELL)
    before = value_of(problem, genes)
    assert swept(BUSY_CELL, problem, genes, temperature=0).status.best_value < 0.8 * before


@given(
    scenarios(features=("transport", "setup", "copies", "windows"), parts=5),
    st.sampled_from(ORDERINGS),
)
def test_relisting_keeps_every_start(scenario, ordering):
    problem, genes = start_of(scenario)
    log = swept(scenario, problem, genes, temperature=1e6).head.log
    relist(problem, genes, log, ordering)
    again, needed = final_state(problem, genes).log, log[LogRow.subject] != NONE
    assert (again[LogRow.subject] == log[LogRow.subject]).all()
    assert (again[LogRow.start][needed] == log[LogRow.start][needed]).all()


def test_smoothed_heads_and_tails_combine_to_the_smoothed_makespan():
    problem, genes = start_of(BUSY_CELL)
    problem = rescaled(problem, 100)._replace(maximum=smooth_maximum(300))
    status = swept(BUSY_CELL, problem, genes, temperature=100).status
    totals = final_state(problem, genes).totals[0]
    assert status.accepted > 20
    assert status.cost == pytest.approx(totals.value + 0.25 * totals.work, abs=20)


@pytest.mark.parametrize("width", [100, 10**6])
@pytest.mark.parametrize("apart", [0, 0.5, 3, 20])
def test_the_smooth_maximum_is_the_logarithm_of_a_sum_of_exponentials(width, apart):
    smoothed = latest(smooth_maximum(width), 0, int(apart * width))
    assert smoothed == pytest.approx(width * np.logaddexp(0, apart), abs=width / 100)


@given(scenarios())
def test_finer_ticks_change_nothing_but_the_unit(scenario):
    problem, genes = start_of(scenario)
    value = value_of(problem, genes)
    scale = 7 if scenario.shop.objective_kind.is_time else 1
    assert value_of(rescaled(problem, 7), genes) == scale * value
    assert value_of(problem, genes) == value
