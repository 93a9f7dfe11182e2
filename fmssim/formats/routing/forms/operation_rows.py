"""A matrix whose rows are operations, though no column numbers them."""

import re
from itertools import groupby

import numpy as np

from fmssim.formats.routing.forms.long_grid import Rewritten, with_header
from fmssim.formats.routing.forms.part_rows import PartRows
from fmssim.formats.tables.outline import last_where
from fmssim.formats.text.headings import heading_of
from fmssim.formats.text.names import quoted_list
from fmssim.model.errors import InputError
from fmssim.model.scenario.columns import ColumnUse

_SEPARATED = re.compile(
    r"[(\[]?(.{0,40}?\w)(?:[-_.,/:; ]+\D{0,10}|(?<=\d)[^\W\d]{1,10})(\d{1,6})\W?"
)
_JOINED = re.compile(r"(\D{0,20})(\d{2,8})")


def check_operation_codes(table: PartRows) -> None:
    """Reject rows such as O11, O12, O21, which as parts of a flow shop would be another shop."""
    codes = split_codes(table.parts) if table.part is not None else None
    if codes is None or not _count_operations(codes):
        return
    (part, operation), name = codes[0], table.parts[0]
    raise InputError(
        f"{table.grid.source}: row {table.rows[0, 0]}: names such as '{name:.30}' seem to combine "
        "a part and an operation; split them into two columns, or give --form operation-codes to "
        f"read it as part '{part}', operation {operation}; "
        "if each is a part, give --form flow-shop or --form parallel"
    )


def split_codes(names: list[str]) -> list[tuple[str, str]] | None:
    """The part and the operation in each of `J1-O2`, `O(1,2)` or `j0102`."""
    separated = [_SEPARATED.fullmatch(name) for name in names]
    if all(separated):
        codes = [(found[1].replace("(", ""), found[2]) for found in separated if found]
        if len({part for part, _ in codes}) > 1 or any(map(str.isdecimal, codes[0][0])):
            return codes
    if not all(map(_JOINED.fullmatch, names)):
        return None
    ways = [[(name[:-size], name[-size:]) for name in names] for size in (2, 1, 3)]
    ways = [codes for codes in ways if all(part[-1:].isdecimal() for part, _ in codes)]
    return next(filter(_count_operations, ways), next(iter(ways), None))


def _count_operations(codes: list[tuple[str, str]]) -> bool:
    """Whether there are several parts, whose operations each count up from the same start."""
    runs = [[int(code[1]) for code in run] for _, run in groupby(codes, lambda code: code[0])]
    first = runs[0][0]
    counted = all(
        run == [first + at * max(first, 1) for at in range(len(run))] for run in runs
    ) and first in (0, 1, 10)
    in_tens = first == 0 and all(len(run) == 10 for run in runs[:-1])  # J10, J11, ... J20
    return counted and 1 < len(runs) < len(codes) and not in_tens


def operation_rows(table: PartRows, columns: list[int], layout: str) -> Rewritten:
    """The wide form. Without codes, the operations are the part's rows in their order."""
    source = table.grid.source
    if layout == "operation-codes":
        codes = split_codes(table.parts) if table.part is not None else None
        if codes is None:
            raise InputError(
                f"{source}: not every row begins with a code of a part and an operation, such as "
                "J1-2; use separate columns for the part and the operation"
            )
        use, warnings = ("part", "and the operation"), []
    else:
        codes = _numbered(table)
        use = ("part", "")
        guess = (
            "each row is read as the part's next operation, on any machine that has a time; "
            "to confirm, give --form wide"
        )
        warnings = [] if layout else [guess]
    if table.left_out:
        warnings.append(f"these columns are ignored: {quoted_list(table.left_out)}")
    kept = table.others
    headings = [table.headings[at] for at in kept]
    for number, at in enumerate(columns, 1):
        heading, unit = table.headings[at] or f"m{number}", table.units[at]
        is_stated = not unit or heading_of(heading).unit
        headings[kept.index(at)] = heading if is_stated else f"{heading} ({unit})"
    body = np.column_stack([np.array(codes, dtype=object), table.cells[:, kept]])
    grid = with_header(table, ["part", "operation", *headings], body, table.rows[:, 0], warnings)
    heading = "" if table.part is None else table.headings[table.part]
    uses: tuple[ColumnUse, ...] = (
        () if table.part is None else (ColumnUse(source, heading or "column 1", *use),)
    )
    uses += tuple(ColumnUse(source, heading, "") for heading in table.left_out)
    return Rewritten(grid, ("part", "operation"), uses, (source,))


def _numbered(table: PartRows) -> list[tuple[str, str]]:
    names = np.array(table.parts, dtype=object)
    codes: list[tuple[str, str]] = []
    seen = set()
    for part, run in groupby(names[last_where(names.astype(bool))]):
        if part in seen:
            raise InputError(
                f"{table.grid.source}: row {table.rows[len(codes), 0]}: the part '{part:.30}' "
                "appears a second time; give each part one row, or add a column `operation`; "
                "a second table needs a title, such as Machines or Times"
            )
        seen.add(part)
        codes += [(part, str(number)) for number, _ in enumerate(run, 1)]
    return codes
