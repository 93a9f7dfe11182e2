"""The rows below a header, read as names and times, with their problems and warnings."""

import re
from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np
import pandas as pd

from fmssim.formats.tables.grid import NO_VALUE, Mask, Texts, any_in_row, map_distinct
from fmssim.formats.tables.header import Header
from fmssim.formats.text.durations import is_duration, is_time, time_in
from fmssim.formats.text.headings import heading_of, unit_in_title, unit_of
from fmssim.formats.text.names import DASHES, name_in
from fmssim.formats.text.numerals import CellError, has_thousands, number, style_of
from fmssim.model import limits
from fmssim.model.errors import MAX_PROBLEMS
from fmssim.model.scenario.routing import refuse_rows
from fmssim.model.ticks import Floats

NO_VALUE_CAUSE = (
    "is an error or an uncalculated formula; correct it in a spreadsheet program and save the file"
)

_RULED_LINE = re.compile(r"[-=_+:| ]*")
_COMMENT = re.compile(
    r"# +\D|page \d+( of \d+|/\d+)?$|(printed|exported|generated)( by| on| at|:)|(notes?|source):",
    re.IGNORECASE,
)


class Table:
    """`cells` and `rows` shrink as rows that hold no data are dropped.

    `remarks` say by column how it was read, or why it was not. `others` has the field of each
    column that is read beside those of the header.
    """

    def __init__(self, header: Header, header_rows: int = 1) -> None:
        self.header, self.grid = header, header.grid
        self.headings = [heading_of(cell) for cell in header.cells]
        self.problems: list[tuple[int, str]] = []
        self.warnings = list(header.warnings)
        self.remarks: dict[int, str] = {}
        self.others: dict[int, str] = {}
        first = header.at + header_rows
        self.cells, self.rows = self.grid.cells[first:], self.grid.rows[first:]
        self.lengths = self.grid.lengths[first:]
        self._take_row_of_units()
        self._drop_non_data_rows(self.grid.cells[:first])

    def keep(self, wanted: Mask) -> None:
        if not wanted.all():
            self.cells, self.rows = self.cells[wanted], self.rows[wanted]
            self.lengths = self.lengths[wanted]

    def column(self, field: str) -> Texts:
        """A field's cells, all blank if the table has no such column."""
        if field in self.header.columns:
            return self.cells[:, self.header.columns[field]]
        return np.full(len(self.cells), "", dtype=object)

    def heading(self, field: str) -> str:
        """The heading of a field's column, as it is written."""
        return self.header.cells[self.header.columns[field]]

    def remark(self, field: str, text: str) -> None:
        """Note how a field's column is read."""
        self.remarks[self.header.columns[field]] = text

    def leave_out(self, field: str, reason: str) -> None:
        """Do not read a field's column after all. `column_uses` warns of it, with the reason."""
        self.remarks[self.header.columns.pop(field)] = reason

    def add_problem(self, bad: Mask, describe: Callable[[int], str]) -> None:
        """Record a problem for each bad row. Only the first few, which are shown, get a message."""
        at = np.flatnonzero(bad)
        texts = [*map(describe, at[:MAX_PROBLEMS].tolist()), *[""] * (len(at) - MAX_PROBLEMS)]
        self.problems += zip(self.rows[at].tolist(), texts, strict=True)

    def raise_problems(self) -> None:
        """Reject the table if it has problems."""
        refuse_rows(self.grid.source, self.problems)

    def all_warnings(self) -> tuple[str, ...]:
        stated_unit = (f"{self.grid.source}: {warning}" for warning in dict.fromkeys(self.warnings))
        return (*self.grid.warnings, *stated_unit)

    def title_unit(self) -> str:
        """The unit that a title above the header states, as "Times in minutes" does."""
        titles = self.grid.cells[: self.header.at].ravel()
        units = {unit_in_title(title) for title in titles if title} - {""}
        return units.pop() if len(units) == 1 else ""

    def names(self, field: str) -> Texts:
        """A column of names. A blank one is returned as it is."""
        cells = self.column(field)
        self.add_problem(cells == NO_VALUE, lambda _: f"the {field} {NO_VALUE_CAUSE}")
        return map_distinct(cells, lambda text: name_in(text, field))

    def numbers(self, field: str) -> Floats:
        """A column of bare numbers, NaN where blank or unreadable."""
        cells = self.column(field)
        style = style_of(pd.unique(cells), self.grid.delimiter)
        return self._read(cells, field, lambda text: number(text, style))

    def times(
        self,
        cells: Texts,
        what: Sequence[str],
        stated: Texts | str,
        unit: str,
        beside: Texts | None = None,
    ) -> Floats:
        """Columns of times in `unit`, NaN where blank or unreadable.

        `what` names each column in messages. `stated` has the cells' own units, by cell or column.
        The cells `beside` them, or else the table's times, also show which sign is the decimal one.
        """
        distinct = pd.unique(cells.ravel())
        if beside is None and "time" in self.header.columns and not {"time", "rate"} & set(what):
            beside = self.column("time")
        shown = distinct if beside is None else np.append(distinct, pd.unique(beside.ravel()))
        style = style_of(shown, self.grid.delimiter)
        values = np.full(cells.shape, np.nan)
        units = np.broadcast_to(np.asarray(stated, dtype=object), cells.shape)
        stated_units = pd.unique(np.asarray(stated, dtype=object).ravel())
        for stated_unit in stated_units:
            read = cache(partial(time_in, style=style, stated=stated_unit, unit=unit))
            chosen = np.where(units == stated_unit, cells, "") if len(stated_units) > 1 else cells
            for column in range(cells.shape[1]):
                found = self._read(chosen[:, column], what[column], read)
                values[:, column] = np.fmax(values[:, column], found)
        for is_ambiguous in (lambda text: has_thousands(text, style), _is_ambiguous_clock):
            for text in filter(is_ambiguous, distinct):
                value = values[cells == text][0]
                self.warnings.append(f"times such as {text} are read as {value:g} {unit}".strip())
                break
        return values

    def check_range(self, times: Floats) -> None:
        """Record a problem for each row of `times` that has a negative or a huge one."""
        negative, huge = times < 0, times > limits.TIME
        self.add_problem(
            any_in_row(negative),
            lambda at: f"the time {times[at][negative[at]][0]:g} is negative; give 0 or more",
        )
        self.add_problem(
            any_in_row(huge),
            lambda _: f"a time exceeds the limit of {limits.TIME:,}; use a larger time unit",
        )

    def check_lengths(self, field: str) -> None:
        """In a row longer than the header, a number may have been cut in two at its comma."""
        if field not in self.header.columns or not self.grid.delimiter:
            return
        width = self.grid.lengths[self.header.at]
        overlong = self.lengths > width
        if overlong.any():
            overflows = any_in_row(self.cells[:, width:]) | ~overlong.all()
            number_follows = map_distinct(
                self.cells[:, self.header.columns[field] + 1], is_time, bool
            )
            self.add_problem(overlong & overflows & number_follows, lambda _: self.overlong_cause())

    def overlong_cause(self) -> str:
        cause = "the row has more cells than the header; add the missing heading"
        quoting = f", or put quotes around a number or name that contains a '{self.grid.delimiter}'"
        return cause + quoting if self.grid.delimiter else cause

    def _read(self, cells: Texts, what: str, read: Callable[[str], float]) -> Floats:
        causes = {NO_VALUE: f"the {what} {NO_VALUE_CAUSE}"}

        def value_of(text: str) -> float:
            try:
                return read(text) if text else np.nan
            except CellError as cause:
                causes.setdefault(text, f"the {what} '{text:.40}' {cause}")
                return np.nan

        values = map_distinct(cells, value_of, np.float64)
        self.add_problem(np.isnan(values) & cells.astype(bool), lambda at: causes[cells[at]])
        return values

    def _take_row_of_units(self) -> None:
        first = self.cells[0].tolist() if len(self.cells) else []
        units = [unit_of(cell) or heading_of(cell).unit for cell in first]
        if not any(units) or any(map(is_time, first)):
            return
        if {self.column("part")[0], self.column("operation")[0]} <= {"", *DASHES}:
            pairs = zip(self.headings, units, strict=True)
            self.headings = [old._replace(unit=old.unit or unit) for old, unit in pairs]
            self.keep(self.rows != self.rows[0])

    def _drop_non_data_rows(self, top: Texts) -> None:
        """Drop comments, footers, ruled lines, and titles and headers that a page repeats."""
        repeats, repeated = set(map(tuple, top.tolist())), set(top.ravel())
        lead = self.cells[:, 0].copy()
        for column in self.cells.T[1:]:
            blank = np.flatnonzero(~lead.astype(bool))
            lead[blank] = column[blank]
            if not blank.size:
                break
        wanted = ~map_distinct(lead, _COMMENT.match, bool)
        suspect = map_distinct(
            lead, lambda text: text in repeated or _RULED_LINE.fullmatch(text), bool
        )
        for at in np.flatnonzero(suspect & wanted).tolist():
            cells = tuple(self.cells[at])
            wanted[at] = cells not in repeats and not _RULED_LINE.fullmatch("".join(cells))
        self.keep(wanted)


def _is_ambiguous_clock(text: str) -> bool:
    """Whether someone may have meant minutes and seconds where a spreadsheet saw hours."""
    short = text.count(":") == 1 or (text.endswith(":00") and not text.startswith(("0:", "00:")))
    return short and is_duration(text)
