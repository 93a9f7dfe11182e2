import numpy as np
import pytest
from scipy import stats

from fmssim.model import limits
from fmssim.simulation import simulate
from tests.builders import listed_plan, paper_example, scenario_of

SAMPLE = 2000
VARIED = {"processing": {"cv": 0.3}, "travel": {"cv": 0.3}}
SHAPES = {
    "lognormal": lambda cv: stats.lognorm(np.log1p(cv**2) ** 0.5, scale=(1 + cv**2) ** -0.5),
    "gamma": lambda cv: stats.gamma(cv**-2, scale=cv**2),
    "uniform": lambda cv: stats.uniform(1 - 3**0.5 * cv, 12**0.5 * cv),
    "triangular": lambda cv: stats.triang(0.5, 1 - 6**0.5 * cv, 24**0.5 * cv),
}


def simulated(scenario, **streams):
    return simulate(scenario, listed_plan(scenario), **streams)


def drawn(schedule):
    return {(r.part, r.operation): schedule.time(r.drawn) for r in schedule.operation_records}


@pytest.mark.parametrize(("name", "cv"), [*((name, 0.3) for name in SHAPES), ("gamma", 0.8)])
def test_times_follow_their_distribution_with_its_mean_and_cv(name, cv):
    spread = {"distribution": name, "cv": cv}
    scenario = scenario_of(
        "p1 1 m1 - 10",
        parts={"p1": {"quantity": SAMPLE}},
        transport={"travel": 4, "handling": 1},
        variation={"processing": spread, "travel": spread},
    )
    schedule = simulated(scenario)
    work = schedule.operations.set_index("part").eval("(end - start) / 10")
    drives = schedule.trips.set_index("item").eval("(end - start - 2) / 4")
    for factors in (work, drives):
        assert factors.mean() == pytest.approx(1, abs=4 * cv / SAMPLE**0.5)
        assert factors.std() == pytest.approx(cv, rel=0.1)
        assert stats.kstest(factors, SHAPES[name](cv).cdf).pvalue > 0.001
    assert abs(work.corr(drives)) < 4 / SAMPLE**0.5


def test_breakdowns_stretch_an_operation_as_theory_says():
    time, mtbf, mttr = 30, 20, 5
    scenario = scenario_of(f"p1 1 m1 - {time}", breakdowns={"mtbf": mtbf, "mttr": mttr})
    plan = listed_plan(scenario)
    makespans = np.array([simulate(scenario, plan, replication=r).makespan for r in range(SAMPLE)])
    deviation = mttr * (2 * time / mtbf) ** 0.5  # of a Poisson number of exponential repairs
    error = deviation / SAMPLE**0.5
    assert makespans.mean() == pytest.approx(time * (1 + mttr / mtbf), abs=4 * error)
    assert makespans.std() == pytest.approx(deviation, rel=0.1)
    assert (makespans == time).mean() == pytest.approx(np.exp(-time / mtbf), abs=0.04)


def test_each_machine_fails_by_its_own_values_and_random_stream():
    breakdowns = {"mtbf": 10, "mttr": 1, "machines": {"m3": {"mttr": 0}}}
    scenario = scenario_of("p1 1 m1 - 99; p2 1 m2 - 99; p3 1 m3 - 99", breakdowns=breakdowns)
    ends = simulated(scenario).operations.set_index("machine")["end"]
    assert ends["m3"] == 99 < min(ends["m1"], ends["m2"])
    assert ends["m1"] != ends["m2"]


def test_two_settings_get_common_random_numbers():
    base = paper_example(
        transport={"travel": 2},
        variation=VARIED,
        breakdowns={"mtbf": 5, "mttr": 1},
    )
    other = base.changed({"part_agvs": 1, "tool_agvs": 1, "control.sequence": "priority"})

    def draws(scenario):
        schedule = simulated(scenario, seed=5, replication=3)
        loaded = [t for t in schedule.trip_records if t.fleet == "part" and t.item]
        repairs = [(stop.machine, stop.end - stop.start) for stop in schedule.downtime_records]
        return drawn(schedule), sorted((t.item, t.drawn) for t in loaded), sorted(repairs)

    assert all(draws(base))
    assert draws(base) == draws(other)


def test_more_parts_leave_the_draws_of_the_others_alone():
    base = paper_example(variation=VARIED)
    more = drawn(simulated(base.changed({"parts.p1.quantity": 3})))
    assert {key: time for key, time in drawn(simulated(base)).items() if key[0] != "p1"} == {
        key: time for key, time in more.items() if not key[0].startswith("p1")
    }


def test_no_two_legs_share_a_random_stream():
    scenario = scenario_of(
        "p1 1 m1 l1 90; p2 1 m2 l2 90",
        transport={"travel": 4, "part_agvs": 1, "tool_agvs": 1, "return_parts": True},
        variation=VARIED,
        control={"vehicles": "fifo"},
    )
    drives = [trip.drawn for trip in simulated(scenario).trip_records]
    assert len(set(drives)) == len(drives) >= 9


def test_a_cv_of_zero_is_deterministic():
    constant = paper_example(variation={"processing": {"cv": 0}}, breakdowns={"mtbf": 1, "mttr": 0})
    assert simulated(constant) == simulated(paper_example())


def test_a_drawn_time_is_zero_only_if_the_nominal_time_is():
    skewed = {"processing": {"distribution": "gamma", "cv": 10}}
    scenario = scenario_of(
        "p1 1 m1 - 1; p1 2 m1 - 0", parts={"p1": {"quantity": 20}}, variation=skewed
    )
    for (_, operation), time in drawn(simulated(scenario)).items():
        assert (time > 0) == (operation == "1")


@pytest.mark.parametrize(("time", "resolution"), [(1, 10**6), (0.25, 400_000), (10**9, 1000)])
def test_ticks_are_finer_in_a_stochastic_run_but_stay_in_range(time, resolution):
    schedule = simulated(scenario_of(f"p1 1 m1 - {time}", variation=VARIED))
    assert schedule.resolution == resolution
    assert time * resolution <= limits.TICKS
