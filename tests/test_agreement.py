"""The rules are written three times: in the decoder, the simulation and the verifier.

These tests hold the three equal. After changing a rule, run them with AGREEMENT_EXAMPLES=3000.
"""

import os

import pytest
from hypothesis import Phase, given, reject, settings
from hypothesis import strategies as st

from fmssim.analysis import resource_times, verify
from fmssim.model.errors import NoScheduleError
from fmssim.model.plan import Plan
from fmssim.model.plan.order import order_of
from fmssim.model.plan.precedence import CircularPlanError
from fmssim.model.plan.steps import Kind
from fmssim.planning import solve
from fmssim.planning.decoding.planned_times import decode
from fmssim.simulation import simulate
from tests.strategies import FEATURES, plans, scenarios

# Shrinking one of these cases takes minutes.
examples = settings(
    max_examples=int(os.environ.get("AGREEMENT_EXAMPLES", "40")), phases=[Phase.generate]
)

SPREADS = st.none() | st.fixed_dictionaries(
    {
        "distribution": st.sampled_from(["lognormal", "gamma", "uniform", "triangular"]),
        "cv": st.sampled_from([0.1, 0.4]),
    }
)
CHANCE = st.fixed_dictionaries(
    {
        "variation.processing": SPREADS,
        "variation.travel": SPREADS,
        "breakdowns": st.sampled_from([{}, {"mtbf": 3, "mttr": 2}, {"mtbf": 10, "mttr": 25}]),
    }
)
CONTROLS = st.fixed_dictionaries(
    {
        "control.sequence": st.sampled_from(["strict", "priority"]),
        "control.vehicles": st.sampled_from(["plan", "fifo", "nearest"]),
    }
)
TRIP_COLUMNS = {Kind.PART_TRIP: "part", Kind.TOOL_TRIP: "tool", Kind.RETURN: "return"}


@st.composite
def full_plans(draw, scenario):
    """Random copies and vehicles, and trips that stray from the order of the operations."""
    shop = scenario.shop
    copies = dict(zip(shop.tools, shop.copies.tolist(), strict=True))
    plan = Plan(
        tuple(
            row._replace(copy=draw(st.integers(1, copies[row.tool]))) if row.tool else row
            for row in draw(plans(scenario)).assignments
        )
    )
    pallet = {record.part: record.pallet for record in simulate(scenario, plan).operation_records}
    order = order_of(shop, plan)
    rows = [row._replace(pallet=pallet[row.part]) for row in order.choices.rows]
    for place, (kind, i) in enumerate(order.steps):
        fleet = shop.tool_fleet if kind is Kind.TOOL_TRIP else shop.part_fleet
        if kind is Kind.OPERATION:
            rows[i] = rows[i]._replace(priority=place)
        elif fleet.size:
            vehicle = draw(st.integers(1, fleet.size))
            turn = place - draw(st.sampled_from([0, 0, 0, 2.5, 4.5]))
            name = TRIP_COLUMNS[kind]
            rows[i] = rows[i]._replace(**{f"{name}_vehicle": vehicle, f"{name}_trip": turn})
    try:
        order_of(shop, Plan(tuple(rows)))
    except CircularPlanError:
        reject()
    return Plan(tuple(rows))


def assert_sound(scenario, schedule):
    assert verify(scenario, schedule) == []
    for resource in resource_times(scenario, schedule):
        assert sum(resource.states.values()) == pytest.approx(schedule.makespan, abs=1e-9)
        assert 0 <= resource.utilization <= 1


def assert_decoder_agrees(scenario, plan):
    schedule, decoded = simulate(scenario, plan), decode(scenario.shop, plan)
    simulated = {
        (record.part, record.operation): (record.setup_start, record.start, record.end)
        for record in schedule.operation_records
    }
    times = zip(decoded.setup_start, decoded.start, decoded.end, strict=True)
    assert simulated == dict(zip(scenario.shop.operation_index, times, strict=True))
    assert schedule.end == decoded.makespan
    assert_sound(scenario, schedule)
    return schedule


@examples
@given(st.data(), scenarios(), CONTROLS, st.just({}) | CHANCE, st.integers(0, 99))
def test_every_simulation_verifies_and_its_states_add_up(data, scenario, control, chance, seed):
    plan = data.draw(plans(scenario))
    scenario = scenario.changed(control | chance)
    assert_sound(scenario, simulate(scenario, plan, seed=seed))


@examples
@given(st.data(), scenarios(("windows", "dates", "quantity")))
def test_under_the_papers_assumptions_simulation_equals_decoder(data, scenario):
    assert_decoder_agrees(scenario, data.draw(plans(scenario)))


@examples
@given(st.data(), scenarios())
def test_on_a_random_full_plan_simulation_equals_decoder(data, scenario):
    assert_decoder_agrees(scenario, data.draw(full_plans(scenario)))


@examples
@given(scenarios((*FEATURES, "policy")), st.sampled_from(["rule", "memetic"]), CONTROLS)
def test_a_planners_plan_replays_to_what_it_promised(scenario, solver, control):
    try:
        plan = solve(scenario, solver=solver, iterations=1, workers=1)
    except NoScheduleError:
        assert scenario.settings.policy != "dynamic"
        reject()
    assert assert_decoder_agrees(scenario, plan).makespan == plan.search.makespan
    controlled = scenario.changed(control)
    assert_sound(controlled, simulate(controlled, plan))


@examples
@given(st.data(), scenarios(), st.just({}) | CONTROLS)
def test_a_full_plan_runs_under_any_other_setting(data, scenario, control):
    plan, count = data.draw(full_plans(scenario)), st.integers(1, 3)
    values = {f"tools.{tool}.copies": count for tool in scenario.shop.tools}
    values |= dict.fromkeys(("pallets", "part_agvs", "tool_agvs", "travel"), count)
    values |= dict.fromkeys(("transport.return_parts", "transport.tools_preloaded"), st.booleans())
    other = scenario.changed(data.draw(st.fixed_dictionaries({}, optional=values)) | control)
    assert_sound(other, simulate(other, plan))
