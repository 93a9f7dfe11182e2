"""PyJobShop's models must neither lose schedules nor allow extra ones.

These tests need FMSSIM_PEER to name an environment with PyJobShop.
"""

import os
import random
from pathlib import Path

import pytest

import fmssim
from tests.benchmarks.peer import peer_python, run_peer, why_not_comparable
from tests.builders import scenario_of

PEER = os.environ.get("FMSSIM_PEER")


def with_travel(rng, scenario, stations, **transport):
    """A table that is neither symmetric nor obeys the triangle inequality."""
    stations = [*stations, *scenario.routing.machines]
    times = [[0 if a == b else rng.randint(1, 12) for b in stations] for a in stations]
    travel = {"stations": stations, "times": times}
    return scenario.changed({"transport": {"travel": travel} | transport})


def part_fleet(rng, seed):
    shop = fmssim.generate("p(3)o(2)m(3)l(0)", seed=seed, options=2)
    return with_travel(rng, shop, ["LU"], part_agvs=1 + seed % 2, handling=seed % 2)


def both_fleets(rng, seed):
    shop = fmssim.generate("p(2)o(2)m(2)l(2)", seed=seed, options=2)
    return with_travel(rng, shop, ["LU", "crib"], part_agvs=1, tool_agvs=1 + seed % 2)


def tool_changes(rng, seed):
    parts = [(f"p{n}", f"l{rng.randrange(3)}", rng.randint(3, 20)) for n in range(7)]
    rows = [(part, "1", machine, *rest) for part, *rest in parts for machine in ("m1", "m2")]
    return scenario_of(rows, setup={"tool_change": 4})


@pytest.mark.skipif(not PEER, reason="set FMSSIM_PEER to an environment with PyJobShop")
@pytest.mark.parametrize("make", [part_fleet, both_fleets, tool_changes])
def test_the_peer_finds_the_optimum_that_our_exact_solver_proves(make):
    python = peer_python(Path(PEER))
    for seed in range(3):
        scenario = make(random.Random(seed), seed)
        assert why_not_comparable(scenario.shop) is None
        ours = fmssim.solve(scenario, solver="cpsat", iterations=1000).search
        assert run_peer(python, scenario, 600, 2, 1)["value"] == ours.value == ours.lower_bound
