"""Compare a re-planned schedule with the schedule in the progress record."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal

from fmssim import analysis
from fmssim.experiments.replanning import Move, Replanning
from fmssim.model.record import UNDER_WAY, Record
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.shop import NO_DUE, Shop
from fmssim.model.schedule import OperationRecord, Schedule
from fmssim.model.ticks import Number

Name = tuple[str, str]


def compare(
    scenario: Scenario, record: Record, history: Schedule, new: Schedule, kept_value: Number | None
) -> Replanning:
    now, old = history.now or 0, record.schedule
    started = {(past.part, past.operation) for past in history.operation_records}
    planned = {row[:2]: row for row in old.operation_records if row[:2] not in started}
    listed, shop = {row.part for row in old.operation_records}, scenario.shop
    under_way = sum(past.end > now for past in history.operation_records)
    counts = history.time(now), len(started) - under_way, under_way
    late = _late_parts(shop, new)
    if not planned and not record.plan:
        return Replanning(*counts, late=late)
    return Replanning(
        *counts,
        old_value=_old_value(scenario, record),
        kept_value=kept_value,
        moves=tuple(_moves(planned, old, new)),
        added=tuple(part for part in shop.parts if part not in listed),
        cancelled=tuple(dict.fromkeys(p for p, i in planned if (p, i) not in shop.operation_index)),
        late_before=_late_parts(shop, old),
        late=late,
    )


def _old_value(scenario: Scenario, record: Record) -> Number | None:
    """The old plan's value, by the record's own scenario if its objective and names match."""
    rows = record.schedule.operation_records
    for own in (record.scenario, scenario):
        if own and own.shop.objective == scenario.shop.objective:
            fits = {row[:2] for row in rows} == set(own.shop.operation_index)
            if fits and all(
                row.end != UNDER_WAY and row.machine in own.shop.machines for row in rows
            ):
                value: Number = analysis.totals(own, record.schedule)["value"]
                return value
    return record.schedule.makespan if scenario.shop.objective == "makespan" else None


def _late_parts(shop: Shop, schedule: Schedule) -> tuple[str, ...]:
    ends = dict.fromkeys(shop.parts, 0)
    trips = (trip for trip in schedule.trip_records or () if trip.fleet == "part")
    for part, end in (
        *((r.part, r.end) for r in schedule.operation_records),
        *((t.item, t.end) for t in trips),
    ):
        if part in ends:
            ends[part] = max(ends[part], end)
    return tuple(
        part
        for (part, end), due in zip(ends.items(), shop.due.tolist(), strict=True)
        if due != NO_DUE and end and end * shop.resolution > due * schedule.resolution
    )


def _moves(planned: dict[Name, OperationRecord], old: Schedule, new: Schedule) -> Iterator[Move]:
    pairs = [(planned[row[:2]], row) for row in new.operation_records if row[:2] in planned]
    passed = _resequenced([pair for pair in pairs if pair[0].machine == pair[1].machine])
    for before, row in sorted(pairs, key=lambda pair: pair[1].start):
        change: Literal["machine", "tool", "order", "time"]
        if before.machine != row.machine:
            change = "machine"
        elif before.tool and before.tool != row.tool:
            change = "tool"
        elif row[:2] in passed:
            change = "order"
        elif before.start * new.resolution != row.start * old.resolution:
            change = "time"
        else:
            continue
        starts = old.time(before.start), new.time(row.start)
        yield Move(row.part, row.operation, change, before.machine, row.machine, *starts)


def _resequenced(pairs: list[tuple[OperationRecord, OperationRecord]]) -> set[Name]:
    """The fewest operations that must be removed to leave each machine's old sequence."""
    by_machine = defaultdict(list)
    for before, row in sorted(pairs, key=lambda pair: (pair[1].start, pair[1].end)):
        by_machine[row.machine].append(before)
    return {row[:2] for rows in by_machine.values() for row in _outside_longest_run(rows)}


def _outside_longest_run(rows: list[OperationRecord]) -> list[OperationRecord]:
    """Those that are not in a longest subsequence whose starts never decrease."""
    ends: list[int] = []  # the last row of the best subsequence of each length
    previous = []
    for position, row in enumerate(rows):
        length = bisect_right(ends, row.start, key=lambda at: rows[at].start)
        previous.append(ends[length - 1] if length else -1)
        ends[length : length + 1] = [position]
    kept, position = set(), ends[-1]
    while position >= 0:
        kept.add(position)
        position = previous[position]
    return [row for position, row in enumerate(rows) if position not in kept]
