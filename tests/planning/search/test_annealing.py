"""The annealing joins starts and tails where its twin, the decoder, runs every step."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fmssim.formats import generate
from fmssim.planning.decoding.decoder import outcome, value_of
from fmssim.planning.decoding.problem import NONE
from fmssim.planning.decoding.rules import later
from fmssim.planning.jit.randomness import generator
from fmssim.planning.search.annealing import new_oven, sweep
from fmssim.planning.search.blurring import blurred, magnified
from fmssim.planning.search.draft import draft_of
from fmssim.planning.search.relisting import STYLES, relist
from tests.builders import scenario_of
from tests.planning.search.starts import start_of
from tests.strategies import scenarios

BUSY_CELL = {
    "travel": 3,
    "part_agvs": 2,
    "tool_agvs": 2,
    "setup.tool_change": 2,
    "setup.part_load": 1,
}


def swept(problem, genes, seed, heat):
    oven = new_oven(problem, genes)
    oven.state.heat, oven.state.thrift, oven.state.tries = heat, 0.25, 12
    sweep(problem, draft_of(problem, genes, generator(seed)), oven, 0, np.array([10**9, -1]))
    return oven


@given(scenarios(parts=5, operations=4), st.integers(0, 9))
def test_cost_and_best_value_are_those_of_a_full_decode(scenario, seed):
    problem, genes = start_of(scenario)
    oven = swept(problem, genes, seed, heat=2 * scenario.shop.resolution)
    totals = outcome(problem, genes).totals[0]
    assert oven.state[0].cost == totals.value + 0.25 * totals.work
    assert oven.state[0].best == value_of(problem, oven.best)


@given(
    scenarios(features=("transport", "setup", "copies", "windows"), parts=5),
    st.sampled_from(STYLES),
)
def test_relisting_keeps_every_start(scenario, style):
    problem, genes = start_of(scenario)
    log = swept(problem, genes, 0, heat=1e6).before.log
    relist(problem, genes, log, style)
    again, needed = outcome(problem, genes).log, log.subject != NONE
    assert (again.subject == log.subject).all()
    assert (again.start[needed] == log.start[needed]).all()


def test_blurred_starts_and_tails_join_to_the_blurred_makespan():
    problem, genes = start_of(generate("p(8)o(4)m(3)l(4)").changed(BUSY_CELL))
    problem = blurred(magnified(problem, 100), 300)
    oven = swept(problem, genes, 0, heat=100)
    totals = outcome(problem, genes).totals[0]
    assert oven.state[0].cost == pytest.approx(totals.value + 0.25 * totals.work, abs=20)


@pytest.mark.parametrize("width", [100, 10**6])
@pytest.mark.parametrize("apart", [0, 0.5, 3, 20])
def test_the_blur_is_the_logarithm_of_a_sum_of_exponentials(width, apart):
    problem = blurred(start_of(scenario_of("p 1 m1 - 1"))[0], width)
    exact = width * np.logaddexp(0, apart)
    assert later(problem, 0, int(apart * width)) == pytest.approx(exact, abs=width / 100)


@given(scenarios())
def test_finer_ticks_change_nothing_but_the_unit(scenario):
    problem, genes = start_of(scenario)
    assert value_of(magnified(problem, 7), genes) == 7 * value_of(problem, genes)
