import numpy as np
import pytest

from fmssim.experiments.advice.comparison import Case, clearly_better, typical_noise
from fmssim.experiments.advice.supplies import Supply
from fmssim.experiments.advice.verdicts import VerdictTables
from fmssim.experiments.paired import Batches
from fmssim.experiments.trial import Outcome
from tests.builders import listed_plan, scenario_of

CELL = scenario_of("p1 1 m1 l1 5")
PLAN = listed_plan(CELL)
PALLET = Supply("pallets", "pallets", "pallet", "pallets", 2)


def case_of(values, bound=0):
    found = [Outcome(PLAN, value, value, bound) for value in values]
    return Case(CELL, found, min(found, key=lambda outcome: outcome.value))


@pytest.mark.parametrize(
    ("baseline", "bound", "alternative", "typical", "verdict"),
    [
        ([100, 102, 104], 0, [90, 91, 93], 3, "gain"),
        ([100, 102, 104], 0, [97, 98, 99], 3, "no clear gain"),
        ([100, 100, 100], 0, [90, 100, 100], 3, "no clear gain"),  # only one seed finds it
        ([100, 100, 100], 0, [98, 98, 98], 3, "no clear gain"),  # seeds that agree by coincidence
        ([100, 102, 104], 100, [99, 102, 104], 3, "gain"),  # no plan of the baseline can do that
    ],
)
def test_a_gain_must_beat_the_noise(baseline, bound, alternative, typical, verdict):
    tables = VerdictTables(case_of(baseline, bound), typical, {})
    assert tables.additions({PALLET: case_of(alternative)})["verdict"].tolist() == [verdict]


def test_pure_noise_is_rarely_called_a_gain():
    random, called = np.random.default_rng(1), []
    for _ in range(500):
        baseline, *others = cases = [case_of(values) for values in random.normal(100, 2, (7, 3))]
        called += [clearly_better(other, baseline, typical_noise(cases)) for other in others]
    assert np.mean(called) < 0.01


def test_inconclusive_replications_cancel_a_gain_but_do_not_make_a_removal_free():
    baseline, other = case_of([100] * 3), case_of([95] * 3)
    samples = {
        baseline: Batches.of(np.array([100.0, 120, 110])),
        other: Batches.of(np.array([105.0, 112, 108])),
    }
    table = VerdictTables(baseline, 0, samples).additions({PALLET: other})
    assert table["verdict"].tolist() == ["no clear gain"]
    assert VerdictTables(other, 0, samples).removals({PALLET: baseline})["verdict"].tolist() == [
        "cost"
    ]


@pytest.mark.parametrize(
    ("fewer", "verdict"), [(100, "no cost"), (102, "no clear cost"), (110, "cost")]
)
def test_only_a_plan_as_good_shows_that_a_removal_is_free(fewer, verdict):
    table = VerdictTables(case_of([100, 101, 103]), 3, {}).removals({PALLET: case_of([fewer] * 3)})
    assert table["verdict"].tolist() == [verdict]
