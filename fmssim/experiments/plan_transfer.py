"""Prepare a plan for use under other settings than those it was made for."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from typing import Any

from fmssim.model.plan import Plan
from fmssim.model.plan.order import order_of
from fmssim.model.plan.steps import Kind
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.keys import split_key
from fmssim.model.schedule import Schedule, TripRecord

_TRIP_NAMES = {Kind.PART_TRIP: "part", Kind.TOOL_TRIP: "tool", Kind.RETURN: "return"}


def with_fixed_units(scenario: Scenario, plan: Plan, schedule: Schedule) -> Plan:
    """The plan, naming every copy, pallet and vehicle that it used under the default control.

    A choice that is left open can turn out worse when there are more units to choose from. This
    plan leaves added units unused, so they never make it worse.
    """
    shop, order = scenario.shop, order_of(scenario.shop, plan)
    records = {shop.operation_index[r.part, r.operation]: r for r in schedule.operation_records}
    trips: dict[tuple[str, str | None, int | None], deque[TripRecord]] = defaultdict(deque)
    for trip in schedule.trip_records or ():
        trips[trip.fleet, trip.item, trip.copy].append(trip)
    rows = list(Plan(tuple(order.choices.rows)).opened().assignments)
    for position, (kind, i) in enumerate(order.steps, start=1):
        record = records[i]
        fixed: dict[str, Any] = {}
        if kind is Kind.OPERATION:
            fixed = {"priority": position, "copy": record.copy, "pallet": record.pallet}
        elif kind is not Kind.TOOL_TRIP:
            fixed = _trip_columns(kind, trips["part", record.part, None].popleft(), position)
        else:
            # If the copy is left open, each use has a step, even one that needed no trip.
            tool_trips = trips["tool", record.tool, record.copy]
            if tool_trips and tool_trips[0].destination == record.machine:
                fixed = _trip_columns(kind, tool_trips.popleft(), position)
        rows[i] = rows[i]._replace(**fixed)
    return Plan(tuple(rows))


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
                units = int(shop.copies[shop.tools.index(tool)])
                named = [row.copy for row in rows if row.tool == tool]
                columns = ("copy", "tool_vehicle")
            case _:
                continue
        if units is not None and 0 < max(filter(None, named), default=0) < units:
            yield columns
