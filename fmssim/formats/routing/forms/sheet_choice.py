"""Find the routing among a workbook's sheets. It may take two of them."""

from collections.abc import Mapping
from itertools import combinations

from fmssim.formats.routing.form_choice import LAYOUTS, FormChoice
from fmssim.formats.routing.form_words import common_kind, mentioned_kinds
from fmssim.formats.routing.forms.detection import rewrite
from fmssim.formats.routing.forms.long_grid import Rewritten
from fmssim.formats.routing.forms.two_matrices import Block, two_matrices
from fmssim.formats.routing.reading import ROUTING
from fmssim.formats.routing.warnings import unknown_headings
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.header import locate
from fmssim.formats.tables.sheets import choose_sheet
from fmssim.formats.text.headings import folded, heading_of
from fmssim.model.errors import InputError

_TITLES = ("routing", "routings")
# Sheets with these words in their names hold other tables, which may look like a matrix of times.
_OTHER_TITLES = ("travel", "transport", "distance", "agv", "changeover", "setup", "kit", "path")
_MAX_PAIRED_SHEETS = 12
_POSSIBLE, _LIKELY, _SURE = 1, 2, 3
_WITHOUT_OPERATIONS = 0.9  # the fit of a long form whose rows are its operations
_NEEDED = {"part", "operation", "machine", "time"}


def routing_in(
    sheets: Mapping[str, CellGrid],
    chosen: str | None,
    source: str,
    named: Mapping[str, str],
    form: FormChoice,
) -> Rewritten | CellGrid:
    """The sheet `chosen`, or else the one that holds a routing; rewritten if its form needs it."""
    if len(sheets) == 1:
        (grid,) = sheets.values()
        return rewrite(grid, named, form) or grid
    fits = {name: _fit(grid, named) for name, grid in sheets.items() if chosen in (None, name)}
    whole = [name for name, fit in fits.items() if fit == 1]
    if not whole and (pair := _two_sheets(sheets, chosen, source, named, form)):
        return pair
    if not whole and len(fits) > 1:
        forms = {name: _other_form(name, sheets[name], named, form) for name in fits}
        best = max(forms.values())
        if best == _SURE or (best and max(fits.values()) < _WITHOUT_OPERATIONS):
            whole = [name for name in forms if forms[name] == best]
    grid = choose_sheet(sheets, whole or [max(fits, key=fits.__getitem__)], _TITLES, source)
    return rewrite(grid, named, form) or grid


def _fit(grid: CellGrid, named: Mapping[str, str]) -> float:
    """1 for the long or the wide form; else the share of the long form's columns."""
    at, fields = locate(grid, ROUTING, named)
    found = fields & _NEEDED
    is_wide = found == {"part", "operation"} and len(unknown_headings(list(grid.cells[at]))) > 1
    if _NEEDED - found == {"operation"}:
        return _WITHOUT_OPERATIONS
    return 1 if is_wide else len(found) / len(_NEEDED)


def _other_form(name: str, grid: CellGrid, named: Mapping[str, str], form: FormChoice) -> int:
    """How likely the sheet holds a routing in another form; 0 if it does not."""
    if folded(name) in _TITLES:
        return _SURE
    if _names_other_table(name) or heading_of(name).rank("order") is not None:
        return 0
    try:
        found = rewrite(grid, named, FormChoice(" ".join(form.words), form.zero))
    except InputError:
        return _POSSIBLE
    if found is None:
        return 0
    if any(use.field == "machine" for use in found.columns):
        return _SURE
    timed = [use.heading for use in found.columns if use.field == "time"]
    return _LIKELY if common_kind(timed) == "machine" else _POSSIBLE


def _names_other_table(name: str) -> bool:
    is_known = any(word in folded(name) for word in _OTHER_TITLES)
    return is_known or bool({"setup", "tool"} & set(mentioned_kinds(name)))


def _two_sheets(
    sheets: Mapping[str, CellGrid],
    chosen: str | None,
    source: str,
    named: Mapping[str, str],
    form: FormChoice,
) -> Rewritten | None:
    """A sheet of machines with one of their times. If a sheet was chosen, it is one of them."""
    if form.given(LAYOUTS):
        return None
    blocks = [Block(grid, name) for name, grid in sheets.items() if not _names_other_table(name)]
    blocks.sort(key=lambda block: (block.title != chosen, not block.kinds))
    found: dict[tuple[str, str], Rewritten] = {}
    errors = []
    for first, second in combinations(blocks[:_MAX_PAIRED_SHEETS], 2):
        if chosen in (None, first.title):
            try:
                if rewritten := two_matrices(first, second, named, form):
                    found[first.title, second.title] = rewritten
            except InputError as error:
                errors.append(error)
    if len(found) > 1:
        pairs = ", or ".join(f"'{first}' with '{second}'" for first, second in list(found)[:5])
        raise InputError(
            f"{source}: the sheets {pairs} could each be the routing; "
            "choose the sheet of times with --sheet, or remove the others"
        )
    if errors and not found:
        raise errors[0]
    return next(iter(found.values()), None)
