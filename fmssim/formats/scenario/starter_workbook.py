"""The workbook that a new user fills in: a sheet for each table, and one for the settings."""

import csv
import datetime
import io
from collections.abc import Sequence
from typing import Any

Rows = Sequence[Sequence[Any]]

_SETTINGS: Rows = (
    ("key", "value", "note"),
    ("name", "My cell", "Add a row for any scenario key. A row with a blank value is ignored."),
    ("time_unit", "min", "The unit of all times in this workbook: s, min, h or d."),
    ("start", datetime.datetime(2027, 3, 1, 6), "The date of time 0."),
    ("objective", "tardiness", "Or makespan, flow-time, late-parts, max-lateness."),
    ("calendar.open", "Mon-Fri 06:00-14:00", "Machines pause outside these hours."),
    ("calendar.open", "Sat 06:00-10:00", "For a list, use one row per entry."),
    ("calendar.closed", datetime.date(2027, 3, 26), "A holiday."),
    ("transport.speed", 40, "Vehicle speed: length (as on the sheet paths) per minute."),
    ("transport.part_agvs", 1, "Automated guided vehicles (AGVs) for parts, or unlimited."),
    ("transport.tool_agvs", 1, "AGVs for tools, or unlimited."),
    ("transport.handling", 0.5, "The time for each pickup and each drop-off."),
    ("setup.tool_change", 1, "The time to load one tool into a machine."),
    ("machines.washer.changeover", 0, "The sheet changeovers applies to the other machines."),
    ("machines.mill.count", None, "The number of identical machines. The default is 1."),
    ("tooling.slots", None, "The number of tools that a magazine holds."),
    ("tools.drill-8.copies", None, "The number of copies of this tool. The default is 1."),
    ("pallets", None, "The maximum number of parts in progress at once."),
)
_ORDERS: Rows = (
    ("order", "part", "quantity", "release", "due", "weight", "lot"),
    ("A-101", "bracket", 20, datetime.date(2027, 3, 1), datetime.date(2027, 3, 1), 2, 10),
    ("A-102", "shaft", 15, datetime.date(2027, 3, 1), datetime.date(2027, 3, 2), 1, 5),
    ("A-103", "cover", 12, datetime.date(2027, 3, 1), datetime.date(2027, 3, 2), 1, "all"),
    ("A-104", "bracket", 8, datetime.date(2027, 3, 2), datetime.date(2027, 3, 3), 1, "all"),
)
_KITS: Rows = (
    ("kit", "tool"),
    ("drill", "spot-drill"),
    ("drill", "drill-8"),
    ("turning-tool", "roughing-tool"),
    ("turning-tool", "finishing-tool"),
)
_CHANGEOVERS: Rows = (
    ("from", "bracket", "shaft", "cover"),
    ("start", 10, 10, 10),
    ("bracket", 0, 15, 5),
    ("shaft", 15, 0, 15),
    ("cover", 5, 15, 0),
)
_PATHS: Rows = (
    ("from", "to", "length (m)", "two-way"),
    ("LU", "junction", 10, "no"),
    ("crib", "junction", 8, "yes"),
    ("junction", "mill", 14, "no"),
    ("mill", "lathe", 12, "yes"),
    ("lathe", "washer", 14, "no"),
    ("washer", "LU", 16, "no"),
)
_NODES: Rows = (
    ("node", "x (m)", "y (m)"),
    ("LU", 0, 0),
    ("junction", 10, 0),
    ("crib", 10, -8),
    ("mill", 24, 0),
    ("lathe", 24, 12),
    ("washer", 10, 12),
)
_TEXT_COLUMNS = (
    "key",
    "order",
    "part",
    "operation",
    "machine",
    "tool",
    "kit",
    "from",
    "to",
    "node",
)
_DAY, _DATE_AND_TIME = "yyyy-mm-dd", "yyyy-mm-dd hh:mm"


def starter_workbook(routing_csv: str) -> bytes:
    """The content of an xlsx file, with this routing."""
    import xlsxwriter

    header, *rows = csv.reader(routing_csv.splitlines())
    sheets: dict[str, Rows] = {
        "routing": [header, *([*row[:-1], float(row[-1])] for row in rows)],
        "orders": _ORDERS,
        "kits": _KITS,
        "changeovers": _CHANGEOVERS,
        "paths": _PATHS,
        "nodes": _NODES,
        "settings": _SETTINGS,
    }
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, table in sheets.items():
            _write_sheet(book, name, table)
    return content.getvalue()


def _write_sheet(book: Any, name: str, rows: Rows) -> None:
    sheet = book.add_worksheet(name)
    for column, (heading, *cells) in enumerate(zip(*rows, strict=True)):
        style = _column_style(heading)
        longest = max(len(str(cell or "")) for cell in (heading, *cells))
        sheet.set_column(
            column,
            column,
            max(longest + 3, 17 if heading in ("release", "due") else 11),
            book.add_format(style),
        )
        top = {"bold": True, "bg_color": "#DDE5F0", "bottom": 1, "align": style["align"]}
        sheet.write_string(0, column, heading, book.add_format(top))
        for row, cell in enumerate(cells, 1):
            own = style
            if isinstance(cell, datetime.date):
                timed = isinstance(cell, datetime.datetime)
                own = style | {"num_format": _DATE_AND_TIME if timed else _DAY}
            sheet.write(row, column, cell, book.add_format(own))
    sheet.freeze_panes(1, 0)


def _column_style(heading: str) -> dict[str, Any]:
    """Names are formatted as text, so that a spreadsheet leaves 007 and 1-2 as they are typed."""
    if heading in _TEXT_COLUMNS:
        return {"align": "left", "num_format": "@"}
    if heading == "note":
        return {"align": "left", "font_color": "#595959"}
    return {"align": "left" if heading == "value" else "right"}
