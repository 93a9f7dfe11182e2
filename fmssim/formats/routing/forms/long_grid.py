"""The long form of a table that has another: a row for each option, with the part's columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from fmssim.formats.routing.form_choice import FormChoice
from fmssim.formats.routing.form_words import is_zero, machine_number
from fmssim.formats.routing.forms.part_rows import PartRows
from fmssim.formats.routing.time_basis import rate_unit
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.text.headings import heading_of, without_pieces
from fmssim.formats.text.names import quoted_list
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario.columns import ColumnUse


class Option(NamedTuple):
    """The texts of one option. `row` and `column` are where its time stands among the cells."""

    row: int
    column: int
    operation: str
    machine: str
    time: str
    tool: str = ""
    setup: str = ""
    part: str = ""  # if not the row's


class Rewritten(NamedTuple):
    """A grid in the long or the wide form, with the warnings of its rewriting.

    `made_up` are the headings that the file does not have, and `columns` the file's columns that
    they replace. `sources` are the sheets that were read.
    """

    grid: CellGrid
    made_up: tuple[str, ...]
    columns: tuple[ColumnUse, ...]
    sources: tuple[str, ...]


def long_grid(
    table: PartRows,
    options: Iterable[Option],
    used: Mapping[int, tuple[str, str]],
    warnings: Sequence[str],
    form: FormChoice,
) -> Rewritten:
    """`used` has the field and a remark for each column that the options come from."""
    source = table.grid.source
    if form.zero == "cannot" and not any(field == "operation" for field, _ in used.values()):
        options = (option for option in options if not is_zero(option.time))
    found = list(islice(options, limits.OPTIONS + 1))
    limits.check_limit(len(found), limits.OPTIONS, "options", source)
    # A row with no option is kept, so that the reader of the long form reports it.
    bare = set(range(len(table.cells))) - {option.row for option in found}
    found += [Option(row, 0, "", "", "") for row in bare]
    found.sort(key=lambda option: option.row)
    row, column = (np.array([option[at] for option in found]) for at in (0, 1))

    fields = ["operation", "machine", "time", "tool", "setup"]
    own = {field: [getattr(option, field) for option in found] for field in fields}
    own = {field: cells for field, cells in own.items() if field in fields[:3] or any(cells)}
    own["machine"] = list(map(cache(machine_number), own["machine"]))
    units = {table.units[option.column] for option in found if option.time}
    if len(units) > 1:
        own["unit"] = [table.units[option.column] for option in found]
    uses = dict(used)
    kept = [at for at in table.others if at not in used]
    if table.part is not None and heading_of(table.headings[table.part]).rank("part") is not None:
        kept = sorted([table.part, *kept])
    else:
        own["part"] = [option.part or table.parts[option.row] for option in found]
        uses |= {} if table.part is None else {table.part: ("part", "")}
    rivals = [at for at in kept if _is_rival(table.headings[at], own)]
    kept = [at for at in kept if at not in rivals]
    uses |= dict.fromkeys(rivals, ("", ""))
    if unread := [*(table.headings[at] for at in rivals), *table.left_out]:
        warnings = [*warnings, f"these columns are ignored: {quoted_list(unread)}"]

    unit = units.pop() if len(units) == 1 else ""
    pieces = _pieces(table, {option.column for option in found if option.time})
    time = "time" + (f" per {pieces} pcs" if pieces > 1 else "") + (f" ({unit})" if unit else "")
    made_up = [time if field == "time" else field for field in own]
    header = [*(table.headings[at] for at in kept), *made_up]
    body = np.column_stack([table.cells[:, kept][row], np.array([*own.values()], dtype=object).T])
    grid = with_header(table, header, body, table.rows[row, column], warnings)
    columns = tuple(ColumnUse(source, _heading(table, at), *uses[at]) for at in sorted(uses))
    columns += tuple(ColumnUse(source, heading, "") for heading in table.left_out)
    return Rewritten(grid, tuple(made_up), columns, (source,))


def with_header(
    table: PartRows, header: list[str], body: np.ndarray, rows: np.ndarray, warnings: Sequence[str]
) -> CellGrid:
    """A grid of these rows, with the table's titles in one row above, for the unit they state."""
    titles = " ".join(dict.fromkeys(filter(None, table.titles.ravel())))
    top = [[titles, *[""] * (len(header) - 1)], header] if titles else [header]
    cells = np.vstack([np.array(top, dtype=object), body])
    header_row = table.grid.rows[len(table.titles)]
    return replace(
        table.grid,
        cells=cells,
        rows=np.concatenate([np.full(len(top), header_row), rows]),
        lengths=np.full(len(cells), len(header)),
        warnings=(*table.grid.warnings, *(f"{table.grid.source}: {text}" for text in warnings)),
    )


def _pieces(table: PartRows, columns: set[int]) -> int:
    """For how many pieces the times in these columns are. Rejects rates."""
    above = [*table.titles.ravel(), *([] if table.part is None else [table.headings[table.part]])]
    counts = set()
    for at in sorted(columns):
        texts = list(filter(None, [table.headings[at], table.upper[at], *above]))
        for text in filter(rate_unit, texts):
            raise InputError(
                f"{table.grid.source}: '{text:.40}' is a rate, and rates are read only from a "
                "table with one row per option; give the time per piece"
            )
        counts.add(next(filter(None, (without_pieces(text[:200])[1] for text in texts)), 1))
    if len(counts) > 1:
        raise InputError(
            f"{table.grid.source}: the columns' times are for different numbers of pieces; "
            "give them all for the same number"
        )
    return max(counts, default=1)


def _is_rival(heading: str, fields: Iterable[str]) -> bool:
    """Whether the reader of the long form might take the column for one that was made up."""
    return any(heading_of(heading).rank(field) is not None for field in fields)


def _heading(table: PartRows, column: int) -> str:
    own = " ".join(filter(None, (table.upper[column], table.headings[column])))
    if table.is_turned:
        return own or (f"row {table.rows[0, column]}" if column else "the header")
    return own or f"column {column + 1}"
