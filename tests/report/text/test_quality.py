from dataclasses import replace

import pytest

from fmssim.analysis import Violation
from fmssim.experiments.sweep.run import sweep
from fmssim.report.html.sweep import results_with_quality
from fmssim.report.text.quality import excess, quality
from tests.builders import listed_plan, scenario_of
from tests.report.plant_results import replanned
from tests.report.results import result_of, small_cell, stochastic


@pytest.mark.parametrize(
    ("value", "bound", "objective", "text"),
    [
        (22, 19, "makespan", "15.8%"),
        (4, 3, "makespan", "33.4%"),  # 33.3% would be less than the truth
        (11, 10, "flow-time", "10.0%"),
        (1_000_001, 1_000_000, "makespan", "0.1%"),
        (20, 10, "makespan", "10 h"),
        (12.341, 0, "tardiness", "12.35 h"),
        (0.3, 0.1, "tardiness", "0.2 h"),
        (-6, -12, "max-lateness", "6 h"),
        (3, -12, "max-lateness", "15 h"),
        (11, 10, "max-lateness", "1 h"),
    ],
)
def test_the_distance_is_rounded_up_and_is_a_percentage_only_near_a_positive_bound(
    value, bound, objective, text
):
    assert excess(value, bound, objective, "h") == text


def test_nothing_is_claimed_where_the_bound_does_not_apply():
    invalid = replace(small_cell(), lower_bound=21, violations=(Violation("machine", "overlap"),))
    lucky = replace(stochastic(), lower_bound=stochastic().value)
    for result in (invalid, lucky, replace(small_cell(), lower_bound=22)):
        assert quality(result).label == "Lower bound"
        assert "optim" not in " ".join(quality(result))


def test_the_claim_names_its_objective_and_what_a_re_plan_takes_as_given():
    early = result_of("p 1 m1 - 4", objective="max-lateness", parts={"p": {"due": 9}})
    assert quality(early)[1:3] == ("proven optimal", "for the maximum lateness; lower bound -5")
    assert quality(replanned()).remark.endswith("given the work already started")


def test_a_sweep_of_objectives_shows_each_bound_beside_its_own_value():
    scenario = scenario_of("a 1 m1 - 9; b 1 m1 - 1")
    vary = {"objective": "makespan,flow-time"}
    table = results_with_quality(sweep(scenario, vary, plan=listed_plan(scenario), workers=1))
    assert table.iloc[:, 1:].to_numpy().tolist() == [
        [10, 10, 10, "proven optimal"],
        [10, 19, 11, "at most 72.8% above the optimum"],
    ]
