"""A routing's file of any kind: a table in one of its forms, a benchmark file, or JSON."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from fmssim.formats.files import read_bytes
from fmssim.formats.read_options import ReadOptions
from fmssim.formats.routing.benchmark_text import (
    as_benchmark,
    is_benchmark,
    may_be_matrix,
    scan_instances,
)
from fmssim.formats.routing.benchmarks import read_benchmark
from fmssim.formats.routing.form_choice import FormChoice
from fmssim.formats.routing.forms.long_grid import Rewritten
from fmssim.formats.routing.forms.sheet_choice import routing_in
from fmssim.formats.routing.json_instances import is_json_instance, json_grid, json_names
from fmssim.formats.routing.reading import ROUTING, ParsedRouting, read_routing
from fmssim.formats.routing.tool_lists import KitHints
from fmssim.formats.scenario.kit_sheet import with_kit_sheet
from fmssim.formats.tables.delimited import split_single_column, text_grid
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.header import named_columns
from fmssim.formats.tables.workbooks.reading import is_workbook, sheet_grids
from fmssim.formats.text.encoding import TextFile
from fmssim.model.errors import InputError

ROUTING_OPTIONS = ("format", "sheet", "columns", "instance", "form", "zero")

_ROW = re.compile(r"\brow (?=\d)")


def read_routing_file(
    content: bytes,
    source: str,
    options: ReadOptions,
    unit: str,
    hints: KitHints,
    sheets: Mapping[str, CellGrid] | None = None,
) -> ParsedRouting:
    """`sheets` are those of the workbook that may hold the routing, if it is open already."""
    if is_workbook(content):
        found, chosen = _sheets(content, source, options.sheet, sheets)
        return _read_sheets(found, chosen, source, options, unit, hints, "a workbook")
    file = TextFile(content, source)
    if is_json_instance(content, source):
        read = _read_json(file, options, unit, hints)
        return with_unused(read, source, "JSON", options, ("format", "sheet"))
    is_matrix = not options.format and may_be_matrix(file)
    if is_benchmark(file, options.format) and not (is_matrix and options.form):
        try:
            return _read_benchmark(file, options, unit, ("sheet", "columns", "form", "zero"))
        except InputError:
            if not is_matrix or options.instance is not None:
                raise
    grid = text_grid(file)
    if options.sheet is not None:
        ignored = f"{source}: a text file has no sheets, so '{options.sheet}' does not apply to it"
        grid = replace(grid, warnings=(*grid.warnings, ignored))
    return _read_sheets({"": grid}, None, source, options, unit, hints, "a table")


def read_routing_grid(
    grid: CellGrid, options: ReadOptions, unit: str, hints: KitHints
) -> ParsedRouting:
    """The routing in a DataFrame."""
    read = _read_sheets({"": grid}, None, grid.source, options, unit, hints, "a DataFrame")
    return with_unused(read, grid.source, "a DataFrame", options, ("sheet",))


def instance_names(path: Path) -> list[str]:
    """Those in a benchmark or JSON file, with a blank for one that has no name."""
    content = read_bytes(path)
    if is_workbook(content):
        return []
    file = TextFile(content, str(path))
    if is_json_instance(content, file.source):
        return json_names(file)
    return [each.name for each in scan_instances(file)] if is_benchmark(file) else []


def with_unused(
    read: ParsedRouting, source: str, kind: str, options: ReadOptions, names: Sequence[str]
) -> ParsedRouting:
    """Add a warning for each of these options that was given, though it does not apply."""
    unused = [
        f"{source}: the routing is {kind}, so the option {name} does not apply to it"
        for name in names
        if getattr(options, name) not in (None, {})
    ]
    return read._replace(warnings=(*read.warnings, *unused))


def _read_benchmark(
    file: TextFile, options: ReadOptions, unit: str, unused: Sequence[str]
) -> ParsedRouting:
    found = read_benchmark(file, options.format, options.instance)
    read = ParsedRouting(found.routing, unit, found.warnings, found.keys or None)
    return with_unused(read, file.source, "a benchmark file", options, unused)


def _read_json(file: TextFile, options: ReadOptions, unit: str, hints: KitHints) -> ParsedRouting:
    form, named = FormChoice(options.form, options.zero), named_columns(options.columns, ROUTING)
    found = json_grid(file, options.instance, form)
    noun = "job " if isinstance(found, Rewritten) else "entry "
    try:
        if isinstance(found, CellGrid):
            found = routing_in({"": found}, None, file.source, named, form)
        read = _read_found(found, options, unit, form, hints)
    except InputError as error:
        raise InputError(_ROW.sub(noun, str(error))) from None
    return read._replace(warnings=tuple(_ROW.sub(noun, warning) for warning in read.warnings))


def _sheets(
    content: bytes, source: str, sheet: str | int | None, given: Mapping[str, CellGrid] | None
) -> tuple[Mapping[str, CellGrid], str | None]:
    """The workbook's sheets, and the name of the one that was asked for."""
    if sheet is None:
        return sheet_grids(content, source, None) if given is None else given, None
    if given and sheet in given:
        return given, str(sheet)
    asked = sheet_grids(content, source, sheet)
    if given is None:
        with suppress(InputError):  # a sheet that was not asked for must not stop the routing
            given = sheet_grids(content, source, None)
    return {**(given or {}), **asked}, next(iter(asked))


def _read_sheets(
    sheets: Mapping[str, CellGrid],
    chosen: str | None,
    source: str,
    options: ReadOptions,
    unit: str,
    hints: KitHints,
    kind: str,
) -> ParsedRouting:
    form, named = FormChoice(options.form, options.zero), named_columns(options.columns, ROUTING)
    grids = {name: split_single_column(grid) for name, grid in sheets.items() if grid.cells.size}
    if not grids or chosen not in (None, *grids):
        raise InputError(f"{source}: the table is empty; add a header and rows")
    only = grids[chosen] if chosen else next(iter(grids.values())) if len(grids) == 1 else None
    if only and not options.form and (text := as_benchmark(only)):
        read = _read_benchmark(text, options, unit, ("columns", "zero"))
        return read._replace(other_sheets=tuple(g for g in grids.values() if g is not only))
    found = routing_in(grids, chosen, source, named, form)
    sources = found.sources if isinstance(found, Rewritten) else (found.source,)
    others = [grid for grid in grids.values() if grid.source not in sources]
    read = with_kit_sheet(partial(_read_found, found, options, unit, form), hints, others)
    return with_unused(read, source, kind, options, ("format", "instance"))


def _read_found(
    found: Rewritten | CellGrid, options: ReadOptions, unit: str, form: FormChoice, hints: KitHints
) -> ParsedRouting:
    """Read the long or the wide form. The file's own columns replace those that were made up."""
    if isinstance(found, CellGrid):
        read, source = read_routing(found, options, unit, hints), found.source
    else:
        named = named_columns(options.columns, ROUTING)
        own = {
            field: name for field, name in named.items() if not name or field not in found.made_up
        }
        read = read_routing(found.grid, options.model_copy(update={"columns": own}), unit, hints)
        kept = [use for use in read.columns if use.heading not in found.made_up]
        read, source = read._replace(columns=(*kept, *found.columns)), found.grid.source
    unused = [f"{source}: the form {word} does not apply to this table" for word in form.unused()]
    return read._replace(warnings=(*read.warnings, *unused))
