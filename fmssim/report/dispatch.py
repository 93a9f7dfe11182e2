"""Each machine's dispatch list: what to run, when, and with which tools."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import pandas as pd

from fmssim import analysis
from fmssim.analysis.statistics.date_columns import with_dates
from fmssim.analysis.statistics.parts import lot_columns
from fmssim.analysis.timeline.names import unit_name
from fmssim.experiments.result import Result
from fmssim.model.scenario.shop import NO_FIXTURE, Shop
from fmssim.model.schedule import OperationRecord, Schedule
from fmssim.report.changes import ADDED, operation_changes
from fmssim.report.charts.drawable import drawable
from fmssim.report.tool_room import CopyNames

UNDER_WAY = "under way"
TIMES = ("changeover_start", "changeover_end", "setup_start", "start", "end")
TOOL_ACTIONS = {"preloaded": "preload", "out": "take_out", "in": "put_in", "renewed": "renew"}
LEAVING = "send_on"
TOOL_LISTS = ("tools", *TOOL_ACTIONS.values(), LEAVING)
COLUMNS = (
    *("machine", "status", "order", "product", "part", "operation", "pieces", *TIMES),
    *("kit", *TOOL_LISTS, "fixture", "changeover_operator", "operator"),
)
_ALWAYS = ("machine", "part", "operation", "setup_start", "start", "end")
_STATUS = {
    "machine": "moved here",
    "tool": "new tool",
    "order": "new turn",
    "time": "new time",
    ADDED: ADDED,
}

Columns = dict[str, Sequence[Any]]


@lru_cache(maxsize=1)  # three files of a report have this table
def dispatch_table(result: Result) -> pd.DataFrame:
    """A row for each operation, by machine and in order of time. Blank columns are left out.

    After a re-plan, the operations that are done have none.
    """
    shop = result.scenario.shop
    schedule = drawable(shop, result.schedule)
    records, now = schedule.operation_records, schedule.now or 0
    machine = {name: i for i, name in enumerate(shop.machines)}
    listed = [i for i, r in enumerate(records) if r.end > now or _begin(r) >= now]
    listed.sort(key=lambda i: (machine[records[i].machine], records[i].start, records[i].end))
    work = [records[i] for i in listed]
    held, name_of = analysis.held_copies(result.scenario, schedule), CopyNames(shop)
    kits = {kit.name for kit in shop.kits if not kit.plain}
    columns: Columns = {
        "status": list(_statuses(result, work, now)),
        "kit": [record.tool if record.tool in kits else None for record in work],
        "tools": [", ".join(name_of(*copy) for copy in held[i]) or None for i in listed],
        **_own_columns(schedule, work),
        **_part_columns(shop, work),
        **_tool_columns(schedule, work, name_of),
    }
    filled = {name for name, cells in columns.items() if any(cell is not None for cell in cells)}
    table = pd.DataFrame({n: columns[n] for n in COLUMNS if n in filled or n in _ALWAYS})
    units = dict.fromkeys(filled & {"operator", "changeover_operator"}, "Int64")
    return with_dates(table.astype(units), shop.dates)


def _begin(record: OperationRecord) -> int:
    return record.start if record.setup_start is None else record.setup_start


def _statuses(result: Result, work: Sequence[OperationRecord], now: int) -> Iterator[str | None]:
    changes = operation_changes(result)
    for record in work:
        if _begin(record) < now:
            yield UNDER_WAY
        elif record.changeover_start is not None and record.changeover_start < now:
            yield "changeover " + (UNDER_WAY if (record.changeover_end or 0) > now else "done")
        else:
            yield _STATUS.get(changes.get((record.part, record.operation), ""))


def _own_columns(schedule: Schedule, work: Sequence[OperationRecord]) -> Columns:
    names = ("machine", "part", "operation", "changeover_operator", "operator", *TIMES)
    columns = {name: [getattr(record, name) for record in work] for name in names}
    columns["setup_start"] = list(map(_begin, work))
    times = {n: [t if t is None else schedule.time(t) for t in columns[n]] for n in TIMES}
    return {**columns, **times}


def _part_columns(shop: Shop, work: Sequence[OperationRecord]) -> Columns:
    number = {name: i for i, name in enumerate(shop.parts)}
    parts, kinds = [number[record.part] for record in work], shop.part_fixture.tolist()

    def fixture(kind: int, unit: int | None) -> str | None:
        if kind == NO_FIXTURE:
            return None
        return unit_name(shop.resources[kind], unit) if unit else shop.resources[kind].name

    return {
        **{name: [own[part] for part in parts] for name, own in lot_columns(shop).items()},
        "fixture": [fixture(kinds[p], r.fixture) for p, r in zip(parts, work, strict=True)],
    }


def _tool_columns(
    schedule: Schedule, work: Sequence[OperationRecord], name_of: CopyNames
) -> Columns:
    """Preloading is in a machine's first row. A copy that leaves is in the row begun before."""
    row_of: dict[tuple[str | None, str | None], int] = {}
    rows_at, begins_at = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
    for row, record in enumerate(work if schedule.tool_records else ()):
        row_of[record.part, record.operation] = row
        rows_at[record.machine].append(row)
        begins_at[record.machine].append(_begin(record))
    cells: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for event in schedule.tool_records or ():
        name, rows = name_of(event.tool, event.copy), rows_at[event.machine]
        if (at := row_of.get((event.part, event.operation))) is not None:
            cells[TOOL_ACTIONS[event.action]][at].append(name)
        elif event.part is None and rows and event.time >= (schedule.now or 0):
            at = rows[max(bisect_left(begins_at[event.machine], event.time) - 1, 0)]
            cells[LEAVING if event.action == "out" else TOOL_ACTIONS[event.action]][at].append(name)
    return {
        column: [", ".join(names.get(row, ())) or None for row in range(len(work))]
        for column, names in cells.items()
    }
