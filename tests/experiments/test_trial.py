"""In a large cell a simulation takes as long as a short search, so none is repeated."""

from collections import Counter

import pytest

from fmssim import simulate
from fmssim.experiments import trial
from fmssim.experiments.advice.comparison import Comparison
from fmssim.experiments.advice.runner import Runner
from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.trial import Budget, Outcome, Trial
from tests.builders import plan_of, scenario_of

CELL = scenario_of("p1 1 m1 - 5; p1 1 m2 - 5; p2 1 m1 - 4; p2 1 m2 - 4")
TOGETHER = plan_of([("p1", "1", "m1", None, 1), ("p2", "1", "m1", None, 2)])
APART = plan_of([("p1", "1", "m1", None, 1), ("p2", "1", "m2", None, 2)])


@pytest.fixture
def simulated(monkeypatch):
    counts = Counter()

    def counted(scenario, plan):
        counts[repr(scenario.settings), plan] += 1
        return simulate(scenario, plan)

    monkeypatch.setattr(trial, "simulate", counted)
    return counts


def test_a_trial_simulates_neither_its_incumbent_nor_a_candidate_twice(simulated):
    outcome = Trial(CELL, 1, Outcome(TOGETHER, 9, 9), (TOGETHER, APART, APART)).run()
    assert (outcome.plan, outcome.value, simulated.total()) == (APART, 5, 1)


def test_a_search_that_returns_its_start_costs_no_further_simulation(simulated):
    budget = Budget(None, 1, solver=lambda request: request.start)
    assert Trial(CELL, 1, candidates=(TOGETHER,), budget=budget).run().value == 9
    assert simulated.total() == 1


def test_no_candidate_is_simulated_at_the_lower_bound(simulated):
    optimal = Outcome(APART, 5, 5, lower_bound=5)
    assert Trial(CELL, 1, optimal, (TOGETHER,)).run() == optimal
    assert not simulated


def test_a_case_is_not_passed_the_plans_that_its_searches_began_or_ended_with(simulated):
    comparison = Comparison(CELL, [1, 2], Runner(Executor()))
    comparison.starts = [TOGETHER, APART]
    comparison.case(CELL.changed({"setup.part_load": 1}))
    comparison.search(Budget(None, 1, solver=lambda request: request.start))
    assert list(simulated.values()) == [1] * 4
