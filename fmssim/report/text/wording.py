"""Numbers and names as people read them, the same in terminals, charts and pages."""

import math
import numbers
import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, NamedTuple

import pandas as pd

from fmssim.analysis.statistics.date_columns import DATE_COLUMNS, date_texts, is_date_column
from fmssim.model.scenario import Scenario

TITLE_WIDTH = 60
AGV_NOTE = ". AGV means automated guided vehicle."
HEADINGS = {
    "flow": "Flow time",
    "waiting_for_room": "Waiting for buffer space",
    "in_store": "In central buffer",
    "chance": "Probability",
    "low": "95% CI low",
    "high": "95% CI high",
    "figure": "Statistic",
}

# Control characters would move a terminal's cursor or spoil an XML file; the direction
# overrides would reverse the text after a name.
UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


class Headline(NamedTuple):
    """A value that a reader looks for first. `tone` is "good", "bad", "date" or nothing.

    `suffix` continues the value's phrase, and stays on one line on a page.
    """

    label: str
    value: str
    remark: str = ""
    tone: str = ""
    suffix: str = ""


@dataclass(frozen=True, eq=False)
class CaptionedTable:
    """A table with a caption. The columns in `shares` are shown as percentages.

    The columns in `lists` hold names separated by commas, which a page does not break.
    """

    frame: pd.DataFrame
    caption: str = ""
    shares: Collection[str] = ()
    lists: Collection[str] = ()


def printable(text: object, width: int | None = None) -> str:
    """A name on one line, with its middle left out if it is longer than `width`."""
    line = UNPRINTABLE.sub(" ", str(text))
    if width is None or len(line) <= width:
        return line
    tail = width // 3
    return f"{line[: width - tail - 1]}…{line[len(line) - tail :]}"


def title_of(scenario: Scenario) -> str:
    """The scenario's name, or else its file's."""
    return printable(scenario.name or PurePath(scenario.source).stem or "Schedule", TITLE_WIDTH)


def text_width(text: str) -> int:
    """The width in Latin letters. A Chinese character counts as two."""
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def number(value: float, decimals: int = 2) -> str:
    """1,234.5: at most `decimals` decimals, but three digits of a value below 1."""
    if value and abs(value) < 1:
        decimals = min(max(decimals, 2 - math.floor(math.log10(abs(value)))), 9)
    text = f"{value:z,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def percent(share: float, decimals: int = 1) -> str:
    """0.706 as 70.6%."""
    return f"{share:z,.{decimals}%}"


def duration(value: float, unit: str) -> str:
    """A time with the scenario's unit, if it has one."""
    return f"{number(value)} {printable(unit)}".rstrip()


def with_unit(label: str, unit: str) -> str:
    """The title of an axis or a column that holds times."""
    return f"{label} ({printable(unit)})" if unit else label


def heading(key: str) -> str:
    """A column's key as its heading."""
    return HEADINGS.get(key) or key[:1].upper() + key[1:].replace("_", " ")


def with_dates_only(table: pd.DataFrame, unit: str = "") -> pd.DataFrame:
    """For reading: a date takes the place of its number, and differences of dates name the unit."""
    dated = {date: name for name, date in DATE_COLUMNS.items() if date in table}
    lengths = {name: with_unit(name, unit) for name in ("lateness", "later_by")}
    return table.drop(columns=list(dated.values())).rename(columns=dated | lengths)


def setting_text(value: object) -> str:
    """A key's value as `--set` takes it, never rounded."""
    if pd.api.types.is_bool(value):
        return str(value).lower()
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def counted(count: int, noun: str) -> str:
    """1 part, 2 parts."""
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def cell(value: object, share: bool = False) -> str:
    """Any value of a table as text; nothing for a missing one."""
    if value is None or value is pd.NA:
        return ""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if isinstance(value, numbers.Real):
        if math.isnan(value):
            return ""
        return percent(float(value)) if share else number(float(value))
    return printable(value)


def _cells(column: "pd.Series[Any]", share: bool) -> list[str]:
    """A column as text. Its numbers get the same count of decimals, so that they line up."""
    if is_date_column(column):
        return [text or "" for text in date_texts(column)]
    if column.dtype == "int64" and not share:
        return [f"{value:,}" for value in column.tolist()]
    cells = [cell(value, share) for value in column]
    if share or not is_numeric(column):
        return cells
    decimals = max((len(text.partition(".")[2]) for text in cells), default=0)
    most = 2 if column.dropna().abs().ge(1).any() else decimals
    return [
        text and f"{value:z,.{min(decimals, most)}f}"
        for text, value in zip(cells, column, strict=True)
    ]


def text_rows(frame: pd.DataFrame, shares: Collection[str] = ()) -> list[tuple[str, ...]]:
    """A table's rows as text. The columns in `shares` are percentages."""
    return list(
        zip(*(_cells(column, name in shares) for name, column in frame.items()), strict=True)
    )


def is_numeric(column: "pd.Series[Any]") -> bool:
    """Whether a column holds numbers, and so is aligned right."""
    kind = pd.api.types.infer_dtype(column, skipna=True)
    return kind in ("integer", "floating", "mixed-integer-float")
