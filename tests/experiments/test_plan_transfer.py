from hypothesis import given, settings
from hypothesis import strategies as st

from fmssim.analysis import totals
from fmssim.experiments.plan_transfer import opened_variants, with_fixed_units
from fmssim.simulation import simulate
from tests.builders import plan_of, scenario_of
from tests.strategies import plans, scenarios


def with_more_resources(scenario):
    """The scenario with one more, or no limit, of each thing that is limited."""
    transport = scenario.settings.transport
    counts = {
        "part_agvs": transport.part_agvs,
        "tool_agvs": transport.tool_agvs,
        "pallets": scenario.settings.pallets,
    }
    for key, count in counts.items():
        if count != "unlimited":
            yield scenario.changed({key: count + 1})
            yield scenario.changed({key: "unlimited"})
    for tool, copies in zip(scenario.shop.tools, scenario.shop.copies, strict=True):
        yield scenario.changed({f"tools.{tool}.copies": copies + 1})


@settings(max_examples=50)
@given(st.data())
def test_a_plan_with_fixed_units_repeats_its_run_and_is_never_worse_with_more_of_anything(data):
    scenario = data.draw(scenarios())
    plan = data.draw(plans(scenario))
    schedule = simulate(scenario, plan)
    fixed = with_fixed_units(scenario, plan, schedule)
    assert set(simulate(scenario, fixed).operation_records) == set(schedule.operation_records)
    value = totals(scenario, schedule)["value"]
    for variant in with_more_resources(scenario):
        assert totals(variant, simulate(variant, fixed))["value"] <= value


def test_only_what_is_both_varied_and_spare_is_opened():
    rows = "p1 1 m1 l1 1; p2 1 m2 l1 2"
    plan = plan_of(rows, part_vehicle=[1, 1], tool_vehicle=[1, 1], copy=[1, 1])
    cell = scenario_of(rows, transport={"travel": 1, "part_agvs": 2, "tool_agvs": 2})
    assert opened_variants(cell, plan, ["travel", "tools.l1.copies", "pallets"]) == [plan]
    assert opened_variants(cell, plan, ["part-agvs"]) == [plan, plan.opened("part_vehicle")]
    both = opened_variants(cell, plan, ["part_agvs", "tool_agvs"])[-1]
    assert both == plan.opened("part_vehicle", "tool_vehicle")
