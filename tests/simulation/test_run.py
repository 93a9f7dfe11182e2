import gc
import random

import numpy as np
import pytest

from fmssim.model.errors import InputError
from fmssim.simulation import simulate
from tests.builders import data_rows, listed_plan, paper_example, plan_of, scenario_of
from tests.simulation.runs import run, starts

ONE_TOOL = "p1 1 m1 l1 5; p2 1 m2 l1 5"
NO_TOOLS = "p1 1 m1 - 5; p2 1 m2 - 5"
TWO_STAGES = "p1 1 m1 - 3; p1 2 m2 - 3; p2 1 m1 - 3; p2 2 m2 - 3"
WINDOW = {"start": 4, "duration": 3}


@pytest.mark.parametrize(
    ("rows", "settings", "makespan"),
    [
        (ONE_TOOL, {}, 10),
        (ONE_TOOL, {"tools": {"l1": {"copies": 2}}}, 5),
        ("p1 1 m1 l1 5", {"transport": {"travel": 4}}, 9),
        ("p1 1 m1 l1 5", {"transport": {"travel": 4, "return_parts": True}}, 13),
        ("p1 1 m1 l1 5", {"transport": {"travel": 4, "handling": 1}}, 11),
        (NO_TOOLS, {"transport": {"travel": 4, "part_agvs": 1}}, 17),
        (NO_TOOLS, {"transport": {"travel": 4, "part_agvs": 2}}, 9),
        ("p1 1 m1 l1 3; p1 2 m1 l2 3", {"setup": {"tool_change": 2}}, 10),
        ("p1 1 m1 l1 3; p1 2 m1 l1 3", {"setup": {"tool_change": 2}}, 8),
        ("p1 1 m1 - 6", {"maintenance": [WINDOW]}, 13),
        ("p1 1 m1 - 6", {"maintenance": [WINDOW | {"pauses": True}]}, 9),
        (TWO_STAGES, {}, 9),
        (TWO_STAGES, {"pallets": 1}, 12),
        ("p1 1 m1 - 0.1; p1 2 m1 - 0.2; p1 3 m1 - 30.55", {}, 30.85),
    ],
)
@pytest.mark.parametrize("vehicles", ["plan", "fifo", "nearest"])
def test_worked_examples(rows, settings, makespan, vehicles):
    assert run(rows, control={"vehicles": vehicles}, **settings).makespan == makespan


def test_figure_4_takes_21_not_the_18_that_the_paper_prints():
    assert run(data_rows("figure4.csv"), data_rows("figure4-plan.csv")).makespan == 21


def test_the_papers_schedule_comes_out_of_its_order_alone():
    printed = data_rows("paper-example-schedule.csv")
    schedule = run(data_rows("paper-example.csv"), [row[:5] for row in printed])
    assert schedule.makespan == 14
    assert starts(schedule) == {f"{row[0]}.{row[1]}": int(row[4]) for row in printed}


def test_runs_share_no_state_and_leave_global_state_alone():
    scenario = paper_example(
        transport={"travel": 1, "part_agvs": 1, "tool_agvs": 1},
        variation={"processing": {"cv": 0.3}},
        breakdowns={"mtbf": 5, "mttr": 1},
    )
    plan = listed_plan(scenario)
    first = simulate(scenario, plan)
    random.random(), np.random.random()
    before = random.getstate(), np.random.get_state()[2]
    assert simulate(scenario, plan, seed=2) != first
    assert simulate(scenario, plan, replication=1) != first
    assert simulate(scenario, plan) == first
    assert (random.getstate(), np.random.get_state()[2]) == before


def test_a_circular_plan_is_refused_and_garbage_collection_is_back_on():
    scenario = scenario_of("p1 1 m1 - 1; p1 2 m2 - 1; p2 1 m2 - 1; p2 2 m1 - 1")
    with pytest.raises(InputError, match="cyclic"):
        simulate(scenario, plan_of("p1 1 m1 - 2; p1 2 m2 - 1; p2 1 m2 - 2; p2 2 m1 - 1"))
    assert gc.isenabled()


@pytest.mark.parametrize("argument", [{"seed": -1}, {"seed": 1.5}, {"replication": "2"}])
def test_seed_and_replication_must_be_whole_numbers(argument):
    scenario = scenario_of("p1 1 m1 - 1")
    with pytest.raises(InputError, match=f"{next(iter(argument))}.* whole number"):
        simulate(scenario, listed_plan(scenario), **argument)
