"""Which cells are dates. A date may be spread over two columns, or have become a number."""

import datetime
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from fmssim.formats.tables.grid import NO_VALUE, Mask, Texts, map_distinct
from fmssim.formats.tables.table import Table
from fmssim.formats.text.date_words import heading_stem, names_a_date
from fmssim.formats.text.dates import typed_date
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.numerals import ascii_digits, is_number
from fmssim.formats.text.times_of_day import time_of_day

_STORED = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d+)?)?")
_SERIAL = re.compile(r"\d{5}([.,]\d*)?")
_PACKED = re.compile(r"20\d\d(0[1-9]|1[0-2])[0-3]\d(\d{4}|\d{6})?")
_UNIX = re.compile(r"(1[3-9]|2[0-4])\d{8}(\d{3})?(\.\d*)?")  # seconds or milliseconds, 2011 to 2049
_HAS_CLOCK = re.compile(r"\d ?(:\d|[ap]\.?m|h ?\d\d$|uhr|[時点시])", re.IGNORECASE)
_SERIAL_ZERO = datetime.datetime(1899, 12, 30)
_UNIX_ZERO = datetime.datetime(1970, 1, 1)
_SERIALS = 40_179, 54_789  # the years 2010 to 2049
_DAYS_BEFORE, _DAYS_AFTER = 366, 3 * 366  # where around the start a serial number is a date
_DAY, _LONGEST_SHIFT = datetime.timedelta(days=1), datetime.timedelta(hours=12)
_LOST = "spreadsheet date serial numbers"
_SAMPLE = 200  # distinct cells that show what a column holds


def is_stored_date(table: Table, text: str) -> bool:
    """Whether the text is what a date cell of a workbook or a DataFrame becomes."""
    return not table.grid.delimiter and _STORED.fullmatch(text) is not None


def holds_dates(cells: Texts) -> bool:
    """Whether most of the cells that are filled are dates, and not also numbers."""
    sample = [text for text in pd.unique(cells)[:_SAMPLE] if text]
    return sum(map(_is_date, sample)) > len(sample) / 2


def are_date_numbers(texts: Sequence[str], heading: str) -> bool:
    """Whether all are dates written as numbers. 46451 is one only if the heading says so."""
    if all(map(_PACKED.fullmatch, texts)) or all(map(_UNIX.fullmatch, texts)):
        return True
    return names_a_date(heading) and all(
        _SERIAL.fullmatch(text) and _SERIALS[0] <= int(text[:5]) < _SERIALS[1] for text in texts
    )


def date_texts(
    table: Table, fields: Sequence[str], start: datetime.date | None
) -> tuple[Texts, Mask]:
    """The fields' cells, with each date written out in one cell, and which of them are dates."""
    columns = [table.header.columns[field] for field in fields]
    cells = table.cells[:, columns].copy()
    dated = map_distinct(cells, _is_date, bool)
    bare = [at for at, column in enumerate(columns) if not table.headings[column].unit]
    cells[:, bare], dated[:, bare] = _restored(table, cells[:, bare], dated[:, bare], start)
    for at, field in enumerate(fields):
        days, clocks = _two_columns(table, field, cells[:, at], bool(dated[:, at].any()), start)
        if days is not None and clocks is not None:
            clocks = map_distinct(clocks, _clock_text)
            joined = map_distinct(map_distinct(days, _day_text) + " " + clocks, str.strip)
            # An export may fill in the time of a date that it leaves blank.
            given = clocks.astype(bool) & (days.astype(bool) | (clocks != "00:00:00"))
            cells[:, at] = np.where(given, joined, cells[:, at])
            dated[:, at] = cells[:, at].astype(bool)
    if start and not dated.any() and (written := _on_first_day(cells[:, bare], start)):
        example, date = next(iter(written.items()))
        table.warnings.append(
            f"times such as {example} are read as times of day, this one as {date}; "
            "if they are elapsed times, add (h:mm) to the headings"
        )
        dated[:, bare] = map_distinct(cells[:, bare], written.__contains__, bool)
        cells[dated] = map_distinct(cells[dated], written.get)
    if start and not dated.all():  # so that they are rejected as what they were meant to be
        dated[~dated] = map_distinct(cells[~dated], _is_no_time, bool)
    return cells, dated


def _is_no_time(text: str) -> bool:
    return text not in ("", NO_VALUE) and not (_is_decimal(text) or is_time(text))


def _is_decimal(text: str) -> bool:
    return text.replace(".", "", 1).isdecimal()


def _is_date(text: str) -> bool:
    if not text or _is_decimal(text):
        return False
    # Of the texts that have the form of a date, only such as 3/4 in Persian digits are numbers.
    return typed_date(text) is not None and not (len(text) < 6 and is_number(text))


def _restored(
    table: Table, cells: Texts, dated: Mask, start: datetime.date | None
) -> tuple[Texts, Mask]:
    """Numbers that are dates: 20270305, a Unix time, or a spreadsheet's 46451 for that day."""
    for at in range(cells.shape[1]):
        texts = [text for text in pd.unique(cells[~dated[:, at], at]) if text not in ("", "0")]
        if texts and all(_PACKED.fullmatch(ascii_digits(text)) for text in texts):
            dated[:, at] |= np.isin(cells[:, at], texts)
        elif texts and all(map(_UNIX.fullmatch, texts)):
            _restore_unix_times(table, cells[:, at], dated[:, at], texts)
    others = [text for text in pd.unique(cells[~dated]) if text not in ("", "0")]
    serials = {text: float(text.replace(",", ".")) for text in filter(_SERIAL.fullmatch, others)}
    serials = {text: days for text, days in serials.items() if _SERIALS[0] <= days < _SERIALS[1]}
    first = start.toordinal() - _SERIAL_ZERO.toordinal() if start else 0
    for at, column in enumerate(cells.T):
        numbers = [text for text in pd.unique(column[~dated[:, at]]) if text not in ("", "0")]
        found = [text for text in numbers if text in serials]
        if not found or len(found) < sum(map(is_number, numbers)) / 2:
            continue
        near = all(-_DAYS_BEFORE <= serials[text] - first <= _DAYS_AFTER for text in found)
        if near and (len(found) == len(numbers) or dated[:, at].any()):
            timed = any(serials[text] % 1 for text in found)
            written = {text: _serial_text(serials[text], timed) for text in found}
            dated[:, at] |= map_distinct(column, written.__contains__, bool)
            cells[:, at] = [written.get(text, text) for text in column]
            warning = (
                f"numbers such as {found[0]} are read as {_LOST} "
                f"({written[found[0]]}); if they are times, add their unit to the heading"
            )
        else:
            warning = (
                f"numbers such as {found[0]} are read as times, but may be {_LOST} "
                f"({_serial_text(serials[found[0]], False)}); format them as dates and "
                "set start, or add their unit to the heading"
            )
        if not any(_LOST in earlier for earlier in table.warnings):
            table.warnings.append(warning)
    return cells, dated


def _restore_unix_times(table: Table, cells: Texts, dated: Mask, texts: list[str]) -> None:
    written = {}
    for text in texts:
        seconds = float(text) / (1000 if len(text.partition(".")[0]) > 10 else 1)
        written[text] = str(_UNIX_ZERO + datetime.timedelta(seconds=seconds))
    dated |= map_distinct(cells, written.__contains__, bool)
    cells[:] = [written.get(text, text) for text in cells]
    if not any("Unix" in earlier for earlier in table.warnings):
        table.warnings.append(
            f"numbers such as {texts[0]} are read as Unix times in UTC ({written[texts[0]]}); "
            "for another time zone, write them as dates"
        )


def _serial_text(days: float, timed: bool) -> str:
    """An export keeps few decimals, so a time is rounded to the minute that they cannot miss."""
    seconds = days * 86_400
    minute = round(seconds / 60) * 60
    decimals = len(repr(days).partition(".")[2])
    close = abs(seconds - minute) <= 86_400 * 0.5 / 10**decimals
    date = _SERIAL_ZERO + datetime.timedelta(seconds=minute if close else round(seconds))
    return f"{date:%Y-%m-%d %H:%M:%S}" if timed else f"{date:%Y-%m-%d}"


def _two_columns(
    table: Table, field: str, cells: Texts, has_dates: bool, start: datetime.date | None
) -> tuple[Texts | None, Texts | None]:
    """The days and the times of day, if another column has the half that the field's lacks."""
    if not (holds_days(cells) if has_dates else holds_clocks(cells, strict=True)):
        return None, None
    header, own = table.header, table.header.columns[field]
    stems = [heading_stem(cell) for cell in header.cells]
    taken = {column for name, column in header.columns.items() if not name.endswith(" date")}
    free = [column for column, cell in enumerate(header.cells) if cell and column not in taken]
    alike = [column for column in free if stems[column] == stems[own]]
    if has_dates:
        alike += [column for column in free if column == own + 1 and not stems[column]]
    else:  # a column headed only "Date" may serve both the start and the end
        general = [column for column in free if not stems[column]]
        alike += sorted(general, key=lambda column: (column > own, abs(column - own)))
    for column in alike:
        other = table.cells[:, column]
        if has_dates and holds_clocks(other, strict=False):
            header.columns[f"{field} time of day"] = column
            return cells, other
        if not has_dates:
            as_days = map_distinct(other, _is_date, bool)[:, None]
            days, as_days = _restored(table, other[:, None].copy(), as_days, start)
            if as_days.any() and holds_days(days[:, 0]):
                header.columns[f"{field} date"] = column
                return days[:, 0], cells
    return None, None


def holds_days(cells: Texts) -> bool:
    dates = [typed_date(text) for text in pd.unique(cells)[:_SAMPLE] if text]
    return any(dates) and not any(date and date.clock for date in dates)


def holds_clocks(cells: Texts, strict: bool) -> bool:
    """Beside a date, 1430 and 14.30 are times of day too."""
    sample = [text for text in pd.unique(cells.ravel())[:_SAMPLE] if text]
    if strict and not all(map(_HAS_CLOCK.search, sample)):
        return False
    return sum(time_of_day(text) is not None for text in sample) > len(sample) / 2


def _on_first_day(cells: Texts, start: datetime.date) -> dict[str, str]:
    """The date of each cell, if they are times of day rather than durations.

    They are if they lie between the start and the end of its day, or in a night shift from it.
    """
    begin = datetime.datetime.fromisoformat(start.isoformat())
    midnight = datetime.datetime.combine(start, datetime.time())
    dates = {}
    for text in pd.unique(cells.ravel()):
        if any(map(str.isdecimal, text)):
            clock = time_of_day(text) if _HAS_CLOCK.search(text) else None
            if clock is None:
                return {}
            dates[text] = midnight + clock + datetime.timedelta(days=midnight + clock < begin)
    overnight = [date for date in dates.values() if midnight <= date - _DAY < begin]
    if len(overnight) == len(dates) or any(date > begin + _LONGEST_SHIFT for date in overnight):
        return {}
    return {text: f"{date:%Y-%m-%d %H:%M:%S}" for text, date in dates.items()}


def _day_text(text: str) -> str:
    return text.removesuffix(" 00:00:00").removesuffix(" 0:00").removesuffix(" 00:00")


def _clock_text(text: str) -> str:
    clock = time_of_day(text)
    if clock is None:
        return text
    minutes, seconds = divmod(round(clock.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
