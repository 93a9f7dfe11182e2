"""The lines of `fmssim check` on columns, orders, dates, the layout and prices."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from rich.text import Text

from fmssim.report.text.wording import counted, duration, number, printable

MAX_NAMES = 12
_MAX_UNREAD = 200  # columns of one table
_MAX_LINES = 40  # for the columns of one table
_HEADING_WIDTH = 60


def first(entries: Sequence[str], limit: int = MAX_NAMES) -> list[str]:
    """The first entries, and how many more there are."""
    more = [f"and {len(entries) - limit:,} more"] if entries[limit:] else []
    return [*entries[:limit], *more]


def lines(entries: Sequence[str]) -> Text:
    return Text("\n".join(map(printable, entries)))


def column_facts(found: dict[str, Any]) -> dict[str, object]:
    """Each table, and below it what its columns were read as."""
    tables = defaultdict(list)
    for use in found["columns"]:
        tables[use["source"]].append(use)
    shown = [
        line
        for source, uses in tables.items()
        for line in (source, *(f"  {line}" for line in _column_lines(uses)))
    ]
    return {"Columns": lines(shown)} if shown else {}


def _column_lines(uses: list[dict[str, str]]) -> list[str]:
    """Columns read as the same field share a line, as do those with a standard heading."""
    plain = [use for use in uses if use["field"] == use["heading"] and not use["remark"]]
    groups = defaultdict(list)
    for use in (use for use in uses if use["field"] != use["heading"] or use["remark"]):
        groups[use["field"], use["remark"]].append(f"'{printable(use['heading'], _HEADING_WIDTH)}'")
    read = [", ".join(use["field"] for use in plain)] if plain else []
    unread = []
    for (field, remark), headings in groups.items():
        why = f" ({remark})" if remark else ""
        if field:
            read.append(f"{', '.join(first(headings))} as {field}{why}")
        else:
            unread.append(f"ignored: {', '.join(first(headings, _MAX_UNREAD))}{why}")
    return [*first(read, _MAX_LINES), *first(unread, _MAX_LINES)]


def order_facts(found: dict[str, Any]) -> dict[str, object]:
    facts: dict[str, object] = {}
    if orders := found.get("orders"):
        names, others = orders["names"], orders["not_ordered"]
        counts = [counted(orders[f"{noun}s"], noun) for noun in ("line", "piece", "product")]
        named = f"{len(names):,}: {', '.join(first(names))}"
        facts["Orders"] = lines([named, "{} for {} of {}".format(*counts)])
        if others:
            facts["Not ordered"] = (
                f"{len(others):,} of the routing's {len(others) + orders['products']:,} products: "
                + ", ".join(first(others))
            )
    if lots := found.get("lots"):
        sizes = " to ".join(f"{size:,}" for size in sorted({lots["smallest"], lots["largest"]}))
        facts["Lots"] = f"{counted(lots['pieces'], 'piece')} in lots of {sizes}; each is one part"
    for title, key in (("Released later", "release"), ("Due", "due")):
        if points := found.get(key):
            ends = (
                points.get(f"{end}_date") or duration(points[end], found["time_unit"])
                for end in ("first", "last")
            )
            facts[title] = f"{counted(points['parts'], 'part')}, {' to '.join(dict.fromkeys(ends))}"
    return facts


def plant_facts(found: dict[str, Any]) -> dict[str, object]:
    facts: dict[str, object] = {}
    if start := found.get("start"):
        date = datetime.datetime.fromisoformat(start)
        facts["Start"] = f"{date:%a} {date.isoformat(' ', 'seconds' if date.second else 'minutes')}"
    if calendar := found.get("calendar"):
        own = [f"{name}: {', '.join(hours)}" for name, hours in calendar["machines"].items()]
        facts["Open"] = lines([", ".join(first(calendar["open"])) or "always", *first(own)])
        if calendar["closed"]:
            facts["Closed"] = ", ".join(first(calendar["closed"]))
    if layout := found.get("layout"):
        facts["Layout"] = lines(list(_layout_lines(layout, found["time_unit"])))
    if prices := found.get("prices"):
        entries = [
            f"{name}: {number(price)}"
            for key, given in prices.items()
            for name, price in (given.items() if isinstance(given, dict) else [(key, given)])
        ]
        facts["Prices"] = "; ".join(first(entries))
    return facts


def _layout_lines(layout: dict[str, Any], unit: str) -> Iterator[str]:
    placed = f", {layout['positions']:,} with a position" if layout["positions"] else ""
    yield f"{counted(layout['paths'], 'one-way path')}, {counted(layout['nodes'], 'node')}{placed}"
    drive = layout["longest_drive"]
    yield (
        f"at a speed of {layout['speed']:g}, the longest travel time is "
        f"{duration(drive['time'], unit)}, from {drive['from']} to {drive['to']}"
    )
