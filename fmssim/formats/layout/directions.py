"""The column that says in which directions each path may be driven."""

import numpy as np

from fmssim.formats.layout.header import WAY_FIELDS
from fmssim.formats.layout.words import words
from fmssim.formats.tables.grid import Mask, map_distinct
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import folded
from fmssim.formats.text.names import DASHES, name_in
from fmssim.formats.text.numerals import ascii_digits
from fmssim.model.errors import InputError

_SIGNS = {
    **dict.fromkeys(["<->", "<-->", "<>", "<=>", "\u2194", "\u21c4", "\u21c6"], "two_way"),
    **dict.fromkeys(["->", "-->", ">", "=>", "\u2192"], "one_way"),
    **dict.fromkeys(["<-", "<--", "<", "<=", "\u2190", "-1"], "backward"),
    **dict.fromkeys(["\u2713", "\u2714", "\u221a", "\u00d7"], "yes"),
    **dict.fromkeys(DASHES, "no"),
}
# What yes, no and a number mean under each heading.
_ANSWERS = {
    "two-way": {"yes": "two_way", "no": "one_way"},
    "one-way": {"yes": "one_way", "no": "two_way"},
    "direction": {"1": "one_way", "2": "two_way", "-": "one_way"},
}
_KINDS = ("two_way", "one_way", "backward")


def read_directions(table: Table) -> tuple[Mask, Mask]:
    """For each row, whether the path leads forward, and whether it leads back."""
    fields = [field for field in WAY_FIELDS if table.column(field).any()]
    if not fields:
        return np.ones(len(table.cells), dtype=bool), np.zeros(len(table.cells), dtype=bool)
    headings = list(map(table.heading, fields))
    if len(fields) > 1:
        raise InputError(
            f"{table.grid.source}: the columns '{headings[0]}' and '{headings[1]}' both give "
            "the direction; keep one"
        )
    cells = table.column(fields[0])
    kinds = map_distinct(cells, lambda cell: _kind(cell, fields[0]))
    blank = ~cells.astype(bool)
    remedy = "one-way or two-way" if fields[0] == "direction" else "yes or no"
    table.add_problem(
        ~blank & ~kinds.astype(bool),
        lambda at: (
            f"'{cells[at]:.40}' in the column '{headings[0]}' is not recognized; "
            f"write {remedy}, or rename the column if it means something else"
        ),
    )
    if fields[0] == "one-way" and blank.any():
        # Where only the one-way paths are ticked, the others are not.
        kinds[blank] = kind = "one_way" if (kinds == "two_way").any() else "two_way"
        table.warnings.append(
            f"a blank in the column '{headings[0]}' is read as a {kind.replace('_', '-')} path; "
            "write yes or no in each row to be sure"
        )
    return kinds != "backward", (kinds == "two_way") | (kinds == "backward")


def _kind(cell: str, field: str) -> str:
    text = ascii_digits(name_in(cell)).removesuffix(".0")
    if text in _ANSWERS[field]:
        return _ANSWERS[field][text]
    worded = (kind for kind in (*_KINDS, "yes", "no") if folded(text) in words(kind))
    kind = _SIGNS.get(text) or next(worded, "")
    return kind if kind in _KINDS else _ANSWERS[field].get(kind, "")
