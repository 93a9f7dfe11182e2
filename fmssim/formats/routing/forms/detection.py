"""Tell which form a routing table has, and rewrite it unless that is the long or the wide one."""

from collections import Counter
from collections.abc import Mapping

from fmssim.formats.routing.form_choice import LAYOUTS, FormChoice
from fmssim.formats.routing.forms.blocks import two_blocks
from fmssim.formats.routing.forms.cells import with_whole_cells
from fmssim.formats.routing.forms.long_grid import Rewritten
from fmssim.formats.routing.forms.matrix import matrix_form
from fmssim.formats.routing.forms.pairs import pairs_form
from fmssim.formats.routing.forms.part_rows import part_rows
from fmssim.formats.routing.forms.routes import routes_form
from fmssim.formats.routing.forms.separate_times import route_column_form
from fmssim.formats.routing.forms.two_matrices import two_matrices
from fmssim.formats.routing.reading import ROUTING
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.header import locate
from fmssim.formats.text.headings import heading_of
from fmssim.model import limits

_MAX_COLUMNS = 4_000
_LONG = {"part", "operation", "machine", "time"}


def rewrite(grid: CellGrid, named: Mapping[str, str], form: FormChoice) -> Rewritten | None:
    """None if the table is in the long or the wide form, or in none that is known."""
    layout = form.given(LAYOUTS)
    at, fields = locate(grid, ROUTING, named)
    has_rows = {"part", "operation"} <= fields
    if layout == "long" or (layout == "wide" and has_rows):
        form.use(LAYOUTS)
        return None
    if fields >= _LONG and not _repeats_pair(grid, at):
        return None
    grid = with_whole_cells(grid)
    if grid.cells.shape[1] > _MAX_COLUMNS and len(fields & _LONG) > 1:
        return None
    limits.check_limit(grid.cells.shape[1], _MAX_COLUMNS, "columns of a matrix", grid.source)
    is_named = bool(named.get("machine") or named.get("time"))
    if not (layout or has_rows or is_named or fields >= _LONG - {"operation"}):
        for blocks in two_blocks(grid):
            if rewritten := two_matrices(*blocks, named, form):
                return rewritten
    table = part_rows(grid, named)
    if table is None:
        return None
    readers = [] if layout else [route_column_form, routes_form]
    if not (layout or is_named):
        readers.insert(0, pairs_form)
    if (layout or not has_rows) and not is_named:
        readers.append(matrix_form)
    return next(filter(None, (read(table, form) for read in readers)), None)


def _repeats_pair(grid: CellGrid, header: int) -> bool:
    """Whether the headings `Machine` and `Time` both come again, as they are or numbered."""
    names = (heading_of(cell).name for cell in grid.cells[header])
    stems = Counter(name.rstrip("0123456789._ ").casefold() for name in names)
    again = [stem for stem, count in stems.items() if count > 1]
    return {"machine", "time"} <= {field for stem in again for field in heading_of(stem).fields}
