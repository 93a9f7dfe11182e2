"""Lists of machines in one cell, such as `M1, M2` or `[1 2]`. Each machine is an option."""

import re
from collections import Counter
from collections.abc import Collection

import numpy as np
import pandas as pd

from fmssim.formats.tables.grid import Texts, map_distinct
from fmssim.formats.tables.table import Table
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import folded, words_of
from fmssim.model import limits

_BRACKETED = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|\(([^()]*[,;][^()]*)\)")
_LISTED = re.compile(
    r"\s*(?:[,;|\uff0c\u3001\u060c]|\s(?:or|oder|ou|или|یا)\s|或)\s*", re.IGNORECASE
)
_SLASH = re.compile(r"\s*/\s*")
_CODE = re.compile(r"[^\W\d_]*[-_ ]?\d+[^\W\d_]?")
_MAX_CHARACTERS = 20_000


def expand_machine_lists(table: Table, machine: Texts, whole: Collection[str]) -> np.ndarray | None:
    """Give each machine of a list a row of the table, and return the old row of each new one.

    The time may be a list too. The names in `whole` are no lists. None if there is no list.
    """
    lists = _lists(pd.unique(machine).tolist(), table.heading("machine"), whole)
    if not lists:
        return None
    counts = map_distinct(machine, lambda cell: len(lists.get(cell, (cell,))), np.int64)
    limits.check_limit(int(counts.sum()), limits.OPTIONS, "options", table.grid.source)
    width = table.cells.shape[1]
    limits.check_limit(int(counts.sum()) * width, limits.CELLS, "cells", table.grid.source)
    times = _times(table, counts)
    old = np.repeat(np.arange(len(machine)), counts)
    table.cells, table.rows, table.lengths = table.cells[old], table.rows[old], table.lengths[old]
    columns = table.header.columns
    table.cells[:, columns["machine"]] = [n for cell in machine for n in lists.get(cell, (cell,))]
    table.cells[:, columns["time"]] = times
    for cell in [cell for cell, names in lists.items() if len(names) > 1][:1]:
        table.remark("machine", "a list gives alternative machines")
        table.warnings.append(
            f"lists such as '{cell:.50}' are read as alternative machines; if this is the name of "
            "a single machine, add it to [machines] with a key such as count = 1"
        )
    return old


def _lists(cells: list[str], heading: str, whole: Collection[str]) -> dict[str, list[str]]:
    """The cells that are lists. A name may hold a comma too, so the column has to show it."""
    cells = [cell for cell in cells if cell not in whole and len(cell) < _MAX_CHARACTERS]
    bracketed = {cell: names for cell in cells if (names := _bracketed(cell))}
    listed = {cell: _pieces(cell, _LISTED) for cell in cells if cell not in bracketed}
    alone = {cell for cell, names in listed.items() if len(names) == 1}
    listed = {cell: names for cell, names in listed.items() if len(names) > 1}
    plural = any(word in folded(heading) for word in words_of("several_machines"))
    uses = Counter(name for names in listed.values() for name in set(names))
    shown = plural or any(
        _are_codes(names) or alone.intersection(names) or all(uses[name] > 1 for name in names)
        for names in listed.values()
    )
    lists = bracketed | {cell: names for cell, names in listed.items() if shown or "," not in cell}
    known = alone.union(*lists.values())
    for cell in [cell for cell in cells if cell in alone]:
        slashed, spaced = _pieces(cell, _SLASH), cell.split()
        if len(slashed) > 1 and (plural or known >= set(slashed) or _are_alike(slashed)):
            lists[cell] = slashed
        elif len(spaced) > 1 and (_are_alike(spaced) or (plural and "".join(spaced).isdecimal())):
            lists[cell] = spaced
    return lists


def _bracketed(cell: str) -> list[str]:
    found = _BRACKETED.fullmatch(cell)
    inner = "".join(found.groups("")).strip() if found else ""
    if _LISTED.search(inner):
        return [name.strip("'\"") for name in _pieces(inner, _LISTED)]
    words = inner.split()
    quoted = re.findall(r"'([^']+)'|\"([^\"]+)\"", inner)
    if quoted:
        return ["".join(groups) for groups in quoted]
    return words if _are_codes(words) or all(map(is_time, words)) else [inner]


def _pieces(cell: str, sign: re.Pattern[str]) -> list[str]:
    return [piece for piece in sign.split(cell) if piece]


def _are_codes(names: list[str]) -> bool:
    """All are like M1, or all are numbers. Not so in `Mill 2, 5`."""
    return all(map(_CODE.fullmatch, names)) and len({name[0].isdecimal() for name in names}) < 2


def _are_alike(names: list[str]) -> bool:
    """Codes with the same letters, as in `M1/M2`."""
    letters = {name.rstrip("0123456789") for name in names}
    return _are_codes(names) and len(letters) == 1 and letters != {""}


def _times(table: Table, counts: np.ndarray) -> list[str]:
    """A time for each machine of each row: the row's one time, or its own of a list."""
    cells = table.column("time")
    split = {cell: _time_list(cell) for cell in pd.unique(cells)}
    lengths = map_distinct(cells, lambda cell: len(split[cell]), np.int64)
    # "3,5" is one number, unless each such cell has a time for each of its row's machines.
    either = map_distinct(cells, is_time, bool) & (lengths > 1)
    if either.any():
        fits = bool((lengths == counts)[either].all())
        sure = (~either & (lengths > 1)).any() or table.grid.delimiter == ","
        if fits and not sure:
            first = int(either.argmax())
            table.warnings.append(
                f"row {table.rows[first]}: '{cells[first]:.40}' is read as one time; "
                "for a time on each machine, put a space after the comma"
            )
        elif fits:
            table.warnings.append(f"'{cells[either][0]:.40}' is read as a time for each machine")
        if not (fits and sure):
            split |= {cell: [cell] for cell in cells[either]}
            lengths[either] = 1
    table.add_problem(
        (lengths > 1) & (lengths != counts),
        lambda at: (
            f"there are {counts[at]} machines but {lengths[at]} times; "
            "give one time for each machine"
        ),
    )
    return [
        time
        for cell, count in zip(cells, counts.tolist(), strict=True)
        for time in (split[cell] if len(split[cell]) == count else split[cell][:1] * count)
    ]


def _time_list(cell: str) -> list[str]:
    signs = (re.compile(r"\s*[;|/]\s*|,\s+"), _LISTED, re.compile(r"\s+"))
    for pieces in (_bracketed(cell), *(_pieces(cell, sign) for sign in signs)):
        is_list = len(pieces) > 1 or (pieces and pieces != [cell])
        if is_list and all(map(is_time, pieces)) and not (is_time(cell) and "," not in cell):
            return pieces
    return [cell]
