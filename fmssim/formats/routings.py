"""Routing tables: the long form, with a row for each option, and the way to the wide form."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fmssim.formats.grid import Grid, each
from fmssim.formats.header import Layout, find_header, locate, named_columns
from fmssim.formats.headings import heading_of, mentioned_fields
from fmssim.formats.names import slips
from fmssim.formats.options import Options, note_impossible, own_units, settle_unit
from fmssim.formats.outline import last_where, read_outline
from fmssim.formats.sheets import Sheet, read_grid
from fmssim.formats.table import Table
from fmssim.formats.wide import wide_options
from fmssim.model.routing import Routing, build_routing
from fmssim.model.ticks import Floats

ROUTING = Layout("routing", ("part", "operation", "machine", "time"), ("tool", "unit"))

_DAY_SECONDS = 86_400


class ReadRouting(NamedTuple):
    """A routing, the unit of its times if that is known, and its reader's warnings.

    `transport` has the keys that a benchmark file sets.
    """

    routing: Routing
    unit: str
    remarks: tuple[str, ...]
    transport: Mapping[str, Any] | None = None


def routing_grid(
    content: bytes, source: str, sheet: Sheet, columns: Mapping[str, str] | None
) -> Grid:
    """The sheet that holds a routing, in either form."""
    named = named_columns(columns, ROUTING)

    def fit(grid: Grid) -> float:
        at, fields = locate(grid, ROUTING, named)
        required = fields & set(ROUTING.required)
        wide = required == {"part", "operation"} and len(_unknown(list(grid.cells[at]))) > 1
        return 1 if wide else len(required) / len(ROUTING.required)

    return read_grid(content, source, sheet, fit, ("routing", "routings"))


def read_routing(grid: Grid, columns: Mapping[str, str] | None, unit: str) -> ReadRouting:
    """The routing in a grid, with its times in `unit` if that is set."""
    named = named_columns(columns, ROUTING)
    header = find_header(grid, ROUTING, named)
    wide = wide_options(header, unit)
    if wide:
        table, options = wide
    else:
        header.require(ROUTING)
        table = Table(header)
        options = _long_options(table, unit)
        _remark_on_unknown(table)
    _remark_on_unread(table, options)
    sound = ~np.isnan(options.time)
    routing = build_routing(
        [names[sound] for names in options.names],
        options.time[sound],
        grid.source,
        options.rows[sound],
        table.problems,
    )
    table.remarks += slips(routing)
    return ReadRouting(routing, options.unit, table.warnings())


def _long_options(table: Table, wanted: str) -> Options:
    given = [table.column(field).astype(bool) for field in ("machine", "tool", "time")]
    part, operation = read_outline(table, np.any(given, axis=0))
    table.check_lengths("time")
    machine, tool = table.names("machine"), table.names("tool")
    # A machine may be written once for the tools that it can use in one operation.
    named = [table.column(field).astype(bool) for field in ("part", "operation", "machine")]
    machine = machine[last_where(np.any(named, axis=0) | ~tool.astype(bool))]

    cells = table.column("time")
    table.note(~cells.astype(bool), lambda _: "the time is blank; give a number of 0 or more")
    possible = cells != "M"
    note_impossible(table, part, operation, possible)
    cells = np.where(possible, cells, "")[:, None]
    stated = own_units(table, [table.header.columns["time"]])
    unit = settle_unit(table, cells, stated, wanted)
    time = table.times(cells, ["time"], stated, unit)[:, 0]
    return Options((part, operation, machine, tool), time, table.rows, unit)


def _unknown(headings: list[str]) -> list[str]:
    return [cell for cell in headings if cell and not heading_of(cell).fields]


def _remark_on_unknown(table: Table) -> None:
    header = table.header
    taken = header.columns.values()
    unknown = _unknown([cell for at, cell in enumerate(header.cells) if at not in taken])
    for cell in unknown:
        stem = cell.rstrip("0123456789 _")
        if {"machine", "tool"} & {*mentioned_fields(stem), *heading_of(stem).fields}:
            table.remarks.append(f"the column '{cell}' is not read; give each option its own row")
    if unknown and "tool" not in header.columns and "tool" not in header.named:
        table.remarks.append(
            "there is no tool column, so no operation needs a tool; "
            f"if one of {', '.join(unknown[:8])} is it, name it with --column tool=HEADING"
        )


def _remark_on_unread(table: Table, options: Options) -> None:
    """Warn where the table says more, or something else, than has been understood."""
    header = table.header
    for column, heading in enumerate(table.headings):
        unread = "setting" in heading.fields and column not in header.columns.values()
        if unread and each(table.cells[:, column], lambda text: text.strip("0.,"), bool).any():
            table.remarks.append(
                f"the column '{header.cells[column]}' is not read; "
                "setups, quantities and dates are set in a TOML scenario"
            )
    if "time" in header.columns and options.unit:
        heading = table.headings[header.columns["time"]]
        if heading.name.endswith((")", "]")) and not heading.unit:
            table.remarks.append(f"the column '{heading.name}' is taken to be in {options.unit}")
    if options.unit not in ("d", "h") and _in_days(options.time):
        table.remarks.append(
            "the times look like fractions of a day; "
            "if they are, format the cells as durations or add (days) to the heading"
        )


def _in_days(times: Floats) -> bool:
    """Whether all are whole seconds of a few hours, as a duration is that has lost its format."""
    times = pd.unique(times[times > 0])
    seconds = times * _DAY_SECONDS
    whole = np.allclose(seconds, seconds.round(), rtol=0, atol=1e-3)
    return bool(whole and (times < 0.25).all() and (times != times.round(6)).any())
