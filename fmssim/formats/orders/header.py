"""Find an order list's header and columns. The routing's products show which column is the part."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from fmssim.formats.orders.words import folded_statuses, is_mass, rank_of
from fmssim.formats.tables.date_cells import holds_dates
from fmssim.formats.tables.grid import CellGrid, Texts, any_in_row, map_distinct
from fmssim.formats.tables.header import Header
from fmssim.formats.text.date_words import weekdays_named
from fmssim.formats.text.headings import AMBIGUOUS_NAME, HEADER_ROWS, SYNONYM, WEAK_NAME, folded
from fmssim.formats.text.names import DASHES, quoted_list
from fmssim.formats.text.numerals import is_number
from fmssim.model.errors import InputError, suggest

FIELDS = ("part", "order", "quantity", "due", "release", "weight", "lot", "open", "made", "status")
IsProduct = Callable[[str], bool]

_COUNTS = ("quantity", "open", "made", "lot")
_PRODUCTS_IN_TITLES = 5
_SAMPLE_ROWS = 2_000


def named_fields(columns: Mapping[str, str]) -> dict[str, str]:
    """The user's headings by field. Each pair may be given either way round."""
    fields = {name: name for name in FIELDS} | {"product": "part"}
    named = {}
    for key, value in columns.items():
        name, heading = (key, value) if folded(key) in fields else (value, key)
        if folded(name) not in fields:
            raise InputError(
                f"--order-column {key}={value}: an order list has no field '{key}'; "
                + suggest(key, FIELDS)
            )
        named[fields[folded(name)]] = heading
    return named


def header_row(grid: CellGrid, is_product: IsProduct, named: Mapping[str, str]) -> int | None:
    """The row that names the most fields, or else the one above the first product."""
    has_product = any_in_row(map_distinct(grid.cells[:HEADER_ROWS], is_product, bool))
    # A title may name a product, but no header stands below several lines.
    last = np.flatnonzero(has_product)[_PRODUCTS_IN_TITLES:][:1].tolist() or [HEADER_ROWS]
    rows, own = grid.cells[: last[0]].tolist(), set(map(folded, named.values()))

    def score(at: int) -> tuple[int, int]:
        cells = list(filter(None, rows[at]))
        known = {c for c in cells if folded(c) in own or any(_is(c, name) for name in FIELDS)}
        return len(known), len(cells)

    # A line may hold words that are also headings, such as "open" and "No".
    best = max(range(len(rows)), key=lambda at: (score(at)[0] - 2 * has_product[at], score(at)[1]))
    if score(best)[0] > 1 or (score(best)[0] and not has_product[:best].any()):
        above = int(has_product.argmax()) - 1
        is_title = score(best)[0] == 1 and above > best and score(above)[1] > score(best)[1]
        return above if is_title else best
    return int(has_product.argmax()) - 1 if has_product.any() and not has_product[0] else None


def order_header(grid: CellGrid, is_product: IsProduct, named: Mapping[str, str]) -> Header:
    """Rejects a list without products, and a field that two columns could be."""
    at = header_row(grid, is_product, named)
    if at is None:
        raise InputError(
            f"{grid.source}: the order list has no header row with known column names; "
            "begin with order,part,quantity"
        )
    header = Header(grid, at, named=named)
    for name, heading in named.items():
        if heading:
            header.columns[name] = _column_named(header, name, heading)
    if "part" not in header.columns:
        _choose_part(header, is_product)
    for name in FIELDS[1:]:
        if name not in named:
            _choose(header, name)
    return header


def _is(cell: str, field: str) -> bool:
    return rank_of(cell, field) is not None


def _body(header: Header, column: int) -> Texts:
    return header.grid.cells[header.at + 1 :][:_SAMPLE_ROWS, column]


def _filled(header: Header, column: int) -> list[str]:
    blank = {"", header.cells[column], *DASHES}
    return [cell for cell in pd.unique(_body(header, column)) if cell not in blank]


def _column_named(header: Header, name: str, heading: str) -> int:
    cells = header.cells
    for alike in (str, folded, lambda text: folded(text.partition("(")[0].partition("[")[0])):
        if alike(heading) in (texts := list(map(alike, cells))):
            return texts.index(alike(heading))
    raise InputError(
        f"{header.grid.source}: there is no column '{heading}' for the {name}; "
        + suggest(heading, filter(None, cells))
    )


def _choose_part(header: Header, is_product: IsProduct) -> None:
    cells = header.cells
    free = [column for column in range(len(cells)) if column not in header.columns.values()]
    filled = {column: _filled(header, column) for column in free}
    share = {c: sum(map(is_product, filled[c])) / max(len(filled[c]), 1) for c in free}
    ranks = {c: rank for c in free if (rank := rank_of(cells[c], "part")) is not None}
    headed = [c for c in ranks if share[c] or ranks[c] < AMBIGUOUS_NAME]
    others = [c for c in free if share[c] >= 0.5 and not any(_is(cells[c], f) for f in FIELDS[2:])]
    # Numbers of lines or orders may equal the products' by chance.
    if not any(share[c] for c in headed):
        worded = [c for c in others if not all(map(is_number, filled[c]))]
        headed = worded or headed or others or [c for c in ranks if not _is(cells[c], "order")]
    if not headed:
        raise InputError(
            f"{header.grid.source}: row {header.grid.rows[header.at]}: the order list has no part "
            f"column among {quoted_list(list(filter(None, cells)))}; "
            "add it, or name it with --order-column part=HEADING"
        )

    def merit(column: int) -> tuple[bool, int, bool, float]:
        is_also = _is(cells[column], "order") or _is(cells[column], "line")
        return share[column] >= 0.5, -ranks.get(column, WEAK_NAME), not is_also, share[column]

    best = max(headed, key=merit)
    header.columns["part"] = best
    _refuse_ties(header, "part", [c for c in headed if merit(c) == merit(best) and share[c]])
    if best not in ranks and not _is(cells[best], "order"):
        header.warnings.append(
            f"the column '{cells[best]}' is read as the part, because it contains the routing's "
            "products; to choose another, give --order-column part=HEADING"
        )


def _choose(header: Header, name: str) -> None:
    cells = header.cells
    ranks = {
        column: rank
        for column, cell in enumerate(cells)
        if column not in header.columns.values()
        and (rank := _rank(header, column, name)) is not None
    }
    used = [column for column in ranks if _filled(header, column)] or list(ranks)
    if name in ("due", "release"):  # "Due time" may hold the times of day of "Due date"
        dated = [column for column in used if holds_dates(_body(header, column))]
        used = dated if any(ranks[column] < AMBIGUOUS_NAME for column in dated) else used
    if not used:
        return
    best = min(used, key=ranks.__getitem__)
    header.columns[name] = best
    is_guess = ranks[best] >= AMBIGUOUS_NAME
    if name != "order" and name != "status":
        _refuse_ties(header, name, [c for c in used if ranks[c] == ranks[best]])
    if is_guess and name != "order":
        header.warnings.append(
            f"the column '{cells[best]}' is read as the {name.replace('due', 'due date')}; "
            f"to ignore it, give --order-column {name}="
        )


def _rank(header: Header, column: int, name: str) -> int | None:
    """A heading's rank, unless the cells below show that it means something else."""
    cell, rank = header.cells[column], rank_of(header.cells[column], name)
    if name == "made" and folded(cell) in folded_statuses("made"):
        texts = _filled(header, column)  # a column of 0 and 1 may as well be ticks
        return SYNONYM if all(map(is_number, texts)) and set(texts) - {"0", "1"} else None
    if rank is None or (name == "weight" and is_mass(cell)):
        return None
    if name == "order" and rank == WEAK_NAME and _rank(header, column, "lot") is not None:
        return None
    if name == "order" and len(cell) == len("Mon") and weekdays_named(cell.lower()):
        return None
    if name in ("due", "release") and rank >= AMBIGUOUS_NAME:
        texts = _filled(header, column)
        return rank if any(sign.isdecimal() for text in texts for sign in text) else None
    if name in _COUNTS or name == "weight":
        texts = [text for text in _filled(header, column) if folded(text) != "all"]
        is_count = any(text[0].isdecimal() or is_number(text) for text in texts)
        if texts and not is_count and (name != "quantity" or rank >= AMBIGUOUS_NAME):
            return None
    return rank


def _refuse_ties(header: Header, name: str, columns: list[int]) -> None:
    for other in columns[1:]:
        if not np.array_equal(_body(header, columns[0]), _body(header, other)):
            raise InputError(
                f"{header.grid.source}: the columns '{header.cells[columns[0]]}' and "
                f"'{header.cells[other]}' could both be the {name}; "
                f"rename one, or choose with --order-column {name}=HEADING"
            )
