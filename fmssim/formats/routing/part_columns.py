"""A routing's columns that say how much of a part is wanted, and when."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fmssim.formats.read_options import ReadOptions
from fmssim.formats.routing.options import OptionColumns, group_numbers
from fmssim.formats.routing.tool_lists import KitHints
from fmssim.formats.tables.amount_columns import (
    AMOUNT_FIELDS,
    POINT_FIELDS,
    is_amount,
    is_blank,
    leave_out_unusable,
    offer_leaving_out,
    read_amounts,
)
from fmssim.formats.tables.date_cells import are_date_numbers, holds_clocks, holds_dates
from fmssim.formats.tables.grid import NO_VALUE
from fmssim.formats.tables.table import Table
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import (
    AMBIGUOUS_NAME,
    EXACT_NAME,
    SYNONYM,
    WEAK_NAME,
    folded,
    words_of,
)
from fmssim.model import limits
from fmssim.model.ticks import Ints

_DEFAULTS = {"quantity": 1, "release": 0, "weight": 1, "lot": 1}
_MASS = re.compile(r"[\W_](kg|g|t|lbs?|oz|tons?|кг)\W*$|^(net|gross|unit|piece)", re.IGNORECASE)
_MONEY = re.compile(r"[.,]\d\d$")
_SHARE = re.compile(r"[01]|0?[.,]\d+|1[.,]0*|[\d.,]+ ?%")
_NAME_IT = "if it is the {0}, name it with --column {0}=HEADING"
_NEED_DUE_DATES = ("tardiness", "late-parts", "max-lateness")
_NO_START = "dates need a start date; set start, as in --set start=2027-03-01T06:00"
_OF_ALL_PIECES = (
    "the times seem to be for the whole quantity; "
    "if they are per piece, give --column quantity=HEADING"
)
_MEANINGS = {
    "order": "the order",
    "quantity": "the quantity (with times per piece)",
    "release": "the release date",
    "due": "the due date",
    "weight": "the weight in the objective",
    "lot": "the lot size",
    "count": "the number of identical machines",
}


def job_amounts(
    table: Table, options: OptionColumns, job: Ints, hints: KitHints, given: ReadOptions
) -> list[dict[str, Any]]:
    """Each job's quantity, release, due date, weight and lot, where they are not the default.

    One of a job's rows is enough to give a value.
    """
    columns, named = table.header.columns, table.header.named
    for field in [field for field in AMOUNT_FIELDS if field in columns]:
        if hints.has_orders:
            table.leave_out(field, "quantities and dates come from the order list")
        elif field not in named and (reason := _why_not_read(table, field, given)) is not None:
            if reason != _NO_START or not _is_wanted(field, hints, given):
                table.leave_out(field, reason)
        elif field not in named and not (given.start and field in POINT_FIELDS):
            _blank_words(table, field)
    amounts: list[dict[str, Any]] = [{} for _ in range(job.max(initial=-1) + 1)]
    if not set(AMOUNT_FIELDS) & set(columns):
        return amounts
    known = len(table.problems)
    values = read_amounts(table, options.unit, given.start, given.dates, _time_unit(table))
    leave_out_unusable(table, known, [f for f in values if not _is_wanted(f, hints, given)])
    values = {field: by_row for field, by_row in values.items() if field in columns}
    for field, by_row in values.items():
        found = _by_job(table, options, job, field, [by_row[at] for at in options.at.tolist()])
        if field == "quantity" and field not in named and _times_grow_with(found, options, job):
            table.leave_out(field, _OF_ALL_PIECES)
            continue
        if field == "quantity" and field not in named and max([0, *found.values()]) > limits.LOT:
            table.leave_out(field, f"it exceeds the limit of {limits.LOT:,} pieces in one lot")
            continue
        for number, value in found.items():
            if value != _DEFAULTS.get(field):
                amounts[number][field] = value
    offer_leaving_out(table, known, list(values))
    _keep_within_limit(table, options, job, amounts)
    return amounts


def _is_wanted(field: str, hints: KitHints, given: ReadOptions) -> bool:
    """Whether the scenario shows that this column is meant, so that its errors are rejected."""
    has_start = bool(given.start) and field in POINT_FIELDS
    return has_start or (field == "due" and hints.objective in _NEED_DUE_DATES)


def _keep_within_limit(
    table: Table, options: OptionColumns, job: Ints, amounts: list[dict[str, Any]]
) -> None:
    """Where single pieces would be too many to plan, each job's pieces move together."""
    if "quantity" not in table.header.columns:
        return
    steps = pd.Series(group_numbers(job, options.names[1])).groupby(job).nunique().tolist()
    single = [(own, n) for own, n in zip(amounts, steps, strict=True) if "lot" not in own]
    total = sum(own.get("quantity", 1) * n for own, n in single)
    if total > limits.OPERATIONS >= sum(steps):
        for own, _ in single:
            own["lot"] = "all"
        table.warnings.append(
            f"with a lot size of 1 there would be {total:,} operations, above the limit of "
            f"{limits.OPERATIONS:,}, so each quantity moves as one lot; "
            "for smaller lots, add a lot column"
        )


def announce(table: Table, hints: KitHints) -> None:
    """Exports have these columns whether or not their user wants them to count."""
    columns = table.header.columns
    fields = [field for field in _MEANINGS if field in columns and field not in table.header.named]
    if fields:
        read = ", ".join(f"'{table.heading(field)}' as {_MEANINGS[field]}" for field in fields)
        options = " or ".join(f"--column {field}=" for field in fields)
        table.warnings.append(
            f"the column {read.replace(' as ', ' is read as ', 1)}; "
            f"to ignore {'one' if fields[1:] else 'it'}, give {options}"
        )
    if "lot" in fields and "quantity" not in columns:
        table.warnings.append(
            f"without a quantity, one piece of each part is made; if '{table.heading('lot')}' is "
            "the number to make, name it with --column quantity=HEADING"
        )
    if "due" in columns and hints.objective == "makespan":
        table.warnings.append(
            "the objective is makespan, so the due dates do not affect the plan; "
            "to meet them, set objective to tardiness"
        )
    for column, heading in enumerate(table.headings):
        is_priority = heading.rank("priority") in (EXACT_NAME, SYNONYM)
        if is_priority and not (heading.special or hints.has_orders or column in columns.values()):
            table.remarks[column] = (
                "a low number could mean either high or low priority; "
                "if a larger number is more urgent, give --column weight=HEADING"
            )


def _why_not_read(table: Table, field: str, given: ReadOptions) -> str | None:
    """Why a column is not what its heading may mean. None if it is."""
    cells = table.column(field)
    texts = [text for text in pd.unique(cells) if not is_blank(text)]
    if not texts:
        return ""
    if NO_VALUE in texts:
        return None  # it is rejected
    if field != "release" and not any(text.strip("0.,") for text in texts):
        return "it contains only zeros"
    if field in POINT_FIELDS:
        some_dates = any(holds_dates(np.array([text], dtype=object)) for text in texts[:20])
        if some_dates or holds_dates(cells) or _needs_start(table, field, texts):
            return None if given.start else _NO_START
        if field == "release" and _may_be_a_share(table, texts):
            return f"it may be a percentage, a flag or a capacity; {_NAME_IT.format(field)}"
        return None if any(map(is_time, texts)) else "it contains no times or dates"
    if field == "weight" and _MASS.search(table.heading(field)):
        return "it is a mass"
    if not any(is_amount(text) or (field == "lot" and text.casefold() == "all") for text in texts):
        return "it contains no numbers"
    if field == "quantity" and _rank(table, field) == WEAK_NAME and all(map(_MONEY.search, texts)):
        return f"it may be an amount of money; {_NAME_IT.format(field)}"
    timed = folded(table.heading("time")) if "time" in table.header.columns else ""
    if field == "quantity" and any(word in timed for word in words_of("of_all_pieces")):
        return _OF_ALL_PIECES
    return None


def _rank(table: Table, field: str) -> int:
    return table.headings[table.header.columns[field]].rank(field) or EXACT_NAME


def _may_be_a_share(table: Table, texts: list[str]) -> bool:
    """Under a heading such as `Available`: numbers up to 1, or one number for several parts."""
    if _rank(table, "release") < AMBIGUOUS_NAME:
        return False
    is_same = len(texts) == 1 and len(set(filter(None, table.column("part")))) > 1
    return any(text.strip("0.,") for text in texts) and (
        is_same or all(map(_SHARE.fullmatch, texts))
    )


def _blank_words(table: Table, field: str) -> None:
    """Among numbers, a word such as TBD says that there is none yet."""
    cells = table.column(field)
    words = [
        text
        for text in pd.unique(cells)
        if not (is_blank(text) or text == NO_VALUE or any(map(str.isdecimal, text)))
        if not (field == "lot" and text.casefold() == "all")
    ]
    if words:
        worded = np.isin(cells, words)
        table.cells = table.cells.copy()
        table.cells[worded, table.header.columns[field]] = ""
        table.warnings.append(
            f"text in the column '{table.heading(field)}' is read as blank ({worded.sum():,} in "
            f"all, the first being '{words[0]:.40}' in row {table.rows[worded][0]}); "
            "correct any that is a mistake"
        )


def _needs_start(table: Table, field: str, texts: list[str]) -> bool:
    """Whether cells that could be times are dates written as numbers, or times of day."""
    if table.headings[table.header.columns[field]].unit:
        return False
    if are_date_numbers(texts, table.heading(field)):
        return True
    has_durations = any(":" in text for text in pd.unique(table.column("time")))
    is_long = "time" in table.header.columns
    return is_long and not has_durations and holds_clocks(table.column(field), strict=True)


def _times_grow_with(quantities: dict[int, int], options: OptionColumns, job: Ints) -> bool:
    """Whether the times of a product's orders are in proportion to their quantities."""
    quantity = np.array([quantities.get(number) or 1 for number in job.tolist()])
    rows = pd.DataFrame({"quantity": quantity, "each": (options.time / quantity).round(6)})
    counts = rows.groupby(group_numbers(*options.names)).nunique()
    differing = counts[counts["quantity"] > 1]
    return len(differing) > 0 and bool((differing["each"] == 1).all() and options.time.any())


def _time_unit(table: Table) -> str:
    """A release or due date with no unit of its own has that of the processing times."""
    time = table.header.columns.get("time")
    return "" if time is None else table.headings[time].unit or table.title_unit()


def _by_job(
    table: Table, options: OptionColumns, job: Ints, field: str, values: Sequence[Any]
) -> dict[int, Any]:
    """Each job's value. Of several it is the earliest release and the latest due date."""
    seen: dict[int, dict[Any, int]] = {}
    for at, (number, value) in enumerate(zip(job.tolist(), values, strict=True)):
        if value is not None:
            seen.setdefault(number, {}).setdefault(value, at)
    cells = table.column(field)[options.at]
    for own in [own for own in seen.values() if len(own) > 1]:
        first, second = list(own.values())[:2]
        conflict = (
            f"{options.names[0][first]:.40} has {cells[first]:.20} in row {options.rows[first]} "
            f"but {cells[second]:.20} in row {options.rows[second]}"
        )
        if field in POINT_FIELDS and len({type(value) is float for value in own}) == 1:
            rule = f"each part's {'latest' if field == 'due' else 'earliest'} is used"
            if table.remarks.get(table.header.columns[field]) != rule:
                table.warnings.append(f"in the column '{table.heading(field)}', {conflict}; {rule}")
                table.remark(field, rule)
        elif field not in POINT_FIELDS and field not in table.header.named:
            table.leave_out(field, f"a part can have only one value, but {conflict}")
            return {}
        else:
            problem = f"the {field} differs: {conflict}; make them equal"
            table.problems.append((int(options.rows[second]), problem))
            own.clear()
    pick = max if field == "due" else min
    return {n: pick(own, key=lambda v: _sort_key(v, field)) for n, own in seen.items() if own}


def _sort_key(value: Any, field: str) -> Any:
    if type(value) is not datetime.date:
        return value
    clock = datetime.time.max if field == "due" else datetime.time.min
    return datetime.datetime.combine(value, clock)
