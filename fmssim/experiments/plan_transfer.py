"""Make a plan fit to be used under other settings than its own."""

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


def pinned(scenario: Scenario, plan: Plan, schedule: Schedule) -> Plan:
    """The plan with every copy, pallet and vehicle that its run under the default control took.

    An open choice can turn out worse when there is more to choose from. A pinned plan leaves
    whatever is added unused, and so is never worse for it.
    """
    shop, order = scenario.shop, order_of(scenario.shop, plan)
    records = {shop.operation_index[r.part, r.operation]: r for r in schedule.operation_records}
    trips: dict[tuple[str, str | None, int | None], deque[TripRecord]] = defaultdict(deque)
    for trip in schedule.trip_records or ():
        trips[trip.fleet, trip.item, trip.copy].append(trip)
    rows = list(Plan(tuple(order.choices.rows)).opened().assignments)
    for place, (kind, i) in enumerate(order.steps, start=1):
        record = records[i]
        fixed: dict[str, Any] = {}
        if kind is Kind.OPERATION:
            fixed = {"priority": place, "copy": record.copy, "pallet": record.pallet}
        elif kind is not Kind.TOOL_TRIP:
            fixed = _trip_columns(kind, trips["part", record.part, None].popleft(), place)
        else:
            # An open copy has a step for each use, but no trip where it was at the machine.
            fetches = trips["tool", record.tool, record.copy]
            if fetches and fetches[0].destination == record.machine:
                fixed = _trip_columns(kind, fetches.popleft(), place)
        rows[i] = rows[i]._replace(**fixed)
    return Plan(tuple(rows))


def _trip_columns(kind: Kind, trip: TripRecord, place: int) -> dict[str, int]:
    name = _TRIP_NAMES[kind]
    return {f"{name}_vehicle": trip.vehicle, f"{name}_trip": place} if trip.vehicle else {}


def loosened(scenario: Scenario, plan: Plan, keys: Iterable[str]) -> list[Plan]:
    """The plan itself, then the ways to open it to what `keys` supply beyond what it names."""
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
                supply, named = shop.part_fleet.size, [row.part_vehicle for row in rows]
                named += [row.return_vehicle for row in rows]
                columns: tuple[str, ...] = ("part_vehicle", "return_vehicle")
            case ["transport", "tool_agvs"]:
                supply, named = shop.tool_fleet.size, [row.tool_vehicle for row in rows]
                columns = ("tool_vehicle",)
            case ["pallets"]:
                supply, named, columns = shop.pallets, [row.pallet for row in rows], ("pallet",)
            case ["tools", tool, "copies"]:
                supply = int(shop.copies[shop.tools.index(tool)])
                named = [row.copy for row in rows if row.tool == tool]
                columns = ("copy", "tool_vehicle")
            case _:
                continue
        if supply is not None and 0 < max(filter(None, named), default=0) < supply:
            yield columns
