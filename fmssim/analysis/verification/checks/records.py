"""Whether the records name the scenario's things, and give each operation once and in order."""

from fmssim.analysis.timeline.floor import Floor
from fmssim.analysis.timeline.names import counted
from fmssim.analysis.verification.checks.finding import Finding, Findings, listed
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.schedule import OperationRecord, TripRecord


def known_operations(floor: Floor) -> Findings:
    """Each record is of an operation of the routing, and the only one of it."""
    shop, parts = floor.shop, set(floor.shop.parts)
    seen = set()
    for record in floor.schedule.operation_records:
        part, key = record.part, (record.part, record.operation)
        if part not in parts:
            remedy = f"; its copies are {part}#1, {part}#2, ..." if f"{part}#1" in parts else ""
            yield Finding("operations", 0, f"the scenario has no part '{part}'{remedy}", (part,))
        elif key not in shop.operation_index:
            yield Finding("operations", 0, f"{part} has no operation '{record.operation}'", (key,))
        elif key in seen:
            yield Finding("operations", 0, f"{_name(record)} is listed more than once", (key,))
        seen.add(key)


def all_operations(floor: Floor) -> Findings:
    """No operation of the routing is left out."""
    given = {(record.part, record.operation) for record in floor.schedule.operation_records}
    missing = [i for key, i in floor.shop.operation_index.items() if key not in given]
    if missing:
        names = listed([floor.shop.describe(i) for i in missing])
        yield Finding("operations", 0, f"{names} {'is' if len(missing) == 1 else 'are'} missing")


def allowed_options(floor: Floor) -> Findings:
    """Machine and tool are a pair that the routing allows."""
    shop = floor.shop
    allowed = {work.index for work in floor.works if work.nominal is not None}
    for index, record in enumerate(floor.schedule.operation_records):
        if index not in allowed:
            i = shop.operation_index[record.part, record.operation]
            tools = {**dict(enumerate(shop.tools)), NO_TOOL: None}
            pairs = [
                _pair(shop.machines[shop.option_machine[k]], tools[shop.option_tool[k]])
                for k in range(shop.option_start[i], shop.option_start[i + 1])
            ]
            used = _pair(record.machine, record.tool)
            message = f"{_name(record)} runs on {used}, but the routing allows {listed(pairs)}"
            yield Finding("option", 0, message, (index,))


def existing_copies(floor: Floor) -> Findings:
    """An operation uses a copy that there is."""
    for work in floor.works:
        copy, tool = work.record.copy, work.record.tool
        if (
            work.tool != NO_TOOL
            and not 1 <= (1 if copy is None else copy) <= floor.copies[work.tool]
        ):
            which = f"tool {tool}" if copy is None else f"copy {copy} of tool {tool}"
            stock = counted(floor.copies[work.tool], "copy", "copies")
            message = f"{work.name} uses {which}, which has {stock}"
            yield Finding("copies", 0, message, (work.index, (tool, copy)))


def forward_times(floor: Floor) -> Findings:
    """No step starts before 0, or ends before it starts."""
    time = floor.time
    for work in floor.works:
        if work.end < work.start:
            fault = f"ends at {time(work.end)}, before it starts at {time(work.start)}"
        elif work.start < work.begin:
            fault = f"starts at {time(work.start)}, before its setup does at {time(work.begin)}"
        elif work.begin < 0:
            fault = f"starts at {time(work.begin)}, before time 0"
        else:
            continue
        yield Finding("times", 0, f"{work.name} {fault}", (work.index,))


def sound_trips(floor: Floor) -> Findings:
    """A trip has a known fleet, item and stations, and runs forward in time."""
    shop = floor.shop
    items = {"part": set(shop.parts), "tool": set(shop.tools)}
    stations = set(shop.stations)
    for number, record in enumerate(floor.schedule.trip_records or (), 1):
        if record.fleet not in items:
            fault = f"belongs to the unknown fleet '{record.fleet}'"
        elif record.item is not None and record.item not in items[record.fleet]:
            fault = f"carries the unknown {record.fleet} '{record.item}'"
        elif unknown := {record.origin, record.destination} - stations:
            fault = f"names the unknown station '{min(unknown)}'"
        elif not 0 <= record.start <= record.end:
            start, end = map(floor.schedule.time, (record.start, record.end))
            fault = f"starts at {start} and ends at {end}"
        elif not _copy_exists(floor, record):
            fault = f"carries copy {record.copy} of tool {record.item}, which has no such copy"
        else:
            continue
        yield Finding("trip", 0, f"trip {number} {fault}", (fault, (record.item, record.copy)))


def _copy_exists(floor: Floor, record: TripRecord) -> bool:
    if record.fleet != "tool" or record.item is None or record.copy is None:
        return True
    return 1 <= record.copy <= floor.copies[floor.tool_number[record.item]]


def _name(record: OperationRecord) -> str:
    return f"{record.part} operation {record.operation}"


def _pair(machine: str, tool: str | None) -> str:
    return f"{machine} with {tool or 'no tool'}"
