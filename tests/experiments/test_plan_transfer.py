from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fmssim.analysis import totals
from fmssim.experiments.fixed_units import with_fixed_units
from fmssim.experiments.plan_transfer import adapted, opened_variants
from fmssim.model.errors import InputError
from fmssim.model.scenario.features import Feature
from fmssim.simulation import simulate
from tests.builders import plan_of, scenario_of
from tests.strategies import FEATURES, plans, scenarios
from tests.tooling_strategies import tooled_scenarios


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


def with_more_tooling(scenario):
    """The scenario with one more copy, machine or slot."""
    shop = scenario.shop
    for tool, copies, unlimited in zip(
        shop.tools, shop.copies, shop.tooling.unlimited, strict=True
    ):
        if not unlimited:
            yield scenario.changed({f"tools.{tool}.copies": copies + 1})
    for name in scenario.routing.machines:
        yield scenario.changed({f"machines.{name}.count": shop.machine_groups.count(name) + 1})
    # A tool that is preloaded needs no trip, and a vehicle's next drive may be the longer for it.
    if shop.tool_fleet.instant or not shop.preloaded:
        for name, machine in scenario.settings.machines.items():
            if isinstance(machine.slots, int):
                yield scenario.changed({f"machines.{name}.slots": machine.slots + 1})


@settings(max_examples=60)
@given(st.data())
def test_a_plan_with_fixed_copies_is_never_worse_with_more_copies_machines_or_slots(data):
    scenario = data.draw(tooled_scenarios(features=FEATURES))
    plan = data.draw(plans(scenario))
    try:
        schedule = simulate(scenario, plan)
    except InputError:  # one of its options cannot be used
        assume(False)
    fixed = with_fixed_units(scenario, plan, schedule)
    again = simulate(scenario, fixed)
    # Magazines are filled and emptied by the copies that the plan names, so naming them can matter.
    if (
        not scenario.features & {Feature.MAGAZINES, Feature.PRELOADING}
        or scenario.shop.copies.max() == 1
    ):
        assert set(again.operation_records) == set(schedule.operation_records)
    value = totals(scenario, again)["value"]
    for variant in with_more_tooling(scenario):
        assert totals(variant, simulate(variant, adapted(variant, fixed)))["value"] <= value


def test_the_work_of_machines_that_are_gone_goes_to_the_others():
    plan = plan_of("p1 1 mill#1 - 1; p2 1 mill#2 - 2; p3 1 mill#3 - 3")
    cell = scenario_of("p1 1 mill - 1; p2 1 mill - 1; p3 1 mill - 1")
    for count, machines in ((2, ["mill#1", "mill#2", "mill#1"]), (1, ["mill"] * 3)):
        rows = adapted(cell.changed({"machines.mill.count": count}), plan).assignments
        assert [row.machine for row in rows] == machines


def test_a_kits_copies_are_opened_where_one_of_its_tools_has_more():
    rows = "p1 1 m1 K 1; p2 1 m2 K 2"
    plan = plan_of(rows, copies=[(1, 1), (1, 1)])
    cell = scenario_of(rows, tooling={"kits": {"K": ["a", "b"]}}, tools={"b": {"copies": 2}})
    assert opened_variants(cell, plan, ["tools.a.copies"]) == [plan]
    for key in ("tools.b.copies", "tooling.copies"):
        assert opened_variants(cell, plan, [key]) == [plan, plan.opened()]


def test_only_what_is_both_varied_and_spare_is_opened():
    rows = "p1 1 m1 l1 1; p2 1 m2 l1 2"
    plan = plan_of(rows, part_vehicle=[1, 1], tool_vehicle=[1, 1], copy=[1, 1])
    cell = scenario_of(rows, transport={"travel": 1, "part_agvs": 2, "tool_agvs": 2})
    assert opened_variants(cell, plan, ["travel", "tools.l1.copies", "pallets"]) == [plan]
    assert opened_variants(cell, plan, ["part-agvs"]) == [plan, plan.opened("part_vehicle")]
    both = opened_variants(cell, plan, ["part_agvs", "tool_agvs"])[-1]
    assert both == plan.opened("part_vehicle", "tool_vehicle")
