"""The annealing on sequences in time: its times are the decoder's, and its nights need no setup."""

import random

import numpy as np
import pytest

from fmssim import simulate, solve, verify
from fmssim.planning.decoding.decoder import value_of
from fmssim.planning.search.individual import Offspring, SearchParameters
from fmssim.planning.search.magazines.jobs import parts_of
from fmssim.planning.search.magazines.suitability import Fit, fit_of, has_suitable_features
from fmssim.planning.search.relaxation import common_open_time
from fmssim.planning.search.shifts.coding import ShiftCoding
from fmssim.planning.search.shifts.run import ShiftAnnealing
from tests.builders import scenario_of
from tests.planning.sequence_cases import coded, parallel_machines, with_operators

DAYS = [{"count": 1, "duration": 20, "every": 60}]
OWN_TOOLS = {"tooling.copies": "unlimited", "setup.tool_change": 1}


def in_time(scenario):
    plain, genes = coded(scenario)
    shop, problem = scenario.shop, plain.problem
    return ShiftCoding(shop, problem, parts_of(shop, problem), common_open_time(shop)), genes


class Recorded(ShiftAnnealing):
    def _anneal(self, sequences, run, iterations):
        super()._anneal(sequences, run, iterations)
        self.best = run.status.best_makespan


def annealed(scenario, seed, effort=20_000):
    """The makespan that a short run has found, and the decoder's for its plan."""
    coding, genes = in_time(scenario)
    search = Recorded(coding, 0)
    search.limits.effort = effort
    genes = search.improve(Offspring(genes, SearchParameters()), 1, np.random.default_rng(seed))
    return search.best, value_of(coding.problem, genes)


def test_its_makespan_is_the_decoders_whatever_the_hours():
    for seed in range(60):
        rng = random.Random(seed)
        parts, operations = rng.choice([(rng.randint(1, 15), 1), (25, 3)])
        scenario = parallel_machines(rng, parts, rng.randint(1, 3), operations=operations)
        values = {f"tools.{rng.choice(scenario.shop.tools)}.change": rng.choice([1, 4])}
        values["parts.p0.release"] = rng.choice([0, 0, 17])
        if rng.random() < 0.3:
            values["maintenance"] = [{"start": 7, "duration": 4, "every": 23, "pauses": True}]
        scenario = with_operators(rng, scenario.changed(values))
        found, decoded = annealed(scenario, seed)
        assert common_open_time(scenario.shop).reached(np.array([found])) == decoded, seed


@pytest.mark.parametrize("changes", [{}, {"tooling.slots": 2}, {"tooling.slots": 3}])
def test_a_part_may_change_its_tool(changes):
    rows = "p 1 m a 3; p 2 m b 9; q 1 m c 7; q 2 m - 2; q 3 m a 4"
    counts = {"machines.m.count": 2, "parts.p.quantity": 5, "parts.q.quantity": 6}
    scenario = scenario_of(rows).changed(OWN_TOOLS | counts | changes | {"operators": DAYS})
    found, decoded = annealed(scenario, 1)
    assert found == decoded


@pytest.mark.parametrize(("slots", "makespan"), [(3, 75), (2, 85), (1, 145)])
def test_the_first_piece_of_each_kit_is_made_by_day_as_far_as_the_tools_fit(slots, makespan):
    """In the order a, b, c, with four pieces of 6 each, the changes would begin at 0, 25 and 50."""
    quantities = {f"parts.{part}.quantity": 4 for part in "pqr"}
    scenario = scenario_of("p 1 m a 6; q 1 m b 6; r 1 m c 6").changed(
        OWN_TOOLS | quantities | {"tooling.slots": slots, "operators": DAYS}
    )
    coding = in_time(scenario)[0]
    genes = coding.decode(np.zeros(13, dtype=np.int64), np.arange(13))
    assert value_of(coding.problem, genes) == makespan


def test_the_longest_parts_are_loaded_last_before_the_nights():
    """Each day has room to load three short parts and a long one, which ends with the night."""
    scenario = scenario_of("long 1 m - 41; short 1 m - 5").changed(
        {"parts.long.quantity": 5, "parts.short.quantity": 15, "setup.part_load": 1}
        | {"operators": DAYS}
    )
    assert solve(scenario, iterations=4, workers=1).search.makespan == 5 * 60


def test_all_work_is_fitted_in_before_the_operator_leaves_for_good():
    quantities = {"parts.p.quantity": 10, "parts.q.quantity": 10, "tooling.slots": 2}
    scenario = scenario_of("p 1 m a 6; q 1 m b 6").changed(
        OWN_TOOLS | quantities | {"operators": [{"count": 1, "duration": 8}]}
    )
    assert annealed(scenario, 1) == (122, 122)


def test_with_no_operator_at_all_each_machine_keeps_to_its_preloaded_tool():
    counts = {"machines.m.count": 2, "parts.p.quantity": 4, "parts.q.quantity": 2}
    scenario = scenario_of("p 1 m a 6; q 1 m b 6").changed(
        OWN_TOOLS | counts | {"tooling.preloaded": True, "operators": [{"count": 0}]}
    )
    assert annealed(scenario, 1) == (24, 24)


def test_a_cell_with_magazines_works_through_its_nights():
    rng = random.Random(1)
    kits = {f"K{n}": [f"t{tool}" for tool in rng.sample(range(60), 4)] for n in range(16)}
    rows = [(f"p{n}", "1", "m", f"K{n % 16}", rng.randint(10, 60)) for n in range(96)]
    scenario = scenario_of(rows).changed(
        OWN_TOOLS | {"machines.m.count": 2, "tooling.kits": kits, "tooling.slots": 14}
    )
    unmanned = scenario.changed({"operators": [{"count": 1, "duration": 200, "every": 500}]})
    plan = solve(unmanned, iterations=3, workers=1)
    schedule = simulate(unmanned, plan)
    assert not verify(unmanned, schedule)
    every_tool_once = sum(row[4] for row in rows) / 2 + 16 * 4 / 2
    assert plan.search.makespan == schedule.makespan <= every_tool_once + 10
    assert solve(unmanned, solver="rule").search.makespan > every_tool_once + 100


@pytest.mark.parametrize(("quantity", "expected"), [(40, Fit.EXACT), (39, Fit.NEAR)])
def test_among_few_parts_the_general_annealing_runs_too(quantity, expected):
    scenario = scenario_of("p 1 m - 5").changed(
        {"machines.m.count": 2, "parts.p.quantity": quantity, "setup.part_load": 1}
        | {"operators": DAYS}
    )
    shop, problem = scenario.shop, coded(scenario)[0].problem
    assert has_suitable_features(shop)
    assert fit_of(shop, problem, parts_of(shop, problem)) is expected
