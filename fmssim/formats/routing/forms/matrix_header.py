"""Find the header of a matrix, whose headings may be any words, or numbers, or missing."""

from collections.abc import Sequence
from statistics import median

from fmssim.formats.routing.form_words import (
    kind_of,
    label_kind,
    marks_no_option,
    mentioned_kinds,
)
from fmssim.formats.routing.forms.route_text import route_in
from fmssim.formats.tables.grid import Texts
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import heading_of, unit_of


def _is_header(row: Sequence[str]) -> bool:
    """Whether a row holds no times and no routes. It may number its columns."""
    filled = [cell for cell in row if cell]
    if not any(map(is_value, filled)):
        return not any(map(marks_no_option, filled)) or not all(map(marks_no_option, filled[1:]))
    corner, numbers = row[0], [cell for cell in row[1:] if is_time(cell)]
    if counts_up(filled) and (corner == "0" or not corner) and len(filled) > 1 + bool(corner):
        return True
    is_corner = bool(mentioned_kinds(corner)) and not label_kind(corner)
    return is_corner and len(numbers) > 1 and counts_up(numbers)


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(list(cells) == list(map(str, range(n, n + len(cells)))) for n in (0, 1))


def is_value(cell: str) -> bool:
    return is_time(cell) or (route_in(cell) is not None and not cell.startswith("Unnamed"))


def header_row(rows: list[list[str]]) -> tuple[int, bool]:
    """The fullest row of words above the data. If there is none, the first row of data."""
    sizes = [len([cell for cell in row if cell]) for row in rows]
    usual, best, score = median(sizes), 0, 0
    for at, row in enumerate(rows):
        values = sum(map(is_value, row))
        if not _is_header(row) or (values and score >= sizes[at]):
            if values > 1 or sizes[at] >= usual:
                return (best, True) if score > 1 else (at, False)
        elif len(set(row) - {""}) > 1:
            names_parts = _has_parts(row) or not row[0]
            if sizes[at] + names_parts > score or (at == best + 1 and _goes_on(rows[best], row)):
                best, score = at, max(score, sizes[at] + names_parts)
            elif at > best and sizes[at] >= usual and row[0] and _has_parts(rows[best]):
                break
    return best, True


def _goes_on(header: list[str], row: list[str]) -> bool:
    """Whether the row is the header's second, and holds more than its units."""
    names = [cell for cell in row[1:] if heading_of(cell).name and not unit_of(cell)]
    return _has_parts(header) and row[0] in ("", header[0]) and len(names) > 1


def _has_parts(row: list[str]) -> bool:
    return any(kind_of(cell) == "part" for cell in row if len(cell) > 1)


def two_rows(cells: Texts, at: int, is_headed: bool) -> tuple[list[str], list[str]]:
    """The header's own cells, and those of a row above it that span them."""
    headings = list(cells[at])
    above = list(cells[at - 1]) if at and is_headed else []
    if not any(above[1:]) and not _has_parts(above) and label_kind("".join(above)) != "part":
        return headings, [""] * len(headings)
    upper: list[str] = []
    for column, cell in enumerate(above):
        if cell and headings[column] in ("", cell):
            headings[column] = cell
            upper.append("")
        else:
            upper.append(cell or (upper[-1] if upper and headings[column] else ""))
    return headings, upper
