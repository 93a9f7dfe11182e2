"""One run: build the floor, let SimPy run it, and collect the records."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from operator import attrgetter

from fmssim.model.limits import check_count
from fmssim.model.plan import REQUIRED_COLUMNS, Plan
from fmssim.model.plan.order import Order, order_of
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.settings import Control
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import Schedule
from fmssim.simulation.calendar import Calendar
from fmssim.simulation.clock import Turn
from fmssim.simulation.control import PriorityControl, Resources, StrictControl
from fmssim.simulation.floor import Floor
from fmssim.simulation.machine import Machine
from fmssim.simulation.part import Part
from fmssim.simulation.pool import Pool
from fmssim.simulation.random_streams import Luck
from fmssim.simulation.stuck import check_finished
from fmssim.simulation.tool import Tool
from fmssim.simulation.transport import Transport
from fmssim.simulation.vehicle_rules import VehicleRule, fifo, nearest


def simulate(
    scenario: Scenario,
    plan: Plan,
    *,
    seed: int = 1,
    replication: int = 0,
    vehicle_rule: VehicleRule | None = None,
) -> Schedule:
    """Execute a plan and record what happened.

    Under chance, `seed` and `replication` together fix the luck. A `vehicle_rule` takes the place
    of `control.vehicles` in both fleets. A malformed plan raises `InputError`, and a run that gets
    stuck raises `NoScheduleError`.
    """
    check_count("seed", seed, 0)
    check_count("replication", replication, 0)
    rule = vehicle_rule or _rule_of(scenario.settings.control)
    with _collector_paused():
        return _run(scenario, plan, Luck(scenario, int(seed), int(replication)), rule)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Searching a large floor for garbage, again and again, would take as long as the run."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _run(scenario: Scenario, plan: Plan, luck: Luck, rule: VehicleRule | None) -> Schedule:
    shop, strict = scenario.shop, scenario.settings.control.sequence == "strict"
    floor = Floor(shop, _order(shop, plan, strict, on_call=rule is not None), luck)
    resources = _resources(floor, Transport(floor, "tool", rule))
    sequence = StrictControl(floor, resources) if strict else PriorityControl(floor, resources)
    transport = Transport(floor, "part", rule)
    parts = [Part(floor, part, resources, sequence, transport) for part in range(len(shop.parts))]
    floor.clock.run()
    check_finished(floor, parts)
    for machine in resources.machines:
        machine.record_windows(makespan=floor.clock.now)
    return Schedule(
        luck.resolution,
        tuple(sorted(floor.operations, key=attrgetter("setup_start"))),
        tuple(sorted(floor.trips, key=attrgetter("start"))),
        tuple(sorted(floor.downtime, key=attrgetter("start"))),
        floor.order.notes,
    )


def _rule_of(control: Control) -> VehicleRule | None:
    if control.vehicles == "nearest":
        return nearest
    return fifo if control.vehicles == "fifo" or control.sequence == "priority" else None


def _order(shop: Shop, plan: Plan, strict: bool, on_call: bool) -> Order:
    """Columns that the control ignores can neither fault the plan nor earn it a note."""
    if on_call:
        kept = ("copy", "pallet") if strict else ("copy",) if shop.tools_stay else ()
        ignored = set(plan.columns) - {*REQUIRED_COLUMNS, *kept}
        plan = plan.opened(*ignored) if ignored else plan
    order = order_of(shop, plan)
    return order if strict else replace(order, notes=tuple(order.choices.notes))


def _resources(floor: Floor, tool_transport: Transport) -> Resources:
    shop = floor.shop
    calendars = {windows: Calendar(windows, floor.luck.scale) for windows in set(shop.windows)}
    used = sorted(set(floor.order.choices.tool) - {NO_TOOL})
    return Resources(
        [Machine(floor, number, calendars[windows]) for number, windows in enumerate(shop.windows)],
        {tool: Tool(floor, tool, tool_transport) for tool in used},
        Pool(floor.clock, "a pallet", shop.pallets or 0, Turn.PALLETS),
    )
