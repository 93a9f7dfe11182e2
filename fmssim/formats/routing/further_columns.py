"""Find the columns of a routing beyond its names and times. Their cells help to tell them apart."""

import pandas as pd

from fmssim.formats.routing.order_columns import take_order_column
from fmssim.formats.routing.time_basis import take_rate_column, take_unit_columns
from fmssim.formats.tables.amount_columns import AMOUNT_FIELDS
from fmssim.formats.tables.header import Header, choose_column
from fmssim.formats.text.headings import (
    AMBIGUOUS_NAME,
    LABEL,
    WEAK_NAME,
    folded,
    heading_of,
    is_unrelated,
)
from fmssim.formats.text.numerals import is_number
from fmssim.model.errors import refuse

_BY_HEADING = (
    *AMOUNT_FIELDS,
    "base_quantity",
    "count",
    "sequence",
    "predecessor",
    "successor",
    "revision",
    "status",
)
FURTHER_FIELDS = ("order", *_BY_HEADING, "rate", "unit", "setup_unit")

_HELD = "held "  # begins the field of a column that is neither read nor a machine
_NUMBER_FIELDS = ("quantity", "weight", "lot", "base_quantity", "count", "sequence")
_ONE_OF_SEVERAL = ("sequence", "revision", "status", "count")  # a tie is no reason to reject
_BUSINESS_CENTRAL = ("routingno", "workcenterno", "runtimeunitofmeascode")


def take_further_columns(header: Header) -> None:
    """Add them to the header. Where headings may be machines, only plain ones count."""
    _take_business_central_columns(header)
    _take_machine_time(header)
    for field in ("time", "setup") if "machine" not in header.columns else ():
        cell = header.cells[header.columns[field]] if field in header.columns else ""
        if field not in header.named and heading_of(cell).rank(field) == WEAK_NAME:
            del header.columns[field]  # TE and TR may be machines
    take_rate_column(header)
    take_unit_columns(header)
    take_order_column(header)
    is_long = "machine" in header.columns
    problems = []
    for field in _BY_HEADING:
        plain = AMBIGUOUS_NAME if field in AMOUNT_FIELDS[:4] else LABEL
        ranks = _candidates(header, field, WEAK_NAME if is_long else plain)
        if ranks and field not in header.named and field not in header.columns:
            found = choose_column(header, field, ranks, quietly=True)
            if found and field in AMOUNT_FIELDS:
                del header.columns[field]
                header.warnings.append(
                    found[0].replace("; rename", ", so both are ignored; rename")
                )
            elif field not in _ONE_OF_SEVERAL:
                problems += found
        for column in set(ranks) - set(header.columns.values()):
            header.columns[f"{_HELD}{column}"] = column
    refuse(header.grid.source, problems)
    has_operation = "operation" in (*header.columns, *header.named)
    if is_long and not has_operation and "sequence" in header.columns:
        column = header.columns["operation"] = header.columns.pop("sequence")
        header.warnings.append(
            f"the column '{header.cells[column]}' is read as the operation; "
            "to confirm or change this, give --column operation=HEADING"
        )
    _warn_of_named_columns(header)


def release_held_columns(header: Header) -> None:
    """Once the machines are known, columns that were only kept from being one are unread."""
    for field in [field for field in header.columns if field.startswith(_HELD)]:
        del header.columns[field]


def _candidates(header: Header, field: str, worst: int) -> dict[int, int]:
    taken = set(header.columns.values())
    ranks = {c: heading_of(cell).rank(field) for c, cell in enumerate(header.cells)}
    return {
        column: rank
        for column, rank in ranks.items()
        if rank is not None and rank <= worst and column not in taken
        if rank <= LABEL or field not in _NUMBER_FIELDS or _holds_numbers(header, column)
    }


def _holds_numbers(header: Header, column: int) -> bool:
    return any(map(is_number, pd.unique(header.body[:, column])))


def _take_business_central_columns(header: Header) -> None:
    """Its machines stand under `No.`, and its run time is that of `Lot Size` pieces."""
    words = [folded(cell) for cell in header.cells]
    given = {*header.columns, *header.named}
    if {"type", "no"} <= set(words) and "machine" not in given:
        types = set(map(folded, pd.unique(header.body[:, words.index("type")])))
        if types & {"workcenter", "machinecenter"}:
            header.columns["machine"] = words.index("no")
    if {"runtime", "lotsize"} <= set(words) and set(words) & set(_BUSINESS_CENTRAL):
        column = words.index("lotsize")
        if not {"base_quantity", "lot"} & given and column not in header.columns.values():
            header.columns["base_quantity"] = column


def _take_machine_time(header: Header) -> None:
    """In SAP, `Machine` beside `Work center` is a time, and its unit follows it."""
    machines = [c for c, cell in enumerate(header.cells) if "machine" in heading_of(cell).fields]
    if len(machines) != 2 or "time" in header.columns or {"time", "machine"} & set(header.named):
        return
    for time, machine in (machines, machines[::-1]):
        after = header.cells[time + 1 : time + 2]
        if after and heading_of(after[0]).rank("unit") is not None and _holds_numbers(header, time):
            header.columns |= {"time": time, "machine": machine}
            header.warnings[:] = [w for w in header.warnings if "both be the machine" not in w]
            header.warnings.append(
                f"the column '{header.cells[time]}' is read as the time; "
                "to confirm or change this, give --column time=HEADING"
            )
            return


def _warn_of_named_columns(header: Header) -> None:
    """Warn where --column gives a field a column whose heading says that it is something else."""
    for field in ("machine", "time"):
        if field not in header.named or field not in header.columns:
            continue
        cell = header.cells[header.columns[field]]
        heading = heading_of(cell)
        kinds = (*AMOUNT_FIELDS, "count", "base_quantity", "setup", "time", "start", "end")
        other = any(heading.rank(kind) is not None for kind in kinds)
        if heading.rank(field) is None and (other or (field == "time" and is_unrelated(cell))):
            meant = "processing time of one piece" if field == "time" else field
            header.warnings.append(
                f"the column '{cell}' is read as the {meant}, as set by --column, although its "
                "heading suggests something else"
            )
