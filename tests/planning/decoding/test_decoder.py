"""What only a search asks of the decoder: to refuse genes, and to make the choices left open.

The agreement tests give it valid plans that name every unit, so they reach none of this.
"""

from dataclasses import replace

import numpy as np
import pytest

from fmssim.model.scenario.initial_state import Availability, InitialState
from fmssim.model.scenario.resources import ResourceKind
from fmssim.planning.decoding.decoder import perform, score
from fmssim.planning.decoding.genes import new_genes
from fmssim.planning.decoding.layout import problem_of
from fmssim.planning.decoding.planned_times import decode
from fmssim.planning.decoding.problem import NeedRow, OperationRow
from fmssim.planning.decoding.state import new_state
from fmssim.planning.jit.tables import NONE
from fmssim.planning.request import STUCK
from fmssim.simulation import simulate
from tests.builders import listed_plan, scenario_of

TOOL_TRIPS = {"transport": {"tool_travel": 1}}  # the steps are then trip, operation, trip, ...


def problem_and_genes(scenario, variant=0):
    """Each operation has one option, and the steps come in the routing's order."""
    problem = problem_of(scenario.shop, scenario.shop.option_time >= 0)
    option = np.arange(len(problem.operations))
    return problem, new_genes(problem, np.arange(len(problem.steps)), option, 0 * option + variant)


def allowed(problem, genes, steps):
    state = new_state(problem)
    return [bool(perform(problem, genes, state, step)) for step in steps]


def totals_of(problem, genes):
    state = new_state(problem)
    assert all(perform(problem, genes, state, step) for step in genes.order)
    return state.totals[0]


@pytest.mark.parametrize(
    ("rows", "settings", "steps"),
    [
        pytest.param(
            "p 1 m1 - 1; p 2 m2 - 1", {"policy": "tool-movement"}, [0, 1], id="part stays"
        ),
        pytest.param(
            "p 1 m1 t 1; q 1 m2 t 1", {"policy": "part-movement"}, [0, 1], id="tool stays"
        ),
        pytest.param("p 1 m1 t 1; q 1 m2 t 1", TOOL_TRIPS, [0, 1, 3], id="copy is elsewhere"),
        pytest.param("p 1 m1 t 1; q 1 m1 t 1", TOOL_TRIPS, [0, 3], id="use of a reserved copy"),
        pytest.param("p 1 m1 t 1; q 1 m2 t 1", TOOL_TRIPS, [0, 2], id="trip of a reserved copy"),
    ],
)
def test_a_step_that_breaks_a_rule_is_refused(rows, settings, steps):
    *earlier, last = allowed(*problem_and_genes(scenario_of(rows, **settings)), steps)
    assert all(earlier) and not last


@pytest.mark.parametrize("named", [False, True])
def test_a_pallet_is_refused_until_its_part_is_complete(named):
    problem, genes = problem_and_genes(scenario_of("p 1 m1 - 1; p 2 m1 - 1; q 1 m2 - 1", pallets=1))
    need = problem.operations[OperationRow.first_part_need][0]
    genes.part_unit[:] = problem.needs[NeedRow.first_unit][need] if named else NONE
    assert allowed(problem, genes, [0, 2]) == [True, False]
    assert allowed(problem, genes, [0, 1, 2]) == [True, True, True]


def test_each_operation_that_fits_no_gap_makes_the_score_worse():
    gaps_of_four = [{"start": 4, "duration": 6, "every": 10}]
    scenario = scenario_of("p 1 m1 - 4; q 1 m1 - 5; r 1 m1 - 5", maintenance=gaps_of_four)
    assert score(totals_of(*problem_and_genes(scenario))) == STUCK + 2


@pytest.mark.parametrize(
    ("rows", "settings", "makespan"),
    [
        ("p 1 m1 - 1; q 1 m2 - 1", {"transport": {"travel": 4, "part_agvs": 2}}, 5),
        ("p 1 m1 - 9; q 1 m2 - 1; r 1 m2 - 1", {"pallets": 2}, 9),
    ],
    ids=["vehicle", "pallet"],
)
def test_an_open_choice_takes_the_unit_that_lets_the_step_start_first(rows, settings, makespan):
    assert totals_of(*problem_and_genes(scenario_of(rows, **settings))).makespan == makespan


def test_every_copy_can_be_chosen_where_the_initial_state_makes_them_differ():
    late = {(ResourceKind.TOOL, "t", copy): Availability(40) for copy in (1, 2)}
    scenario = scenario_of("p 1 m1 t 5", tools={"t": {"copies": 3}})
    scenario = replace(scenario, initial_state=InitialState({}, late))
    assert totals_of(*problem_and_genes(scenario, variant=2)).makespan == 5


def test_a_plan_without_vehicles_takes_the_first_to_be_free_and_not_the_nearest():
    """Vehicle 1 is at the part, but busy until 10. Vehicle 2 drives 4 there and 4 back."""
    fleet = (ResourceKind.PART_AGV, "part AGVs")
    units = {(*fleet, 1): Availability(10), (*fleet, 2): Availability(0, "m1")}
    scenario = scenario_of("p 1 m1 - 5", transport={"travel": 4, "part_agvs": 2})
    scenario = replace(scenario, initial_state=InitialState({}, units))
    plan = listed_plan(scenario)
    assert decode(scenario.shop, plan).makespan == simulate(scenario, plan).makespan == 13
