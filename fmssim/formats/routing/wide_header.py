"""The header of a wide routing: which machine, or machine and tool, each column stands for."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fmssim.formats.tables.header import Header
from fmssim.formats.text.headings import heading_of
from fmssim.formats.text.names import name_in

_CODE = r"[^\W\d_]+[-_ ]?\d+"
_IS_CODE = re.compile(_CODE)
_MACHINE = re.compile(r"(m|mc|mach|machine|wc|cnc|ماشین)[-_ ]?\d+", re.IGNORECASE)
_TOOL = re.compile(r"(l|t|tool|ابزار)[-_ ]?\d+", re.IGNORECASE)
_PAIR = re.compile(r"\(?([^/|+:,;&\\]+?) ?(?:[/|+:,;&\\]| with ) ?(.+?)\)?")
_LOOSE_PAIRS = (
    re.compile(r"(.+?) ?[(\[](.+)[)\]]"),
    re.compile(r"(.+?) [-\u2013] (.+)"),
    re.compile(rf"({_CODE})[-_. ]?({_CODE})"),
    re.compile(r"(.+)[-_ ]([^-_ ]+)"),
)
_TIME_WORD = re.compile(r"^(time[ _](on |at )?)|[ _]time$", re.IGNORECASE)
_RESOURCE_FIELDS = ("machine", "tool")


class MachineToolColumn(NamedTuple):
    """A column's machine, its tool or nothing, and the unit that its heading states."""

    machine: str
    tool: str
    unit: str


class HeaderRow(NamedTuple):
    """One row of the header: a name for each column, and "machine" or "tool" if labelled so."""

    names: list[str]
    resource: str


def header_height(header: Header) -> int:
    """The header goes on downwards until a row names a part or an operation."""
    height = 1
    while height < 3 and _labels_only(header, header.at + height):
        height += 1
    return height


def header_rows(header: Header, columns: Sequence[int]) -> list[int]:
    """The rows of the grid that may name machines or tools."""
    above = header.at - 1
    heads = _labels_only(header, above) and bool(header.grid.cells[above, columns[0]])
    return list(range(header.at - heads, header.at + header_height(header)))


def read_pairs(header: Header, columns: Sequence[int]) -> list[MachineToolColumn]:
    """The pair of each column. A machine's name spans the blank cells to its right."""
    levels, units = [], [""] * len(columns)
    for row in header_rows(header, columns):
        headings = [heading_of(cell) for cell in header.grid.cells[row, columns]]
        stated = _fill_right([heading.unit for heading in headings], [h.name for h in headings])
        units = [new or old for new, old in zip(stated, units, strict=True)]
        is_label = all(not h.name or {"time", *_RESOURCE_FIELDS} & set(h.fields) for h in headings)
        names = [] if is_label else [heading.name for heading in headings]
        if any(names):
            levels.append(
                HeaderRow(
                    [_TIME_WORD.sub("", name) for name in names], _labelled_resource(header, row)
                )
            )
    if not levels:
        return [MachineToolColumn("", "", "")] * len(columns)
    machines, tools = _machines_and_tools(levels, "tool" in header.columns)
    return [
        MachineToolColumn(name_in(machine), name_in(tool, "tool"), unit)
        for machine, tool, unit in zip(machines, tools, units, strict=True)
    ]


def is_code(name: str) -> bool:
    """Whether the name is like m1 or T-07, which no other kind of heading is."""
    return bool(_IS_CODE.fullmatch(name))


def is_tool_code(name: str) -> bool:
    return bool(_TOOL.fullmatch(name))


def _labels_only(header: Header, row: int) -> bool:
    """Whether the row has no part and no operation, but at most labels where they would be."""
    if not 0 <= row < len(header.grid.cells):
        return False
    keys = header.grid.cells[row, [header.columns["part"], header.columns["operation"]]]
    labels = {"part", "operation", *_RESOURCE_FIELDS}
    return all(not cell or labels & set(heading_of(cell).fields) for cell in keys)


def _labelled_resource(header: Header, row: int) -> str:
    keys = header.grid.cells[row, [header.columns["part"], header.columns["operation"]]]
    return next(
        (
            resource
            for cell in keys
            for resource in _RESOURCE_FIELDS
            if resource in heading_of(cell).fields
        ),
        "",
    )


def _fill_right(values: list[str], anchors: list[str]) -> list[str]:
    """Repeat each value to the right, up to the next column whose anchor is not blank."""
    spread: list[str] = []
    for value, anchor in zip(values, anchors, strict=True):
        spread.append(value if value or anchor or not spread else spread[-1])
    return spread


def _machines_and_tools(
    levels: list[HeaderRow], has_tool_column: bool
) -> tuple[list[str], list[str]]:
    lower = levels[-1]
    none = [""] * len(lower.names)
    if has_tool_column:
        return lower.names, none
    if len(levels) > 1:
        upper = levels[-2]
        spread = _fill_right(upper.names, upper.names)
        named = list(filter(None, lower.names))
        repeats = len(set(named)) < len(named)
        if upper.resource == "tool" or (_all(_TOOL, spread) and not _all(_TOOL, named)):
            return lower.names, spread
        is_title = _all(_MACHINE, named) or len(set(spread)) == 1 or lower.resource == "machine"
        if repeats or lower.resource == "tool" or _all(_TOOL, named) or not is_title:
            return spread, lower.names
    first, second = _split(lower.names)
    return (second, first) if _all(_TOOL, first) and _all(_MACHINE, second) else (first, second)


def _split(names: list[str]) -> tuple[list[str], list[str]]:
    """Split headings such as m1/l1. A space or dash splits them only if it does so in all."""
    for pattern in (_PAIR, *_LOOSE_PAIRS):
        found = [pattern.fullmatch(name) for name in names]
        first = [pair[1] if pair else name for pair, name in zip(found, names, strict=True)]
        second = [pair[2] if pair else "" for pair in found]
        tools = list(filter(None, second))
        crossed = len(set(first)) < len(first) and len(set(tools)) < len(tools)
        worded = all(len(tool) > 1 and not tool.isdecimal() for tool in tools)
        marked = pattern is _PAIR and (2 * len(tools) > len(names) or len(set(first)) < len(first))
        if tools and (marked or _all(_TOOL, tools) or (all(found) and crossed and worded)):
            return first, second
    return names, [""] * len(names)


def _all(pattern: re.Pattern[str], names: list[str]) -> bool:
    return any(names) and all(pattern.fullmatch(name) for name in names if name)
