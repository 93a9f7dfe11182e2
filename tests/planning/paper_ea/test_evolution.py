from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from fmssim.analysis import totals, verify
from fmssim.model.errors import InputError, NoScheduleError
from fmssim.planning.paper_ea.chromosomes import Chromosomes
from fmssim.planning.paper_ea.evolution import next_generation
from fmssim.planning.paper_ea.objective import objective_terms
from fmssim.planning.solve import solve
from fmssim.simulation import simulate
from tests.builders import listed_plan, paper_example, scenario_of
from tests.strategies import FEATURES, scenarios

SMALL_POPULATION = {"population": 6}
NO_TOOL_AGV = {"tool_travel": 2, "tool_agvs": 0, "tools_preloaded": True}
# The bound is 12, since it lets work pause for the window; no schedule is shorter than 13.
UNPROVABLE = scenario_of(
    "p1 1 m1 - 3; p2 1 m1 - 3; p3 1 m1 - 3", maintenance=[{"start": 4, "duration": 3}]
)


def evolve(scenario, **options):
    return solve(scenario, solver="ea", **options)


@pytest.mark.parametrize(
    ("policy", "optimum"), [("dynamic", 14), ("part-movement", 19), ("tool-movement", 20)]
)
def test_one_of_ten_seeds_finds_the_optimum_of_the_papers_example(policy, optimum):
    scenario = paper_example(policy=policy)
    plans = (evolve(scenario, seed=seed, iterations=100) for seed in range(1, 11))
    assert min(simulate(scenario, plan).makespan for plan in plans) == optimum


def test_one_seed_and_one_count_give_one_plan():
    plans = [
        evolve(paper_example(), seed=s, iterations=3, parameters=SMALL_POPULATION)
        for s in (1, 1, 2)
    ]
    assert plans[0] == plans[1] != plans[2]


def test_a_seed_gives_the_same_search_for_the_makespan_as_in_the_first_release():
    changes = [{}, {"policy": "part-movement"}]
    options = {"seed": 3, "iterations": 15, "parameters": {"population": 40}}
    assert [evolve(paper_example(**c), **options).search.value for c in changes] == [21, 21]


def test_best_and_mean_fitness_are_recorded_by_generation():
    history = evolve(paper_example(), iterations=9, parameters={"population": 20}).search.history
    assert [point.iteration for point in history] == list(range(10))
    assert [p.best for p in history] == sorted((p.best for p in history), reverse=True)
    assert history[0].best < history[0].mean > history[-1].mean >= history[-1].best


@pytest.mark.parametrize(
    ("iterations", "parameters", "generations"),
    [
        (None, {}, 200),
        (None, {"stagnation": 5000}, 700),
        (None, {"generations": 30}, 30),
        (750, {}, 750),
        (750, {"stagnation": 4}, 4),
        (0, {}, 0),
    ],
)
def test_when_the_search_stops(iterations, parameters, generations):
    plan = evolve(
        UNPROVABLE, iterations=iterations, time_limit=600, parameters=SMALL_POPULATION | parameters
    )
    assert plan.search.iterations == generations


def test_the_search_stops_at_the_bound():
    assert evolve(scenario_of("p1 1 m1 l1 5"), iterations=50).search.iterations == 0


def test_seven_in_ten_survivors_are_the_best_children():
    def population(fitness):
        return Chromosomes(fitness[:, None], fitness, fitness, fitness)

    parents, children = population(np.arange(10)[::-1]), population(np.arange(20, 30)[::-1])
    survivors = next_generation(parents, children, 0.3)
    assert sorted(survivors.fitness) == [0, 1, 2, *range(20, 27)]
    assert survivors.genes[:, 0].tolist() == survivors.fitness.tolist()


def test_the_result_is_no_worse_than_the_start():
    start = evolve(paper_example(), iterations=100)
    again = evolve(
        paper_example(), iterations=2, start=start, parameters=SMALL_POPULATION | {"survivors": 0}
    )
    assert again.search.value == start.search.value


@pytest.mark.parametrize(
    "settings", [{}, {"transport": NO_TOOL_AGV, "tools": {f"l{n}": {"copies": 2} for n in (1, 2)}}]
)
def test_a_start_from_another_policy_is_repaired(settings):
    scenario = paper_example(policy="tool-movement", **settings)
    start = evolve(paper_example(), iterations=9)
    plan = evolve(scenario, iterations=0, start=start, parameters=SMALL_POPULATION)
    assert not verify(scenario, simulate(scenario, plan))


def test_a_start_for_another_routing_is_refused():
    with pytest.raises(InputError, match="is missing"):
        evolve(paper_example(), start=listed_plan(scenario_of("p1 1 m1 l1 5")))


def test_the_only_way_to_mount_a_tool_is_found():
    rows = [
        (f"p{part}", "1", machine, "l1", 1) for part in range(9) for machine in ("m", f"m{part}")
    ]
    plan = evolve(
        scenario_of(rows, policy="part-movement"), iterations=3, parameters=SMALL_POPULATION
    )
    assert {row.machine for row in plan.assignments} == {"m"}


def test_work_that_gets_stuck_is_named_without_claiming_a_proof():
    window = {"start": 8, "duration": 1, "every": 4}
    scenario = scenario_of("p1 1 m1 - 5; p2 1 m1 - 5", maintenance=[window])
    with pytest.raises(NoScheduleError, match=r"p\d operation 1 waits for a gap") as raised:
        evolve(scenario, iterations=3, parameters=SMALL_POPULATION)
    assert not raised.value.proved


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"populaton": 9}, "did you mean 'population'"),
        ({"population": 1}, "population: 1 is not allowed; give a whole number from 2"),
        ({"population": 2.5}, "give a whole number"),
        ({"mutation": float("nan")}, "give a number from 0 to 1"),
        ({"crossover": "high", "stagnation": 0}, "2 problems"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        evolve(paper_example(), parameters=parameters)


def test_a_population_that_would_not_fit_in_memory_is_refused():
    scenario = scenario_of("p1 1 m1 - 1", parts={"p1": {"quantity": 1001}})
    with pytest.raises(InputError, match="genes"):
        evolve(scenario, parameters={"population": 100_000})


@settings(max_examples=50)
@given(scenarios(("copies", "windows", "dates", "quantity", "objective", "policy")))
def test_the_best_fitness_is_what_the_simulation_gives(scenario):
    scenario = scenario.ideal()
    try:
        plan = evolve(scenario, iterations=3, parameters=SMALL_POPULATION)
    except NoScheduleError as error:
        assert error.proved
        assert scenario.shop.policy != "dynamic"
        reject()
    schedule = simulate(scenario, plan)
    assert not verify(scenario, schedule)
    assert totals(scenario, schedule)["value"] == plan.search.history[-1].best


@pytest.mark.parametrize("vehicles", ["plan", "fifo", "nearest"])
@pytest.mark.parametrize("sequence", ["strict", "priority"])
@pytest.mark.parametrize("copies", [1, 2])
def test_without_tool_agvs_a_tool_movement_plan_moves_neither_parts_nor_tools(
    copies, sequence, vehicles
):
    """Each operation is quickest on a machine of its own, which would need both to move."""
    rows = [
        (f"p{part}", str(step), f"m{machine}", "l1", 1 if machine == (part + step) % 3 else 9)
        for part in range(3)
        for step in range(2)
        for machine in range(3)
    ]
    scenario = scenario_of(
        rows,
        policy="tool-movement",
        tools={"l1": {"copies": copies}},
        transport=NO_TOOL_AGV | {"travel": 1, "part_agvs": 1},
        control={"sequence": sequence, "vehicles": vehicles},
    )
    plan = evolve(scenario, iterations=5)
    assert len({(row.part, row.machine) for row in plan.assignments}) == 3
    assert len({row.machine for row in plan.assignments}) == copies
    assert not verify(scenario, simulate(scenario, plan))


@settings(max_examples=60)
@given(scenarios((*FEATURES, "policy", "control")), st.booleans())
def test_without_tool_agvs_every_plan_runs_in_the_real_shop(scenario, preloaded):
    no_tool_agv = NO_TOOL_AGV | {"tools_preloaded": preloaded}
    scenario = scenario.changed({f"transport.{key}": value for key, value in no_tool_agv.items()})
    try:
        plan = evolve(scenario, iterations=2, parameters=SMALL_POPULATION)
    except NoScheduleError as error:
        assert error.proved
        reject()
    assert not verify(scenario, simulate(scenario, plan))


def test_an_unknown_objective_is_an_error():
    with pytest.raises(AssertionError, match="energy"):
        objective_terms(replace(paper_example().shop, objective="energy"))
