"""The exact solvers and the paper's EA refuse every feature that they do not list."""

from dataclasses import replace
from unittest.mock import Mock

import pytest

from fmssim.model.errors import InputError
from fmssim.model.scenario.initial_state import Availability, InitialState
from fmssim.planning import paper_ea
from fmssim.planning.exact import cpsat, milp
from fmssim.planning.solve import solve
from tests.builders import paper_example
from tests.exact_models import needs_ortools

SEARCHES = {"cpsat": cpsat.search, "milp": milp.search, "ea": paper_ea.search}


@pytest.mark.parametrize("solver", SEARCHES)
def test_an_initial_state_is_refused(solver):
    scenario = replace(paper_example(), initial_state=InitialState({"p1": Availability(3)}))
    with pytest.raises(InputError, match=f"the solver {solver} does not support an initial state"):
        solve(scenario, solver=solver, iterations=0)


@pytest.mark.parametrize("solver", SEARCHES)
def test_a_feature_that_is_added_later_is_refused(solver):
    scenario = paper_example()
    vars(scenario)["shop"] = replace(scenario.shop, features=frozenset({Mock(label="new")}))
    with pytest.raises(InputError, match=f"the solver {solver} does not support"):
        solve(scenario, solver=SEARCHES[solver], iterations=0)


@pytest.mark.parametrize("solver", [pytest.param("cpsat", marks=needs_ortools), "milp", "ea"])
def test_features_that_only_the_simulation_uses_are_accepted(solver):
    scenario = paper_example(breakdowns={"mtbf": 50, "mttr": 2}, control={"sequence": "priority"})
    assert scenario.features
    assert solve(scenario, solver=SEARCHES[solver], iterations=0).search.lower_bound == 14
