import numpy as np
import pytest

from fmssim.experiments.advice.ranking import Ranking
from fmssim.experiments.advice.runner import Runner
from fmssim.experiments.advice.time_limits import TimeLimits
from fmssim.experiments.journal import Journal
from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.pilot import Costs
from tests.experiments.advice.test_verdicts import case_of


def ranking_of(baseline, noise, **additions):
    """Each addition is its price and its case."""
    prices, cases = ({name: own[i] for name, own in additions.items()} for i in (0, 1))
    return Ranking(case_of(baseline), cases, prices, noise)


@pytest.mark.parametrize(
    ("price", "rival", "contenders"),
    [
        (100, case_of([90, 91, 92]), ["first"]),
        (100, case_of([82, 83, 84]), ["first", "rival"]),
        (10, case_of([100, 101, 102]), ["first", "rival"]),  # a gain within the noise would win
        (10, case_of([100, 101, 102], bound=99), ["first"]),  # but the bound allows no such gain
    ],
)
def test_a_rival_is_out_only_if_the_noise_cannot_explain_the_lead(price, rival, contenders):
    ranking = ranking_of(
        [100, 101, 102], 3, first=(100, case_of([80, 81, 82])), rival=(price, rival)
    )
    assert ranking.contenders() == contenders


@pytest.mark.parametrize(("cheap", "contenders"), [(96, ["cheap", "dear"]), (92, ["cheap"])])
def test_a_cheap_addition_whose_gain_is_barely_clear_does_not_rule_out_a_sure_one(
    cheap, contenders
):
    dear = (80_000, case_of([75, 76, 77], bound=70))
    ranking = ranking_of([100, 101, 102], 3, cheap=(2000, case_of([cheap] * 3)), dear=dear)
    assert ranking.contenders() == contenders


def test_more_search_is_not_taken_for_a_lead():
    raced = case_of([70, 71, 72])
    raced.earlier = [case_of([80, 81, 82]).by_seed]
    ranking = ranking_of([100] * 3, 3, raced=(1, raced), other=(1, case_of([81, 82, 83])))
    assert not ranking.is_ahead("raced", "other")


def test_an_addition_that_lowers_the_bound_stays_in_until_it_has_had_longer_searches():
    first, rival = case_of([80, 81, 82], bound=60), case_of([100, 101, 102], bound=60)
    cases = {"first": first, "rival": rival, "cheap": case_of([100, 101, 102], bound=90)}
    baseline = case_of([100, 101, 102], bound=90)
    ranking = Ranking(baseline, cases, {"first": 100, "rival": 100, "cheap": 1}, 3)
    assert ranking.contenders() == ["first", "rival", "cheap"]
    for case in (baseline, first, rival):
        case.earlier.append(case.by_seed)
    assert ranking.contenders() == ["first", "cheap"]


def test_of_two_equal_additions_one_is_rarely_called_the_best():
    random, alone = np.random.default_rng(1), []
    for _ in range(300):
        first, second = map(case_of, random.normal(80, 2, (2, 3)))
        ranking = ranking_of([100] * 3, 3.4, first=(1, first), second=(1, second))
        alone.append(len(ranking.contenders()) == 1)
    assert np.mean(alone) < 0.04


def test_searches_share_the_time_left_and_keep_their_limit_on_resuming(tmp_path, monkeypatch):
    def limits(seconds):
        monkeypatch.setattr(Runner, "seconds", seconds)
        return TimeLimits(
            Runner(Executor(), Journal(tmp_path, "advice", 1)), None, 60, 100, Costs()
        )

    assert limits(14).budget("first", 10, 0.5).time_limit == 2
    assert limits(44).budget("first", 10, 0.5).time_limit == 2
    assert limits(44).budget("second", 10, 0.5).time_limit == 0.5
    assert limits(44).fitting("third", 2, 99) == 5


@pytest.mark.parametrize(("operations", "needed"), [(100, None), (1000, 120)])
def test_searches_that_are_too_short_for_the_cell_give_the_time_needed(
    operations, needed, monkeypatch
):
    monkeypatch.setattr(Runner, "seconds", 4)
    limits = TimeLimits(Runner(Executor()), None, 60, operations, Costs())
    assert limits.budget("first", 50, 1).time_limit == 1
    assert limits.time_needed() == needed
