"""Whether the records use the scenario's names, give each operation once, and have valid times."""

from fmssim.analysis.timeline.reading import options_of
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.words import counted, listed
from fmssim.analysis.verification.findings import Finding, Findings, copy_text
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
            used = _option_text(record.machine, record.tool)
            options = _options_text(shop, shop.operation_index[record.part, record.operation])
            message = f"{_name(record)} runs on {used}, but the routing allows {options}"
            yield Finding("option", 0, message, (index,))


def check_options_usable(timeline: Timeline) -> Findings:
    """An operation's kit fits its machine, and uses no more than a whole life of any tool."""
    tooling, time = timeline.tooling, timeline.time
    for operation in timeline.planned if tooling.has_choice else ():
        slots, machine = tooling.slots[operation.machine], operation.record.machine
        if slots is not None and len(operation.tools) > slots:
            tools, room = counted(len(operation.tools), "tool"), counted(slots, "slot")
            message = f"{operation.name} needs {tools} at once, but {machine} has {room}"
            yield Finding("slots", 0, message, (operation.index,))
        for use, usage in tooling.usage(operation):
            if usage > (life := tooling.life.get(use.resource, usage)):
                tool = copy_text(timeline, use.resource, None)
                message = (
                    f"{operation.name} uses {time(usage)} of the life of {tool}, "
                    f"but its full life is {time(life)}"
                )
                yield Finding("life", 0, message, (operation.index,))


def check_copies_exist(timeline: Timeline) -> Findings:
    """An operation uses copies that exist. For an unlimited tool, it uses its machine's copy."""
    for operation in timeline.operations:
        record, tools = operation.record, operation.tools
        if record.copies and len(record.copies) != len(tools):
            given = counted(len(record.copies), "copy", "copies")
            message = f"{operation.name} lists {given}, but needs {counted(len(tools), 'tool')}"
            yield Finding("copies", 0, message, (operation.index,))
        elif tools and record.copy is not None and all(use.recorded_unit is None for use in tools):
            message = f"{operation.name} uses copy {record.copy}, which no tool of its kit has"
            yield Finding("copies", 0, message, (operation.index,))
        for use in () if operation.fact else tools:
            tool, copy = timeline.shop.resources[use.resource], use.recorded_unit
            if use.resource in timeline.tooling.unlimited and copy not in (None, use.unit):
                fault = f"but {record.machine} has copy {use.unit}"
            elif not 1 <= (1 if copy is None else copy) <= (tool.units or 0):
                fault = f"which has {counted(tool.units or 0, 'copy', 'copies')}"
            else:
                continue
            which = f"tool {tool.name}" if copy is None else f"copy {copy} of tool {tool.name}"
            message = f"{operation.name} uses {which}, {fault}"
            yield Finding("copies", 0, message, (operation.index, (tool.name, copy)))


def check_operation_times(timeline: Timeline) -> Findings:
    """No operation starts before 0, or ends before it starts."""
    time = timeline.when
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
    """A trip has a known fleet, item and stations, and 0 <= start <= end."""
    shop = timeline.shop
    copies = dict(zip(shop.tools, shop.copies.tolist(), strict=True))
    kits = {kit.name for kit in shop.kits if not kit.plain}
    items = {"part": set(shop.parts), "tool": {*copies, *kits}}
    in_rounds = {leg.index for legs in timeline.rounds.values() for leg in legs}
    stations, facts = set(shop.stations), {trip.index for trip in timeline.trips if trip.fact}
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
            start, end = (timeline.when(t * timeline.factor) for t in (record.start, record.end))
            fault = f"starts at {start} and ends at {end}"
        elif number - 1 in in_rounds:
            continue
        elif fleet == "tool" and item and (item not in copies or record.operation is not None):
            fault = f"carries {item}, but is not linked to an operation that needs that kit"
        elif number - 1 in facts:
            continue
        elif fleet == "tool" and item and copy is not None and not 1 <= copy <= copies[item]:
            fault = f"carries copy {copy} of tool {item}, which has no such copy"
        else:
            continue
        yield Finding("trip", 0, f"trip {number} {fault}", (fault, (item, copy)))


def _name(record: OperationRecord) -> str:
    return f"{record.part} operation {record.operation}"


def _options_text(shop: Shop, operation: int) -> str:
    return listed([_option_text(*option) for option in options_of(shop, operation)])


def _option_text(machine: str, tool: str | None) -> str:
    return f"{machine} with {tool or 'no tool'}"
