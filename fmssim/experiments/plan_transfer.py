"""Prepare a plan for use under other settings than those it was made for."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from fmssim.model.plan import Assignment, Plan
from fmssim.model.plan.order import order_of
from fmssim.model.plan.steps import Kind
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.keys import split_key
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import OperationRecord, Schedule, TripRecord

_TRIP_NAMES = {Kind.PART_TRIP: "part", Kind.TOOL_TRIP: "tool", Kind.RETURN: "return"}


def adapted(scenario: Scenario, plan: Plan) -> Plan:
    """The plan for other counts of machines, or other kits; the plan itself where it needs neither.

    The machine `mill` is `mill#1` of several. The work of those that are gone goes to the others.
    """
    shop = scenario.shop
    groups = defaultdict(list)
    for name, group in zip(shop.machines, shop.machine_groups, strict=True):
        groups[group].append(name)
    renamed = {}
    for name in {row.machine for row in plan.assignments}.difference(shop.machines):
        group, _, number = name.rpartition("#")
        if name in groups:
            renamed[name] = groups[name][0]
        elif group in groups and number.isdecimal() and len(number) < 10:
            renamed[name] = groups[group][(int(number) - 1) % len(groups[group])]
    sizes: dict[str | None, int] = {kit.name: len(kit.tools) for kit in shop.kits}

    def adapt(row: Assignment) -> Assignment:
        if row.copies and len(row.copies) != sizes.get(row.tool):
            row = row._replace(copies=None)
        return row._replace(machine=renamed[row.machine]) if row.machine in renamed else row

    rows = tuple(map(adapt, plan.assignments))
    return plan if rows == plan.assignments else replace(plan, assignments=rows)


def with_fixed_units(scenario: Scenario, plan: Plan, schedule: Schedule) -> Plan:
    """The plan, naming every copy, pallet and vehicle that it used under the default control.

    A choice that is left open can turn out worse when there are more units to choose from. This
    plan leaves added units unused, so they never make it worse.
    """
    shop, order = scenario.shop, order_of(scenario.shop, plan)
    records = {shop.operation_index[r.part, r.operation]: r for r in schedule.operation_records}
    unlimited = {tool for tool, own in zip(shop.tools, shop.tooling.unlimited, strict=True) if own}
    trips: dict[tuple[str, str | None, int | None, str], deque[TripRecord]] = defaultdict(deque)
    rounds = {}
    for trip in schedule.trip_records or ():
        if trip.fleet == "tool" and trip.operation is not None:
            rounds[trip.part, trip.operation] = trip
        else:
            copy = None if trip.item in unlimited else trip.copy
            trips[trip.fleet, trip.item, copy, trip.destination * (trip.fleet == "tool")].append(
                trip
            )
    rows = list(Plan(tuple(order.choices.rows)).opened().assignments)
    for position, (kind, i) in enumerate(order.steps, start=1):
        record = records[i]
        fixed: dict[str, Any] = {}
        if kind is Kind.OPERATION:
            fixed = {"priority": position, "pallet": record.pallet}
            fixed |= _copy_columns(shop, order.choices.kit[i], record)
        elif kind is not Kind.TOOL_TRIP:
            fixed = _trip_columns(kind, trips["part", record.part, None, ""].popleft(), position)
        elif (record.part, record.operation) in rounds:
            fixed = _trip_columns(kind, rounds[record.part, record.operation], position)
        else:
            # If the copy is left open, each use has a step, even one that needed no trip.
            copy = None if record.tool in unlimited else record.copy
            tool_trips = trips["tool", record.tool, copy, record.machine]
            if tool_trips and tool_trips[0].end <= (record.setup_start or 0):
                fixed = _trip_columns(kind, tool_trips.popleft(), position)
        rows[i] = rows[i]._replace(**fixed)
    # The same rows keep their order, which then need not be built again.
    return Plan(plan.assignments if tuple(rows) == plan.assignments else tuple(rows))


def _copy_columns(shop: Shop, kit: int, record: OperationRecord) -> dict[str, Any]:
    """A tool's only copy is named too, since it may be one of several in another setting."""
    if record.tool is None:
        return {}
    tools = shop.kits[kit].tools
    held = zip(tools, record.copies or [record.copy] * len(tools), strict=True)
    copies = tuple(None if shop.tooling.unlimited[tool] else copy or 1 for tool, copy in held)
    if shop.kits[kit].plain:
        return {"copy": copies[0]}
    return {"copies": copies} if any(copies) else {}


def _trip_columns(kind: Kind, trip: TripRecord, position: int) -> dict[str, int]:
    name = _TRIP_NAMES[kind]
    return {f"{name}_vehicle": trip.vehicle, f"{name}_trip": position} if trip.vehicle else {}


def opened_variants(scenario: Scenario, plan: Plan, keys: Iterable[str]) -> list[Plan]:
    """The plan itself, then variants that are free to use the extra units that `keys` give."""
    spare = list(dict.fromkeys(_spare_columns(scenario, plan, keys)))
    if len(spare) > 1:
        spare.append(tuple(column for columns in spare for column in columns))
    return [plan, *(plan.opened(*columns) for columns in spare)]


def _spare_columns(
    scenario: Scenario, plan: Plan, keys: Iterable[str]
) -> Iterator[tuple[str, ...]]:
    shop = scenario.shop
    varied_tools: set[str] = set()
    for key in keys:
        rows = plan.assignments
        match split_key(key):
            case ["transport", "part_agvs"]:
                units, named = shop.part_fleet.size, [row.part_vehicle for row in rows]
                named += [row.return_vehicle for row in rows]
                columns: tuple[str, ...] = ("part_vehicle", "return_vehicle")
            case ["transport", "tool_agvs"]:
                units, named = shop.tool_fleet.size, [row.tool_vehicle for row in rows]
                columns = ("tool_vehicle",)
            case ["pallets"]:
                units, named, columns = shop.pallets, [row.pallet for row in rows], ("pallet",)
            case ["tools", tool, "copies"]:
                varied_tools.add(tool)
                continue
            case ["tooling", "copies"]:
                varied_tools.update(shop.tools)
                continue
            case _:
                continue
        if units is not None and 0 < max(filter(None, named), default=0) < units:
            yield columns
    if varied_tools and not varied_tools.isdisjoint(_tools_with_spare_copies(shop, plan)):
        yield "copy", "tool_vehicle"


def _tools_with_spare_copies(shop: Shop, plan: Plan) -> list[str]:
    kits: dict[str | None, tuple[int, ...]] = {kit.name: kit.tools for kit in shop.kits}
    highest = [0] * len(shop.tools)
    for row in plan.assignments:
        tools = kits.get(row.tool, ())
        for tool, copy in zip(tools, row.copies or [None] * len(tools), strict=False):
            highest[tool] = max(highest[tool], copy or row.copy or 0)
    spare = zip(shop.tools, highest, shop.copies, shop.tooling.unlimited, strict=True)
    return [
        tool for tool, named, copies, unlimited in spare if 0 < named < copies and not unlimited
    ]
