"""A routing's file, with the sheet of kits that its workbook may have."""

from collections.abc import Sequence
from contextlib import suppress

from fmssim.formats.read_options import ReadOptions
from fmssim.formats.routing.benchmarks import read_benchmark
from fmssim.formats.routing.number_stream import is_benchmark
from fmssim.formats.routing.reading import ParsedRouting, read_routing, routing_grid
from fmssim.formats.routing.tool_lists import KitHints
from fmssim.formats.scenario.kit_header import find_layout, header_row
from fmssim.formats.scenario.kits import SHEET_TITLES, kits_in
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.workbooks.reading import is_workbook, sheet_grids
from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.headings import folded, heading_of
from fmssim.formats.text.names import name_in, name_matcher
from fmssim.model.errors import InputError


def read_routing_file(
    content: bytes, source: str, options: ReadOptions, unit: str, hints: KitHints
) -> ParsedRouting:
    """The routing in a benchmark file, a table or a workbook."""
    if not is_workbook(content):
        text = TextFile(content, source)
        if options.format or is_benchmark(text):
            routing, transport = read_benchmark(text, options.format)
            read = ParsedRouting(routing, unit, (), {"transport": transport} if transport else None)
            return with_unused(read, source, "a benchmark file", options, ("sheet", "columns"))
    read = _read_table(content, source, options, unit, hints)
    return with_unused(read, source, "a workbook", options, ("format",))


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


def _read_table(
    content: bytes, source: str, options: ReadOptions, unit: str, hints: KitHints
) -> ParsedRouting:
    """Unless the scenario gives kits, a sheet that has kits of this routing is read too."""
    sheets: list[CellGrid] = []
    sheet = options.sheet
    grid = routing_grid(content, source, sheet, options.columns, sheets.append)
    if sheet is not None and is_workbook(content) and not hints.has_kits:
        with suppress(InputError):  # a sheet that was not asked for must not stop the routing
            sheets = list(sheet_grids(content, source, None).values())
    found = [other for other in sheets if other.source != grid.source and _has_kits(other)]
    if hints.has_kits or not found:
        return read_routing(grid, options, unit, hints)
    read = read_routing(grid, options, unit, hints._replace(has_kits=True))
    match_name, names = name_matcher(read.routing.tools), set(read.routing.tools)
    found = [other for other in found if names & {match_name(name_in(c)) for c in _kits(other)}]
    if not found:
        return read_routing(grid, options, unit, hints)
    titled = [other for other in found if folded(other.source).endswith(SHEET_TITLES[0])]
    if len(titled or found) > 1:
        raise InputError(
            f"{found[0].source} and {found[1].source} could each hold the kits; "
            f"name one of the sheets '{SHEET_TITLES[0]}'"
        )
    chosen = (titled or found)[0]
    if not titled and (problem := _layout_problem(chosen)):
        read = read_routing(grid, options, unit, hints)
        return read._replace(warnings=(*read.warnings, f"{problem}; the sheet is not read"))
    kits, warnings = kits_in(chosen, read.routing.tools, read.unit)
    if found[1:]:
        warnings += (f"{chosen.source}: of {len(found)} sheets with kits, this one is read",)
    return read._replace(kits={**(read.kits or {}), **kits}, warnings=read.warnings + warnings)


def _layout_problem(grid: CellGrid) -> str:
    """Why a sheet that names kits is no table of their tools."""
    try:
        find_layout(grid, lambda _: False)
    except InputError as error:
        return str(error)
    return ""


def _has_kits(grid: CellGrid) -> bool:
    return bool(grid.cells.size) and header_row(grid) is not None


def _kits(grid: CellGrid) -> set[str]:
    """The cells below the headings of kits."""
    at = header_row(grid) or 0
    headed = [heading_of(cell).rank("kit") is not None for cell in grid.cells[at]]
    return set(grid.cells[at + 1 :, headed].ravel())
