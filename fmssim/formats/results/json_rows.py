"""Another program's JSON, with an object for each operation, as a table."""

import json
import re
from dataclasses import replace
from typing import Any, TypeGuard

from fmssim.formats.documents import is_document, parse_json
from fmssim.formats.tables.grid import CellGrid, grid_of
from fmssim.formats.text.dates import is_date
from fmssim.model.scenario import Scenario

_LIST_OF_OBJECTS = re.compile(rb"(\xef\xbb\xbf)?\s*\[\s*\{")
_SAVED = re.compile(rb'\{\s*"format": \d+,\s*"(makespan|resolution|plan)"')
_OWN_LISTS = ("scenario", "plan", "trips", "downtime", "unused_changeovers", "now")
_LEAST_KEYS = 3


def json_grid(content: bytes, source: str, scenario: Scenario) -> CellGrid | None:
    """None for a file that is not JSON, or that can be read as fmssim's own."""
    if _SAVED.match(content) or not (is_document(content) or _LIST_OF_OBJECTS.match(content)):
        return None
    data, warnings = parse_json(content, source)
    rows: Any = data
    if isinstance(data, dict):
        if any(data.get(key) is not None for key in _OWN_LISTS):
            return None
        lists = [rows for rows in data.values() if _are_objects(rows)]
        rows = data.get("operations", lists[0] if len(lists) == 1 else None)
        if not _are_objects(rows):
            return None
        if "operations" in data and _are_own(rows, scenario):
            return None
        unread = [key for key, value in data.items() if value is not rows and _are_objects(value)]
        warnings += tuple(f"{source}: the list '{key:.30}' is ignored" for key in unread)
    keys = list(dict.fromkeys(key for row in rows for key in row)) if _are_objects(rows) else []
    if len(keys) < _LEAST_KEYS:
        return None
    cells = ([_cell(row.get(key)) for key in keys] for row in rows)
    grid = grid_of([keys, *cells], source, ",")
    return replace(grid, rows=grid.rows - 1, warnings=warnings)


def _are_objects(rows: Any) -> TypeGuard[list[dict[str, Any]]]:
    return isinstance(rows, list) and bool(rows) and all(isinstance(row, dict) for row in rows)


def _are_own(rows: list[dict[str, Any]], scenario: Scenario) -> bool:
    """Whether the rows have fmssim's keys, the scenario's names and no dates."""
    shop, first = scenario.shop, rows[0]
    has_tools = not shop.tools or any("tool" in row for row in rows)
    return (
        {"part", "operation", "machine", "start", "end"} <= first.keys()
        and not (isinstance(first["start"], str) and is_date(first["start"]))
        and has_tools
        and all((str(r.get("part")), str(r.get("operation"))) in shop.operation_index for r in rows)
        and {str(row.get("machine")) for row in rows} <= set(shop.machines)
    )


def _cell(value: Any) -> Any:
    return json.dumps(value)[:100] if isinstance(value, list | dict) else value
