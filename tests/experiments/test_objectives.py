"""Values that are negative, or no times, in results, sweeps, advice and benchmarks."""

import pytest

import fmssim
from fmssim.experiments.trial import Trial
from fmssim.report.charts.advice import plot_assumptions
from fmssim.report.charts.result import plot_convergence
from fmssim.report.charts.sweep import plot_sweep
from fmssim.report.text.result_facts import headlines
from fmssim.report.text.sweep import conclusion
from tests.builders import plan_of, scenario_of

QUICK = {"iterations": 2, "workers": 1}


def cell(objective, due):
    parts = {"a": {"due": due, "weight": 1.5}, "b": {"due": due, "weight": 3}}
    settings = {"time_unit": "min", "parts": parts, "transport": {"travel": 1, "part_agvs": 1}}
    return scenario_of("a 1 m1 - 4; b 1 m2 - 4", objective=objective, **settings)


def test_late_parts_is_shown_without_a_time_unit():
    scenario = cell("late-parts", due=5)
    result = fmssim.run(scenario, **QUICK)
    shown = {line[0]: line for line in headlines(result)}
    assert shown["Weight of late parts"].value == "1.5"
    assert not any("min" in str(line) for name, line in shown.items() if "bound" in name)
    assert result.parts["weight"].tolist() == [1.5, 3]
    axes = plot_convergence(result.plan.search, "min", objective="late-parts")
    assert axes.get_ylabel() == "Planned late parts"
    table = fmssim.sweep(scenario, {"parts.a.weight": [2, 4]}, **QUICK)
    assert conclusion(table) == [
        "The weight of late parts ranges from 2 (at parts.a.weight = 2) to 3 (at parts.a.weight = "
        "4)."
    ]


def test_a_sweep_keeps_and_draws_negative_values_and_bounds():
    table = fmssim.sweep(cell("max-lateness", due=20), {"part_agvs": [1, 2]}, **QUICK)
    assert table["value"].tolist() == table["lower_bound"].tolist() == [-13, -15]
    assert plot_sweep(table).get_ylim()[0] < -15


def test_advice_on_a_negative_value_has_positive_shares():
    advice = fmssim.advise(cell("max-lateness", due=20), **QUICK)
    first = advice.additions.iloc[0]
    assert (first["gain"], first["verdict"]) == (2, "gain")
    assert first["share"] == pytest.approx(2 / 13)
    assert advice.smallest_fleets["part_agvs"] == 2
    assert plot_assumptions(advice).get_xlim()[0] < -16


def test_a_trial_keeps_the_shorter_of_two_plans_with_one_value():
    rows = "a 1 m1 - 4; b 1 m1 - 4; b 1 m2 - 4"
    scenario = scenario_of(rows, objective="tardiness", parts={"a": {"due": 9}})
    plans = tuple(plan_of(f"a 1 m1 - 1; b 1 {machine} - 2") for machine in ("m1", "m2"))
    assert Trial(scenario, 1, candidates=plans).run().makespan == 4


def test_a_benchmark_takes_negative_bounds(tmp_path):
    (tmp_path / "early.toml").write_text(
        'objective = "max-lateness"\nrouting = [["a", "1", "m1", "", 4]]\nparts.a.due = 10\n'
    )
    (tmp_path / "bounds.csv").write_text("instance,file,lower,upper\nearly,early.toml,-9,-4\n")
    (row,) = fmssim.benchmark(tmp_path, **QUICK).rows
    assert (row["value"], row["gap"], row["status"]) == (-6, -0.5, "record")
