"""dispatch.html: each machine's dispatch list, on pages of its own when printed."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from fmssim.experiments.result import Result
from fmssim.report.dispatch import LEAVING, UNDER_WAY, dispatch_table
from fmssim.report.html.page import MAX_ROWS, asset, render
from fmssim.report.text.wording import printable, text_rows, title_of, with_unit

LONG_NAME = 20  # letters
SHORT_SECONDS = 120  # with an operation this short, times of day have their seconds
NAMES = {"status": "Status", "order": "Order", "product": "Product", "part": "Part"}
NAMES |= {"operation": "Op.", "pieces": "Pieces"}
TIMES = {"changeover_start": "Changeover", "setup_start": "Setup", "start": "Start", "end": "End"}
TOOL_LINES = {"preload": "Preload", "take_out": "Unload", "put_in": "Load", "renew": "Renew"}
TOOL_LINES |= {"tools": "Uses", LEAVING: "Send out"}
STATUS_WORDS = {
    UNDER_WAY: "in progress",
    f"changeover {UNDER_WAY}": "changeover in progress",
    "new turn": "resequenced",
}


class Column(NamedTuple):
    """`style` is the class of its cells."""

    title: str
    style: str
    cells: list[str]


class DispatchList(NamedTuple):
    """`marks` has each row's class, and `lines` its tools. `total` counts the unlisted rows too."""

    machine: str
    columns: list[Column]
    marks: list[str]
    lines: list[list[tuple[str, str]]]
    total: int


def write_dispatch_page(result: Result, path: Path) -> None:
    """Write one file that works offline, and has no script."""
    table, shop = dispatch_table(result), result.scenario.shop
    unit, dates = result.scenario.settings.time_unit, shop.dates
    shortest = (table["end"] - table["start"]).where(lambda time: time > 0).min()
    seconds = bool(dates and shortest * float(dates.unit) < SHORT_SECONDS)
    work = dict(list(table.groupby("machine", sort=False)))
    lists = [_list(name, work.get(name, table.head(0)), unit, seconds) for name in shop.machines]
    remarks = [title_of(result.scenario)]
    if result.schedule.now is not None:
        now = result.schedule.time(result.schedule.now)
        remarks.append(f"re-planned at {dates.text(now) if dates else now}")
    remarks += ["one stochastic run"] * result.scenario.is_stochastic
    remarks += ["NOT VERIFIED: the schedule violates a constraint"] * (not result.verified)
    page = render(
        "dispatch.html",
        title=remarks[0],
        remark=", ".join(remarks),
        lists=lists,
        style=asset("dispatch.css"),
        version=result.version,
    )
    path.write_text(page, encoding="utf-8")


def _list(machine: str, all_rows: pd.DataFrame, unit: str, seconds: bool) -> DispatchList:
    rows = all_rows.head(MAX_ROWS)
    times = [name for name in TIMES if name in rows and rows[name].notna().any()]
    rows = rows.assign(setup_start=rows["setup_start"].where(rows["setup_start"] < rows["start"]))
    if rows.empty:
        return DispatchList(machine, [], [], [], 0)
    dated = "start_date" in rows
    when = list(_dates(rows, times, seconds) if dated else _times(rows, times, unit))
    statuses = _texts(rows, "status")
    texts = {name: _texts(rows, name) for name in NAMES}
    texts["status"] = [STATUS_WORDS.get(status, status) for status in statuses]
    names = [_names(title, name, texts[name]) for name, title in NAMES.items()]
    columns = [*names, *when, *_resources(rows)]
    days = when[0].cells if dated else [""] * len(rows)
    marks = [
        ("new-day " if i and day != days[i - 1] else "") + "under-way" * (status == UNDER_WAY)
        for i, (day, status) in enumerate(zip(days, statuses, strict=True))
    ]
    filled = [column for column in columns if any(column.cells)]
    return DispatchList(machine, filled, marks, _tool_lines(rows), len(all_rows))


def _texts(rows: pd.DataFrame, name: str) -> list[str]:
    if name not in rows:
        return [""] * len(rows)
    cells = zip(rows[name].tolist(), rows[name].notna().tolist(), strict=True)
    return [printable(cell) if known else "" for cell, known in cells]


def _names(title: str, name: str, cells: list[str]) -> Column:
    """A short name is never broken, and a long one wherever the page needs it."""
    return Column(title, f"{name} {'long' if max(map(len, cells)) > LONG_NAME else 'short'}", cells)


def _times(rows: pd.DataFrame, names: list[str], unit: str) -> Iterator[Column]:
    for name, cells in zip(names, zip(*text_rows(rows[names]), strict=True), strict=True):
        yield Column(with_unit(TIMES[name], unit), name, list(cells))


def _dates(rows: pd.DataFrame, names: list[str], seconds: bool) -> Iterator[Column]:
    """The day on which the work begins, then times of day. One on a later day names that too."""
    found = {name: rows[f"{name}_date"].where(rows[name].notna()) for name in names}
    dates = {n: column.to_numpy(dtype="datetime64[s]").tolist() for n, column in found.items()}
    begins = [min(filter(None, own), default=None) for own in zip(*dates.values(), strict=True)]
    seconds = seconds and any(date and date.second for own in dates.values() for date in own)

    def text(date: datetime | None, begin: datetime | None) -> str:
        if date is None or begin is None:
            return ""
        clock = date.time().isoformat("seconds" if seconds else "minutes")
        return (
            clock
            if date.date() == begin.date()
            else f"{date:%a}\xa0{date.day}\xa0{date:%b} {clock}"
        )

    yield Column("Day", "day", [f"{begin:%a %Y-%m-%d}" if begin else "" for begin in begins])
    for name, own in dates.items():
        yield Column(TIMES[name], name, list(map(text, own, begins)))


def _resources(rows: pd.DataFrame) -> Iterator[Column]:
    kits, tools = _texts(rows, "kit"), _texts(rows, "tools")
    title = "Kit" if any(kits) else "Tool"
    yield _names(title, "tool", [kit or tool for kit, tool in zip(kits, tools, strict=True)])
    yield _names("Fixture", "fixture", _texts(rows, "fixture"))
    operators = zip(_texts(rows, "changeover_operator"), _texts(rows, "operator"), strict=True)
    yield Column("Operator", "operator", [_operators(*pair) for pair in operators])


def _tool_lines(rows: pd.DataFrame) -> list[list[tuple[str, str]]]:
    """For each row, what to do with which tools. A single tool has its place in the row itself."""
    lists = {label: _texts(rows, name) for name, label in TOOL_LINES.items()}
    kits = zip(_texts(rows, "kit"), lists["Uses"], strict=True)
    lists["Uses"] = [kit and tools for kit, tools in kits]
    by_row = zip(*lists.values(), strict=True)
    return [[line for line in zip(lists, own, strict=True) if line[1]] for own in by_row]


def _operators(changeover: str, setup: str) -> str:
    if changeover in ("", setup):
        return setup
    return f"{changeover}\xa0(changeover)" + f", {setup}" * bool(setup)
