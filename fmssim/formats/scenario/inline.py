"""A scenario as plain data, with its routing as inline rows."""

import datetime
from typing import Any

import numpy as np

from fmssim.formats.routing.name_warnings import name_warnings
from fmssim.formats.routing.reading import ParsedRouting
from fmssim.formats.routing.sequences import by_position
from fmssim.formats.routing.tool_lists import KitHints
from fmssim.formats.tables.grid import cell_text, cell_texts, map_distinct
from fmssim.formats.text.durations import time_in
from fmssim.formats.text.numerals import CellError, NumberStyle, ascii_digits
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.routing import CHANGEOVER_COLUMNS, COLUMNS, build_routing

_NAME_TYPES = frozenset([str, int, type(None)])
_EXAMPLE = '["p1", "1", "m1", "l1", 6]'


def scenario_to_data(scenario: Scenario, *, defaults: bool = True) -> dict[str, Any]:
    """Every setting, or only those that are not the default, and the routing."""
    settings = scenario.settings.model_dump(exclude_none=True, exclude_defaults=not defaults)
    if scenario.settings.orders and "parts" in settings:
        # A part's key overrides the order list, so its defaults must not be written as keys.
        parts = scenario.settings.parts.items()
        settings["parts"] = {
            name: part.model_dump(exclude_unset=True, exclude_none=True) for name, part in parts
        }
    frame = scenario.routing.to_frame()
    columns = [
        _plain(cells.tolist()) if name in ("time", "setup") else cells.tolist()
        for name, cells in frame.items()
    ]
    header = [list(frame.columns)] if len(columns) > len(COLUMNS) else []
    return {**_plain(settings), "routing": [*header, *map(list, zip(*columns, strict=True))]}


def _plain(node: Any) -> Any:
    """Lists for tuples, and whole numbers without a point."""
    if isinstance(node, float):
        return int(node) if node.is_integer() else node
    if isinstance(node, dict):
        return {key: _plain(value) for key, value in node.items()}
    return [_plain(value) for value in node] if isinstance(node, tuple | list) else node


def inline_routing(rows: Any, source: str, unit: str, hints: KitHints) -> ParsedRouting:
    """Rows of part, operation, machine, tool and time, with an optional header row.

    A setup and a family may follow, in the header's order, and a sequence if the header has it.
    A list in place of the tool is a kit.
    """
    if not isinstance(rows, list | tuple):
        raise InputError(f"{source}: routing: give a file name, or a list of rows like {_EXAMPLE}")
    limits.check_limit(len(rows), limits.OPTIONS, "options", source)
    valid: list[Any] = []
    times, numbers, problems = [], [], []
    further: tuple[str, ...] = CHANGEOVER_COLUMNS
    setups, families = np.zeros(len(rows)), np.full(len(rows), "", dtype=object)
    positions = np.zeros(len(rows))
    kits: dict[str, list[str]] = {}
    for number, given in enumerate(rows, 1):
        try:
            row = _with_kit_named(given, kits)
            if number == 1 and isinstance(row, list) and row[: len(COLUMNS)] == list(COLUMNS):
                further = _further_columns(row[len(COLUMNS) :])
                continue
            _check_cells(row, further)
            if len(row) > len(COLUMNS) or "sequence" in further:
                cells = dict(zip(further, row[len(COLUMNS) :], strict=False))
                setups[len(valid)], families[len(valid)] = _setup_and_family(cells, unit)
                positions[len(valid)] = _position(cells) if "sequence" in further else 0
            times.append(_time(row[4], "time", unit))
            valid.append(row[:4])
            numbers.append(number)
        except CellError as cause:
            problems.append((number, str(cause)))
    columns = cell_texts(np.array(valid, dtype=object).reshape(-1, 4)).T
    columns[1] = map_distinct(
        columns[1], lambda label: ascii_digits(label) if label.isdecimal() else label
    )
    routing = build_routing(
        list(columns),
        times,
        f"{source}: routing",
        numbers,
        problems,
        setups=setups[: len(valid)],
        families=families[: len(valid)],
    )
    if "sequence" in further:
        routing = by_position(routing, columns[0], columns[1], positions[: len(valid)])
    warnings = name_warnings(routing, {*kits, *hints.names})
    return ParsedRouting(routing, unit, tuple(f"{source}: {w}" for w in warnings), kits=kits)


def _with_kit_named(row: Any, kits: dict[str, list[str]]) -> Any:
    """The row with a name such as `a+b` for its list of tools, which is added to `kits`."""
    if not isinstance(row, list | tuple) or len(row) < 4 or not isinstance(row[3], list | tuple):
        return row
    if not all(type(tool) in (str, int) for tool in row[3]):
        raise CellError(f"a name is not text; put it in quotes, like {_EXAMPLE}")
    tools = list(map(cell_text, row[3]))
    if len(tools) > 1:
        kits["+".join(tools)] = tools
    return [*row[:3], "+".join(tools), *row[4:]]


def _further_columns(headings: list[Any]) -> tuple[str, ...]:
    known = all(heading in (*CHANGEOVER_COLUMNS, "sequence") for heading in headings)
    if not known or len(set(headings)) < len(headings):
        raise CellError(
            "after the time, the header may have only setup, family and sequence, once each"
        )
    return tuple(headings)


def _check_cells(row: Any, further: tuple[str, ...]) -> None:
    if not isinstance(row, list | tuple) or not 0 <= len(row) - len(COLUMNS) <= len(further):
        optional = f"; {' and '.join(further)} may follow" if further else ""
        raise CellError(
            f'give {", ".join(COLUMNS)}, like {_EXAMPLE}, with "" for no tool{optional}'
        )
    if not _NAME_TYPES.issuperset(map(type, row[:4])):
        raise CellError(f"a name is not text; put it in quotes, like {_EXAMPLE}")


def _setup_and_family(cells: dict[str, Any], unit: str) -> tuple[float, str]:
    setup, family = cells.get("setup"), cells.get("family")
    if type(family) not in _NAME_TYPES:
        raise CellError(f"the family {family!s:.40} is not text; put it in quotes")
    return 0 if setup in (None, "") else _time(setup, "setup", unit), cell_text(family)


def _position(cells: dict[str, Any]) -> int:
    position = cells.get("sequence")
    if type(position) is not int or not 0 <= position <= limits.TIME:
        raise CellError("the sequence is not a whole number of 0 or more; give one in each row")
    return position


def _time(time: Any, what: str, unit: str) -> float:
    if type(time) is float or (type(time) is int and abs(time) <= limits.TIME):
        return time
    try:
        text = cell_text(time) if isinstance(time, str | datetime.time) else str(time)
        return time_in(text, NumberStyle("."), "", unit)
    except CellError as cause:
        raise CellError(f"the {what} '{time!s:.40}' {cause}") from None
