from dataclasses import replace

import numpy as np
import pytest

from fmssim.model.scenario.resources import Needs, Resource, ResourceKind
from tests.builders import paper_example, scenario_of
from tests.exact_models import needs_ortools, proved_optimum, solver_module, task_for, updates_of

pytestmark = needs_ortools

TWO_PARTS = "p1 1 m1 - 5; p2 1 m2 - 5"
ONE_TOOL = "p1 1 m1 l1 5; p2 1 m2 l1 5"
FLOW_LINE = "p1 1 m1 - 3; p1 2 m2 - 3; p2 1 m1 - 3; p2 2 m2 - 3"
WINDOW = {"start": 4, "duration": 3}


@pytest.mark.parametrize(
    ("settings", "best"),
    [
        ({}, 14),
        ({"policy": "part-movement"}, 19),
        ({"policy": "tool-movement"}, 20),
        ({"transport": {"travel": 1, "part_agvs": 1, "tool_agvs": 1}}, 17),
        ({"transport": {"travel": 2}}, 19),
    ],
)
def test_the_papers_example(settings, best):
    assert proved_optimum("cpsat", paper_example(**settings)) == best


@pytest.mark.parametrize(
    ("rows", "settings", "best"),
    [
        (ONE_TOOL, {}, 10),
        (ONE_TOOL, {"tools": {"l1": {"copies": 2}}}, 5),
        (ONE_TOOL, {"transport": {"travel": 4, "tool_agvs": 1}}, 18),
        (ONE_TOOL, {"transport": {"tool_travel": 4, "tools_preloaded": True}}, 14),
        ("p1 1 m1 - 5", {"transport": {"travel": 4, "return_parts": True}}, 13),
        ("p1 1 m1 - 5", {"transport": {"travel": 4, "handling": 1}}, 11),
        (TWO_PARTS, {"transport": {"travel": 4, "part_agvs": 1}}, 17),
        (TWO_PARTS, {"transport": {"travel": 4, "part_agvs": 3}}, 9),
        ("p1 1 m1 l1 3; p1 2 m1 l2 3", {"setup": {"tool_change": 2}}, 10),
        ("p1 1 m1 l1 3; p1 2 m1 l1 3", {"setup": {"tool_change": 2, "part_load": 1}}, 9),
        ("p1 1 m1 - 6", {"maintenance": [WINDOW]}, 13),
        ("p1 1 m1 - 6", {"maintenance": [WINDOW | {"pauses": True}]}, 9),
        (FLOW_LINE, {"pallets": 1}, 12),
        (FLOW_LINE, {"objective": "flow-time", "parts": {"p2": {"release": 1}}}, 14),
        (FLOW_LINE, {"objective": "tardiness", "parts": {"p2": {"due": 4}}}, 2),
        ("p1 1 m1 l1 900000000; p2 1 m2 l1 800000001", {}, 1_700_000_001),
    ],
)
def test_worked_examples(rows, settings, best):
    assert proved_optimum("cpsat", scenario_of(rows, **settings)) == best


def test_a_vehicle_may_take_a_short_cut_by_way_of_another_trip():
    """From m1 to LU is 50, but taking p1 on to m2 first makes it 2."""
    table = {"stations": ["LU", "m1", "m2"], "times": [[0, 1, 60], [50, 0, 1], [1, 60, 0]]}
    rows = "p1 1 m1 - 0; p1 2 m2 - 0; p2 1 m1 - 0; p2 2 m2 - 0"
    assert (
        proved_optimum("cpsat", scenario_of(rows, transport={"travel": table, "part_agvs": 1})) == 5
    )


def test_a_tool_that_may_be_left_unused_needs_no_vehicle():
    transport = {"tool_travel": 9, "tool_agvs": 2}
    rows = "p1 1 m1 l1 1; p1 1 m1 - 2"
    scenario = scenario_of(rows, transport=transport, tools={"l1": {"copies": 2}})
    assert proved_optimum("cpsat", scenario) == 2


def test_none_exists_where_only_one_of_two_operations_finds_a_gap():
    window = {"start": 7, "duration": 1, "every": 5}
    assert (
        proved_optimum("cpsat", scenario_of("p1 1 m1 - 6; p2 1 m1 - 6", maintenance=[window]))
        is None
    )


def test_a_count_of_iterations_gives_one_result_on_any_number_of_cores():
    task = task_for(paper_example(transport={"travel": 2, "part_agvs": 2, "tool_agvs": 1}))
    one, two = (updates_of("cpsat", replace(task, iterations=10, workers=n)) for n in (1, 2))
    assert one == two
    assert any(update.plan for update in one)
    assert one[-1].iterations == 10


def test_a_search_that_is_stopped_early_claims_no_more_than_the_optimum():
    task = task_for(paper_example(transport={"travel": 1, "part_agvs": 1, "tool_agvs": 1}))
    updates = updates_of("cpsat", replace(task, iterations=1))
    assert max(update.bound for update in updates) < 17


def test_a_model_that_cpsat_rejects_proves_nothing(monkeypatch):
    module = solver_module("cpsat")
    task = task_for(scenario_of(TWO_PARTS))
    model = module.build_model(task)
    model.x.model.new_int_var(1, 0, "empty domain")
    monkeypatch.setattr(module, "build_model", lambda task: model)
    with pytest.raises(RuntimeError, match="CP-SAT rejected the model"):
        updates_of("cpsat", task)


def test_an_unknown_objective_is_an_error():
    task = task_for(scenario_of(TWO_PARTS))
    with pytest.raises(KeyError, match="energy"):
        updates_of("cpsat", replace(task, shop=replace(task.shop, objective="energy")))


@pytest.mark.parametrize("needs", ["option_needs", "part_needs"])
@pytest.mark.parametrize(("units", "best"), [(1, 15), (2, 10), (None, 5)])
def test_any_resource_in_the_table_limits_those_that_need_it(needs, units, best):
    task = task_for(scenario_of("p1 1 m1 - 5; p2 1 m2 - 5; p3 1 m3 - 5"))
    extra = Resource(ResourceKind.PALLET, "fixture", units)
    shop = replace(task.shop, resources=(*task.shop.resources, extra))
    machines = [np.arange(3)] if needs == "option_needs" else []
    vars(shop)[needs] = Needs.from_columns(3, [*machines, len(shop.resources) - 1])
    assert updates_of("cpsat", replace(task, shop=shop))[-1].bound == best
