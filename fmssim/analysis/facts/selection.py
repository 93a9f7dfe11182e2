"""Select the operations and changeovers that began before re-planning, and check each row."""

import math
from dataclasses import replace

from fmssim.analysis.facts.changed_kits import with_copies_by_tool
from fmssim.analysis.facts.draft import Draft, begin_of, key_of, name_of
from fmssim.analysis.timeline.reading import options_of, rescaled, with_setup_starts
from fmssim.analysis.timeline.words import listed
from fmssim.model.errors import MAX_PROBLEMS, InputError, suggest
from fmssim.model.record import UNDER_WAY, Record
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import ChangeoverRecord, OperationRecord, Schedule
from fmssim.model.ticks import resolution_of


def select(scenario: Scenario, record: Record, at: float) -> Draft:
    """A draft with the rows that are possible on their own. The others are among its problems."""
    if not 0 <= at < math.inf:
        raise InputError(f"at: {at:g} is not allowed; give a time of 0 or more")
    schedule = with_copies_by_tool(scenario.shop, record)
    resolution = math.lcm(scenario.shop.resolution, schedule.resolution, resolution_of([at], "at"))
    draft = Draft(scenario, _in_ticks(schedule, resolution), round(at * resolution))
    rows = record.rows or [0] * len(schedule.operation_records)
    for row, given, one in zip(
        rows, schedule.operation_records, draft.given.operation_records, strict=True
    ):
        if begin_of(one) < draft.now:
            _keep(draft, row, one, is_open=given.end == UNDER_WAY)
        elif one.changeover_start is not None and one.changeover_start < draft.now:
            _keep_changeover(draft, row, one)
    for changeover in draft.given.unused_changeovers:
        if changeover.start < draft.now:
            _keep_unused(draft, 0, changeover)
    draft.unused_changeovers.sort(key=lambda changeover: changeover.start)
    numbers = scenario.shop.operation_index
    if schedule.trip_records is None:  # a table's rows may be in any order
        draft.operations.sort(key=lambda one: numbers[one.part, one.operation])
    return draft


def _in_ticks(schedule: Schedule, resolution: int) -> Schedule:
    factor = resolution // schedule.resolution
    trips, downtime, tools = schedule.trip_records, schedule.downtime_records, schedule.tool_records
    operations = with_setup_starts(schedule.operation_records, tools or ())
    return replace(
        schedule,
        resolution=resolution,
        operation_records=tuple(rescaled(operations, factor)),
        trip_records=trips and tuple(rescaled(trips, factor)),
        downtime_records=downtime and tuple(rescaled(downtime, factor)),
        tool_records=tools and tuple(rescaled(tools, factor)),
        unused_changeovers=tuple(rescaled(schedule.unused_changeovers, factor)),
    )


def _keep(draft: Draft, row: int, record: OperationRecord, is_open: bool) -> None:
    key = key_of(record)
    if record.part not in draft.parts:
        if record.part not in draft.unknown_parts:  # one message stands for all its rows
            draft.unknown_parts.add(record.part)
            remedy = _remedy_for_part(draft, record.part)
            draft.problems.append((row, f"the scenario has no part '{record.part}'; {remedy}"))
        return
    if is_open:
        record = record._replace(end=max(draft.now, record.start))
    if key in draft.rows:
        first = f", first in row {draft.rows[key]}" if row else ""
        remedy = "keep one row, from its first start to its last end"
        draft.problems.append((row, f"{name_of(record)} is listed twice{first}; {remedy}"))
        return
    draft.rows[key] = row
    faults = _name_fault(draft, record), _time_fault(draft, record)
    draft.problems += [(row, fault) for fault in faults if fault]
    if not any(faults):
        draft.operations.append(record)
        if is_open:
            draft.open_ends.add(key)


def _name_fault(draft: Draft, record: OperationRecord) -> str | None:
    shop, (part, label, machine, tool) = draft.shop, record[:4]
    if (number := shop.operation_index.get((part, label))) is None:
        labels = shop.operations[slice(*shop.part_start[draft.parts[part] :][:2])]
        return f"{part} has no operation '{label}'; {suggest(label, labels)}"
    options = options_of(shop, number)
    if tools := [own for where, own in options if where == machine]:
        if tool is None or tool in tools:
            return None
        allowed = listed([own or "no tool" for own in tools], word="or")
        return (
            f"{name_of(record)} ran on {machine} with {tool}, but the routing allows {allowed} "
            "there; correct the tool, or add that option to the routing"
        )
    if machine not in shop.machines:
        return f"the scenario has no machine '{machine}'; {suggest(machine, shop.machines)}"
    allowed = listed(list(dict.fromkeys(where for where, _ in options)), word="or")
    return (
        f"{name_of(record)} ran on {machine}, but the routing allows {allowed}; "
        "correct the machine, or add that option to the routing"
    )


def _remedy_for_part(draft: Draft, part: str) -> str:
    if f"{part}#1" in draft.parts:
        return f"say which piece it is: {part}#1, {part}#2, ..."
    is_shown = len(draft.unknown_parts) <= MAX_PROBLEMS  # looking for a close name takes time
    names = suggest(part, draft.shop.parts[: None if is_shown else 1])
    return (
        f"{names}{'' if names.endswith(('?', '.')) else '.'} If it is finished or cancelled, "
        "remove its rows, or keep it in the scenario"
    )


def _time_fault(draft: Draft, record: OperationRecord) -> str | None:
    when, begin = draft.when, begin_of(record)
    changeover = record.changeover_start, record.changeover_end
    first, last = changeover
    if record.end < record.start:
        fault = f"ends at {when(record.end)}, before it starts at {when(record.start)}"
        return f"{name_of(record)} {fault}; correct the end, or leave it blank if it is in progress"
    if begin < 0:
        remedy = "set an earlier start" if draft.shop.dates else "count all times from 0"
        return f"{name_of(record)} starts at {when(begin)}, before time 0; {remedy}"
    if record.start < begin:
        fault = f"starts at {when(record.start)}, before its setup does at {when(begin)}"
        return f"{name_of(record)} {fault}; correct one of the two"
    if changeover != (None, None) and (
        first is None or last is None or not 0 <= first <= last <= begin
    ):
        return (
            f"the changeover for {name_of(record)} does not lie between time 0 and its start at "
            f"{when(begin)}; give it a start and an end in that time, or neither"
        )
    return None


def _keep_changeover(draft: Draft, row: int, record: OperationRecord) -> None:
    """Of an operation that has not begun. One without an end lasts until the operation's start."""
    assert record.changeover_start is not None
    end = begin_of(record) if record.changeover_end is None else record.changeover_end
    names = record.machine, record.part, record.operation, _tool_of(draft, record)
    changeover = ChangeoverRecord(*names, record.changeover_start, end, record.changeover_operator)
    _keep_unused(draft, row, changeover)


def _tool_of(draft: Draft, record: OperationRecord) -> str | None:
    number = draft.shop.operation_index.get((record.part, record.operation))
    options = () if number is None or record.tool else options_of(draft.shop, number)
    tools = [tool for machine, tool in options if machine == record.machine]
    return tools[0] if tools and None not in tools else record.tool


def _keep_unused(draft: Draft, row: int, changeover: ChangeoverRecord) -> None:
    subject, machines = f"the changeover for {name_of(changeover)}", draft.shop.machines
    if changeover.machine not in machines:
        fault = f"is on the unknown machine '{changeover.machine}'"
        draft.problems.append((row, f"{subject} {fault}; {suggest(changeover.machine, machines)}"))
    elif not 0 <= changeover.start <= changeover.end:
        fault = f"starts at {draft.when(changeover.start)} and ends at {draft.when(changeover.end)}"
        draft.problems.append((row, f"{subject} {fault}; correct its times"))
    elif changeover.start < changeover.end:
        draft.unused_changeovers.append(changeover)
