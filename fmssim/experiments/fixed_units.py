"""Assign in a plan every resource unit that its schedule used."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from typing import Any

from fmssim.model.plan import Plan
from fmssim.model.plan.order import Order, order_of
from fmssim.model.plan.steps import Kind, Step
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import OperationRecord, Schedule, TripRecord

_TRIP_NAMES = {Kind.PART_TRIP: "part", Kind.TOOL_TRIP: "tool", Kind.RETURN: "return"}

Records = Mapping[int, OperationRecord]  # by operation
Columns = Iterator[tuple[int, dict[str, Any]]]  # an operation, and values for its row


def with_fixed_units(scenario: Scenario, plan: Plan, schedule: Schedule) -> Plan:
    """The plan with the units and central buffer visits that a run under default control used.

    An unassigned choice can turn out worse when there are more units to choose from. This
    plan leaves added units unused, so they never make it worse.
    """
    shop, order = scenario.shop, order_of(scenario.shop, plan)
    records = {shop.operation_index[r.part, r.operation]: r for r in schedule.operation_records}
    part_trips = _part_trips(order, records, schedule)
    trips = part_trips | _tool_trips(shop, order, records, schedule)
    rows = list(Plan(tuple(order.choices.rows)).opened().assignments)
    for i, fixed in (
        *_work_columns(shop, order, records),
        *_trip_columns(order, trips),
        *_place_columns(shop, order, records, part_trips),
    ):
        rows[i] = rows[i]._replace(**fixed)
    # The same rows keep their order, which then need not be built again.
    return Plan(plan.assignments if tuple(rows) == plan.assignments else tuple(rows))


def _part_trips(order: Order, records: Records, schedule: Schedule) -> dict[Step, TripRecord]:
    """The record of each step that moves a part, in the schedule's order."""
    steps: dict[str | None, deque[Step]] = defaultdict(deque)
    for step in order.steps:
        if step.kind in (Kind.PART_TRIP, Kind.RETURN):
            steps[records[step.operation].part].append(step)
    loaded = (t for t in schedule.trip_records or () if t.fleet == "part" and t.item is not None)
    return {steps[trip.item].popleft(): trip for trip in loaded}


def _tool_trips(
    shop: Shop, order: Order, records: Records, schedule: Schedule
) -> dict[Step, TripRecord]:
    """The record of each step that moved a tool; for a kit, the last trip of its round."""
    unlimited = {tool for tool, own in zip(shop.tools, shop.tooling.unlimited, strict=True) if own}
    trips: dict[tuple[str | None, int | None, str], deque[TripRecord]] = defaultdict(deque)
    rounds = {}
    for trip in schedule.trip_records or ():
        if trip.fleet == "tool" and trip.operation is not None:
            rounds[trip.part, trip.operation] = trip
        elif trip.fleet == "tool":
            copy = None if trip.item in unlimited else trip.copy
            trips[trip.item, copy, trip.destination].append(trip)
    found = {}
    for step in (step for step in order.steps if step.kind is Kind.TOOL_TRIP):
        record = records[step.operation]
        own = trips[record.tool, None if record.tool in unlimited else record.copy, record.machine]
        if (record.part, record.operation) in rounds:
            found[step] = rounds[record.part, record.operation]
        # If the copy is unassigned, each use has a step, even one that needed no trip.
        elif own and own[0].end <= (record.setup_start or 0):
            found[step] = own.popleft()
    return found


def _work_columns(shop: Shop, order: Order, records: Records) -> Columns:
    for priority, (kind, i) in enumerate(_work(shop, order, records), start=1):
        record = records[i]
        if kind is Kind.CHANGEOVER:
            operator = record.changeover_operator
            yield i, {"changeover_operator": operator, "changeover_priority": priority}
        else:
            units = {name: getattr(record, name) for name in ("pallet", "fixture", "operator")}
            yield i, {"priority": priority} | units | _copies(shop, order.choices.kit[i], record)


def _work(shop: Shop, order: Order, records: Records) -> list[Step]:
    """The operations, and the changeovers that had an operator.

    Unassigned operators do not keep the plan's sequence, so with operators, steps sort by start.
    """
    if not shop.operators:
        return [Step(Kind.OPERATION, i) for i in order.operations]
    starts = {}
    for i in order.operations:
        if records[i].changeover_operator:
            starts[Step(Kind.CHANGEOVER, i)] = records[i].changeover_start or 0
        starts[Step(Kind.OPERATION, i)] = records[i].setup_start or 0
    return sorted(starts, key=starts.__getitem__)


def _copies(shop: Shop, kit: int, record: OperationRecord) -> dict[str, Any]:
    """A tool's only copy is named too, since it may be one of several in another setting."""
    if record.tool is None:
        return {}
    tools = shop.kits[kit].tools
    held = zip(tools, record.copies or [record.copy] * len(tools), strict=True)
    copies = tuple(None if shop.tooling.unlimited[tool] else copy or 1 for tool, copy in held)
    if shop.kits[kit].plain:
        return {"copy": copies[0]}
    return {"copies": copies} if any(copies) else {}


def _trip_columns(order: Order, trips: Mapping[Step, TripRecord]) -> Columns:
    for position, step in enumerate(order.steps, start=1):
        if step in trips and (vehicle := trips[step].vehicle):
            name = _TRIP_NAMES[step.kind]
            yield step.operation, {f"{name}_vehicle": vehicle, f"{name}_trip": position}


def _place_columns(
    shop: Shop, order: Order, records: Records, trips: Mapping[Step, TripRecord]
) -> Columns:
    """The visits to the central buffer, and for each arrival the lowest place that was free."""
    if not shop.places:
        return
    machine_of, ends = order.choices.machine, shop.part_start[1:].tolist()
    # A part leaves its place when its next trip starts, or after its last trip when it is complete.
    last_trip = {trip.item: step for step, trip in trips.items()}
    free_from = {machine: [0.0] * size for machine, size in shop.places.capacity.items()}
    held: dict[int, tuple[list[float], int]] = {}
    for step, trip in trips.items():
        i, part = step.operation, shop.part_of.item(step.operation)
        if part in held:
            places, place = held.pop(part)
            places[place] = trip.start
        if step.kind is Kind.RETURN:
            yield i, {"store": 1 if i + 1 < ends[part] else None}
        elif machine_of[i] in free_from:
            places = free_from[machine_of[i]]
            place = next(n for n, time in enumerate(places) if time <= trip.start)
            is_last = last_trip[trip.item] == step
            places[place] = records[ends[part] - 1].end if is_last else float("inf")
            held[part] = places, place
            yield i, {"place": place + 1}
