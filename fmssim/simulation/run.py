"""One run: build the floor, let SimPy run it, and collect the records."""

from dataclasses import replace
from numbers import Integral
from operator import attrgetter

from fmssim.model.errors import InputError
from fmssim.model.order import Order, order_of
from fmssim.model.plan import OPTIONAL_COLUMNS, Plan
from fmssim.model.routing import NO_TOOL
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule
from fmssim.model.settings import Control
from fmssim.model.shop import Shop
from fmssim.simulation.calendar import Calendar
from fmssim.simulation.chance import Luck
from fmssim.simulation.clock import Turn
from fmssim.simulation.control import PriorityControl, Resources, StrictControl
from fmssim.simulation.floor import Floor
from fmssim.simulation.machine import Machine
from fmssim.simulation.part import Part
from fmssim.simulation.pool import Pool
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
    for name, number in (("seed", seed), ("replication", replication)):
        if not isinstance(number, Integral) or number < 0:
            raise InputError(f"{name}: {number!r} is not allowed; give a whole number of 0 or more")
    shop, control = scenario.shop, scenario.settings.control
    strict, rule = control.sequence == "strict", vehicle_rule or _rule_of(control)
    order = _order(shop, plan, strict, on_call=rule is not None)
    floor = Floor(shop, order, Luck(scenario, int(seed), int(replication)))
    resources = _resources(floor, Transport(floor, "tool", rule))
    sequence = StrictControl(floor, resources) if strict else PriorityControl(floor, resources)
    transport = Transport(floor, "part", rule)
    parts = [Part(floor, part, resources, sequence, transport) for part in range(len(shop.parts))]
    floor.clock.run()
    check_finished(floor, parts)
    for machine in resources.machines:
        machine.record_windows(makespan=floor.clock.now)
    return Schedule(
        floor.luck.resolution,
        tuple(sorted(floor.operations, key=attrgetter("setup_start"))),
        tuple(sorted(floor.trips, key=attrgetter("start"))),
        tuple(sorted(floor.downtime, key=attrgetter("start"))),
        order.notes,
    )


def _rule_of(control: Control) -> VehicleRule | None:
    if control.vehicles == "nearest":
        return nearest
    return fifo if control.vehicles == "fifo" or control.sequence == "priority" else None


def _order(shop: Shop, plan: Plan, strict: bool, on_call: bool) -> Order:
    """Columns that the control ignores can neither fault the plan nor earn it a note."""
    if not on_call:
        return order_of(shop, plan)
    kept = ("copy", "pallet") if strict else ("copy",) if shop.tools_stay else ()
    order = order_of(shop, plan.opened(*(name for name in OPTIONAL_COLUMNS if name not in kept)))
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
