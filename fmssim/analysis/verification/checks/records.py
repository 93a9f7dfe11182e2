"""Whether the records use the scenario's names, give each operation once, and have valid times."""

from collections.abc import Sequence

from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.verification.findings import Finding, Findings, counted, listed
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import OperationRecord


def check_operation_names(timeline: Timeline) -> Findings:
    """Each record is of an operation of the routing, and no operation has two."""
    if len(timeline.operations) == len(timeline.schedule.operation_records):
        return  # no record was left out
    shop, parts = timeline.shop, set(timeline.shop.parts)
    seen = set()
    for record in timeline.schedule.operation_records:
        part, key = record.part, (record.part, record.operation)
        if part not in parts:
            remedy = f"; its copies are {part}#1, {part}#2, ..." if f"{part}#1" in parts else ""
            yield Finding("operations", 0, f"the scenario has no part '{part}'{remedy}", (part,))
        elif key not in shop.operation_index:
            yield Finding("operations", 0, f"{part} has no operation '{record.operation}'", (key,))
        elif key in seen:
            yield Finding("operations", 0, f"{_name(record)} is listed more than once", (key,))
        seen.add(key)


def check_no_operation_missing(timeline: Timeline) -> Findings:
    """Every operation of the routing has a record."""
    if len(timeline.operations) == len(timeline.shop.operations):
        return
    given = {(record.part, record.operation) for record in timeline.schedule.operation_records}
    missing = [i for key, i in timeline.shop.operation_index.items() if key not in given]
    if missing:
        names = listed([timeline.shop.describe(i) for i in missing])
        yield Finding("operations", 0, f"{names} {'is' if len(missing) == 1 else 'are'} missing")


def check_options(timeline: Timeline) -> Findings:
    """An operation's machine and tool are one of its options."""
    shop = timeline.shop
    allowed = {one.index for one in timeline.operations if one.nominal_time is not None}
    for index, record in enumerate(timeline.schedule.operation_records):
        if index not in allowed:
            used = _option_text(record.machine, [record.tool] if record.tool else [])
            options = _options_text(shop, shop.operation_index[record.part, record.operation])
            message = f"{_name(record)} runs on {used}, but the routing allows {options}"
            yield Finding("option", 0, message, (index,))


def check_copies_exist(timeline: Timeline) -> Findings:
    """An operation uses a copy that its tool has."""
    for operation in timeline.operations:
        for use in operation.tools:
            tool, copy = timeline.shop.resources[use.resource], use.recorded_unit
            if not 1 <= (1 if copy is None else copy) <= (tool.units or 0):
                which = f"tool {tool.name}" if copy is None else f"copy {copy} of tool {tool.name}"
                copies = counted(tool.units or 0, "copy", "copies")
                message = f"{operation.name} uses {which}, which has {copies}"
                yield Finding("copies", 0, message, (operation.index, (tool.name, copy)))


def check_operation_times(timeline: Timeline) -> Findings:
    """No operation starts before 0, or ends before it starts."""
    time = timeline.time
    for operation in timeline.operations:
        setup, start, end = operation.start, operation.processing_start, operation.end
        if end < start:
            fault = f"ends at {time(end)}, before it starts at {time(start)}"
        elif start < setup:
            fault = f"starts at {time(start)}, before its setup does at {time(setup)}"
        elif setup < 0:
            fault = f"starts at {time(setup)}, before time 0"
        else:
            continue
        yield Finding("times", 0, f"{operation.name} {fault}", (operation.index,))


def check_trip_records(timeline: Timeline) -> Findings:
    """A trip has a known fleet, item and stations, starts at 0 or later, and ends no sooner."""
    shop = timeline.shop
    copies = dict(zip(shop.tools, shop.copies.tolist(), strict=True))
    items = {"part": set(shop.parts), "tool": set(copies)}
    stations = set(shop.stations)
    for number, record in enumerate(timeline.schedule.trip_records or (), 1):
        fleet, item, copy = record.fleet, record.item, record.copy
        if fleet not in items:
            fault = f"belongs to the unknown fleet '{fleet}'"
        elif item is not None and item not in items[fleet]:
            fault = f"carries the unknown {fleet} '{item}'"
        elif record.origin not in stations or record.destination not in stations:
            unknown = min({record.origin, record.destination} - stations)
            fault = f"names the unknown station '{unknown}'"
        elif not 0 <= record.start <= record.end:
            start, end = map(timeline.schedule.time, (record.start, record.end))
            fault = f"starts at {start} and ends at {end}"
        elif fleet == "tool" and item and copy is not None and not 1 <= copy <= copies[item]:
            fault = f"carries copy {copy} of tool {item}, which has no such copy"
        else:
            continue
        yield Finding("trip", 0, f"trip {number} {fault}", (fault, (item, copy)))


def _name(record: OperationRecord) -> str:
    return f"{record.part} operation {record.operation}"


def _options_text(shop: Shop, operation: int) -> str:
    texts = []
    for option in range(shop.option_start[operation], shop.option_start[operation + 1]):
        machine, *tools = (shop.resources[need].name for need in shop.option_needs.of(option))
        texts.append(_option_text(machine, tools))
    return listed(texts)


def _option_text(machine: str, tools: Sequence[str]) -> str:
    return f"{machine} with {listed(tools) if tools else 'no tool'}"
