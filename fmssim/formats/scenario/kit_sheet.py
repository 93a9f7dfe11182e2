"""The sheet of kits that a routing's workbook may have."""

from collections.abc import Callable, Sequence

from fmssim.formats.routing.reading import ParsedRouting
from fmssim.formats.routing.tool_lists import KitHints
from fmssim.formats.scenario.kit_header import find_layout, header_row
from fmssim.formats.scenario.kits import SHEET_TITLES, kits_in
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.text.headings import folded, heading_of
from fmssim.formats.text.names import name_in, name_matcher
from fmssim.model.errors import InputError


def with_kit_sheet(
    read_with: Callable[[KitHints], ParsedRouting], hints: KitHints, others: Sequence[CellGrid]
) -> ParsedRouting:
    """Unless the scenario gives kits, a sheet that has kits of this routing is read too."""

    def without_kits() -> ParsedRouting:
        return read_with(hints)._replace(other_sheets=tuple(others))

    found = [] if hints.has_kits else list(filter(_has_kits, others))
    if not found:
        return without_kits()
    read = read_with(hints._replace(has_kits=True))
    match_name, names = name_matcher(read.routing.tools), set(read.routing.tools)
    found = [other for other in found if names & {match_name(name_in(c)) for c in _kits(other)}]
    if not found:
        return without_kits()
    titled = [other for other in found if folded(other.source).endswith(SHEET_TITLES[0])]
    if len(titled or found) > 1:
        raise InputError(
            f"{found[0].source} and {found[1].source} could each contain the kits; "
            f"name one of the sheets '{SHEET_TITLES[0]}'"
        )
    chosen = (titled or found)[0]
    others = [other for other in others if other is not chosen]
    if not titled and (problem := _layout_problem(chosen)):
        read = without_kits()._replace(other_sheets=tuple(others))
        return read._replace(warnings=(*read.warnings, f"{problem}; the sheet is ignored"))
    kits = kits_in(chosen, read.routing.tools, read.unit)
    warnings = read.warnings + kits.warnings
    if found[1:]:
        warnings += (f"{chosen.source}: of {len(found)} sheets with kits, this one is read",)
    return read._replace(
        kits={**(read.kits or {}), **kits.kits},
        warnings=warnings,
        columns=(*read.columns, *kits.columns),
        other_sheets=tuple(others),
    )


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
