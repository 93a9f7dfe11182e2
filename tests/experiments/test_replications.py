import json
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import fmssim
from fmssim.experiments import replications
from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.parallel.selection import open_executor
from fmssim.experiments.replications import Sample, SampleStatistics, replicate
from fmssim.experiments.saving import result_to_data
from tests.builders import listed_plan, paper_example, scenario_of

UNIFORM = {"processing": {"distribution": "uniform", "cv": 0.5 / 3**0.5}}  # 10 becomes 5 to 15
STOCHASTIC = {
    "variation": UNIFORM,
    "breakdowns": {"mtbf": 20, "mttr": 2},
    "parts": {"p1": {"due": 15}},
}


def replicated(scenario, count, **options):
    return replicate(scenario, listed_plan(scenario), count, **options)


def figures(found):
    tables = found.utilization.to_dict(), found.on_time.to_dict()
    return found.makespan, found.p50, found.p90, found.histogram, tables, list(found.makespans)


def test_the_figures_are_those_of_a_uniform_distribution():
    scenario = scenario_of("a 1 m1 - 10; b 1 m2 - 0", variation=UNIFORM, parts={"a": {"due": 12}})
    found = replicated(scenario, 600)
    assert found.makespan.low < 10 < found.makespan.high
    assert found.makespan.high - found.makespan.low == pytest.approx(0.46, abs=0.03)
    assert (found.p50, found.p90) == pytest.approx((10, 14), abs=0.5)
    assert sum(found.histogram.counts) == found.count == 600
    assert found.utilization["mean"].tolist() == [1, 0]
    ((part, due, chance, low, high),) = found.on_time.itertuples(index=False)
    assert (part, due, chance) == ("a", 12, np.mean(found.makespans <= 12))
    assert low < 0.7 < high


def test_values_are_those_of_the_objective():
    scenario = scenario_of(
        "a 1 m1 - 10", variation=UNIFORM, objective="tardiness", parts={"a": {"due": 9}}
    )
    found = replicated(scenario, 20)
    assert found.values == pytest.approx(np.maximum(found.makespans - 9, 0))


def test_no_figure_depends_on_the_workers():
    class Backwards(Executor):
        workers = 3

        def map(self, function, tasks):
            return reversed(list(super().map(function, tasks)))

    scenario = paper_example(**STOCHASTIC)
    alone = figures(replicated(scenario, 30))
    assert figures(replicated(scenario, 30, executor=Backwards())) == alone
    with open_executor(2) as executor:
        assert figures(replicated(scenario, 30, executor=executor)) == alone
    assert figures(replicated(scenario, 30, seed=2)) != alone


def test_a_rule_broken_in_any_replication_makes_the_result_invalid(monkeypatch):
    def faulty(scenario, plan, replication, **options):
        schedule = fmssim.simulate(scenario, plan, replication=replication, **options)
        kept = schedule.operation_records[: -1 if replication == 6 else None]
        return replace(schedule, operation_records=kept)

    monkeypatch.setattr(replications, "simulate", faulty)
    scenario = paper_example(variation=UNIFORM)
    result = fmssim.execute(scenario, listed_plan(scenario), replications=8, workers=1)
    assert (result.verified, result.status) == (False, "invalid")
    assert result.violations[0].message.startswith("replication 7: ")


def test_the_statistics_grow_by_two_numbers_a_replication():
    sample = Sample(5, 5, {("machine", f"m{i}"): 0.5 for i in range(5)}, {("a", 1): True}, ())
    statistics = SampleStatistics()
    tracemalloc.start()
    for _ in range(5000):
        statistics.add(sample)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 5000 * 20


def test_a_reopened_result_gives_the_same_object(tmp_path):
    result = fmssim.run(
        paper_example(**STOCHASTIC), solver="rule", seeds=2, replications=4, workers=1
    )
    text = json.dumps(result_to_data(result))
    (tmp_path / "result.json").write_text(text)
    assert result_to_data(fmssim.load_result(tmp_path)) == result_to_data(result)
