"""A workbook's sheet of settings: a row `key,value` for each dotted key."""

import datetime
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from fmssim.formats.scenario.overrides import is_list_key, typed_value
from fmssim.formats.tables.grid import NO_VALUE, CellGrid
from fmssim.formats.tables.sheet_names import is_named
from fmssim.formats.tables.table import NO_VALUE_CAUSE
from fmssim.formats.text.headings import HEADER_ROWS, folded
from fmssim.formats.text.names import name_in
from fmssim.model import limits
from fmssim.model.errors import MAX_PROBLEMS, InputError
from fmssim.model.scenario.columns import ColumnUse
from fmssim.model.scenario.keys import join_key, split_key
from fmssim.model.scenario.routing import refuse_rows
from fmssim.model.scenario.settings import Settings

MAX_SETTINGS = 20_000

_SECTIONS = frozenset([*Settings.model_fields, "read", "format", "routing"])
_TABLES_OF_NAMES = ("parts", "machines", "tools", "operators", "fixtures")
_KEY_WORDS = ("key", "keys", "setting", "settings", "parameter", "option", "schlüssel", "clé")
_VALUE_WORDS = ("value", "values", "wert", "valeur", "valor", "valore", "значение", "值", "مقدار")
_NOTE_WORDS = ("note", "notes", "comment", "comments", "meaning", "description", "remarks")
_SAMPLE_ROWS = 500
# Under these keys, a number can only be a date cell that has lost its format.
_DATE_KEYS = ("start", "calendar.closed")
_SERIAL, _SERIAL_ZERO = re.compile(r"[45]\d{4}(\.\d+)?"), datetime.datetime(1899, 12, 30)


class SheetSettings(NamedTuple):
    """The value and the row of each dotted key, with the sheet's warnings and columns."""

    source: str
    keys: dict[str, Any]
    rows: dict[str, int]
    warnings: tuple[str, ...]
    columns: tuple[ColumnUse, ...]


class _Layout(NamedTuple):
    """`first` is the first row of keys. `header` has a blank for each column if there is none."""

    first: int
    key: int
    value: int
    header: list[str]


def settings_sheet(grids: Iterable[CellGrid]) -> CellGrid | None:
    """The sheet that has a scenario's keys, if there is one."""
    found = [grid for grid in grids if _has_settings(grid)]
    titled = [grid for grid in found if is_named(grid, ["settings"])]
    if len(titled or found) > 1:
        raise InputError(
            f"{found[0].source} and {found[1].source} could each contain the settings; "
            "name one of the sheets 'settings'"
        )
    return next(iter(titled or found), None)


def settings_in(grid: CellGrid) -> SheetSettings:
    """A key that holds a list may have several rows. One with a blank value is not set."""
    first, key_column, value_column, header = _layout(grid)
    limits.check_limit(len(grid.rows) - first, MAX_SETTINGS, "settings", grid.source)
    keys: dict[str, Any] = {}
    rows: dict[str, int] = {}
    problems, warnings, key = [], [], ""
    for row, cells in zip(grid.rows[first:].tolist(), grid.cells[first:].tolist(), strict=True):
        name, text = cells[key_column], name_in(cells[value_column])
        if name or not (key and is_list_key(key)):
            key = _key_in(name)
        if not text or name.startswith("#"):
            continue
        try:
            if not key or NO_VALUE in (name, text):
                raise InputError(f"a cell {NO_VALUE_CAUSE}" if name else "the key is blank; add it")
            if key == "routing":
                raise InputError(
                    "routing: the routing must be in this workbook; "
                    "choose its sheet with read.sheet"
                )
            if key in _DATE_KEYS and _SERIAL.fullmatch(text):
                date = _SERIAL_ZERO + datetime.timedelta(minutes=round(float(text) * 1440))
                warnings.append(f"{grid.source}: row {row}: {text} is read as the date {date}")
                text = str(date)
            value = typed_value(key, text)
        except InputError as error:
            problems.append((row, str(error)))
            continue
        if is_list_key(key) and isinstance(value, list):
            keys[key] = [*(keys.get(key) or ()), *value]
        elif keys.setdefault(key, value) != value:
            problems.append((row, f"{key} has another value in row {rows[key]}; keep one"))
        rows.setdefault(key, row)
    refuse_rows(grid.source, problems)
    columns = []
    for column, cell in enumerate(header):
        heading = cell or f"column {column + 1}"
        field = {key_column: "key", value_column: "value"}.get(column, "")
        if field or grid.cells[first:, column].any():
            is_note = not field and folded(cell) in _NOTE_WORDS
            columns.append(ColumnUse(grid.source, heading, field, "it contains notes" * is_note))
            if not field and not is_note:
                warnings.append(
                    f"{grid.source}: the column '{heading}' is ignored; "
                    "give each value its own row, or rename the column to 'note'"
                )
    return SheetSettings(grid.source, keys, rows, tuple(warnings[:MAX_PROBLEMS]), tuple(columns))


def _key_in(cell: str) -> str:
    """`Time unit` is `time_unit`. The names of parts, machines and tools stay as they are."""
    if not cell.strip(".[]:= "):
        return ""
    path = split_key(cell.rstrip(":= "))
    for at in {0, len(path) - 1} if _is_fixed_word(path) else {0}:
        path[at] = path[at].strip().lower().replace(" ", "_")
    return join_key(split_key(join_key(path)) if path[1:] else split_key(path[0] or cell))


def _is_fixed_word(path: list[str]) -> bool:
    """Whether the last piece of a key is one of the format's words, rather than a name."""
    section = path[0].lower()
    if section in ("parts", "machines", "tools"):
        return len(path) == 3
    return len(path) == 2 and section != "fixtures"


def _is_key(cell: str) -> bool:
    """`Machines` and `Parts` alone are no keys, but rather their numbers on a title page."""
    path = split_key(key) if (key := _key_in(cell[:200])) else [""]
    return path[0] in _SECTIONS and (len(path) > 1 or path[0] not in _TABLES_OF_NAMES)


def _layout(grid: CellGrid) -> _Layout:
    """Without a header, the keys are in the first column that has one."""
    rows = grid.cells[:HEADER_ROWS, :20].tolist()
    key_words, value_words = set(map(folded, _KEY_WORDS)), set(map(folded, _VALUE_WORDS))
    for at, cells in enumerate(rows):
        words = list(map(folded, cells))
        values = [column for column, word in enumerate(words) if word in value_words]
        keys = [column for column, word in enumerate(words) if word in key_words]
        if values and (keys or values[0]):
            return _Layout(at + 1, (keys or [values[0] - 1])[0], values[0], grid.cells[at].tolist())
    width = grid.cells.shape[1]
    for at, cells in enumerate(rows):
        filled = [column for column, cell in enumerate(cells) if cell]
        if filled[1:] and _is_key(cells[filled[0]]):
            return _Layout(at, filled[0], filled[1], [""] * width)
    return _Layout(len(grid.cells), 0, 0, [""] * width)


def _has_settings(grid: CellGrid) -> bool:
    """Under another name than `settings`, every key must be a scenario's, and one only that."""
    first, key, value, _ = _layout(grid)
    pairs = grid.cells[first:][:_SAMPLE_ROWS, [key, value]].tolist()
    names = [name for name, text in pairs if name and text and not name.startswith("#")]
    keys = [_key_in(name) for name in names if _is_key(name)]
    if is_named(grid, ["settings"]):
        return bool(set(keys) - {"name"}) and 2 * len(keys) >= len(names)
    return len(keys) == len(names) and any("." in own or "_" in own for own in keys)
