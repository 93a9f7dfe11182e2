"""A date beside each point in time of a table."""

import datetime
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from fmssim.model.dates import DateScale
from fmssim.model.ticks import Floats

_POINTS = (
    *("release", "due", "completion", "changeover_start", "changeover_end"),
    *("setup_start", "start", "end", "old_start"),
)
DATE_COLUMNS = {name: f"{name}_date" for name in _POINTS} | {"time": "date"}
_DATES = frozenset(DATE_COLUMNS.values())
_SECOND = datetime.timedelta(seconds=1)
_LAST_SECOND = datetime.time(23, 59, 59)
_RANGE = (datetime.datetime.min, datetime.datetime.max.replace(microsecond=0))


def dates_of(times: ArrayLike, dates: DateScale) -> NDArray[np.datetime64]:
    """To the second. A missing time, and one outside the years 1 to 9999, has no date."""
    seconds = np.rint(np.asarray(times, dtype=float) * float(dates.unit))
    first, last = map(dates.seconds_to, _RANGE)
    known = (seconds >= first) & (seconds <= last)
    found = np.datetime64(dates.start, "s") + np.where(known, seconds, 0).astype("timedelta64[s]")
    return np.where(known, found, np.datetime64("NaT", "s"))


def _due_dates(times: Floats, dates: DateScale) -> NDArray[np.object_]:
    """Due at midnight is due on the day before, since a day stands for its end."""
    last_seconds = dates_of(times - float(1 / dates.unit), dates).tolist()
    dues = [
        at and (at.date() if at.time() == _LAST_SECOND else at + _SECOND) for at in last_seconds
    ]
    return np.array(dues, dtype=object)


def with_dates(table: pd.DataFrame, dates: DateScale | None) -> pd.DataFrame:
    """The table with a date after each point in time. In `due_date`, a day stands for its end."""
    if dates is None:
        return table
    columns: dict[Any, Any] = {}
    for name, column in table.items():
        columns[name] = column
        if name in DATE_COLUMNS:
            times = column.to_numpy(dtype=float, na_value=np.nan)
            found = _due_dates(times, dates) if name == "due" else dates_of(times, dates)
            columns[DATE_COLUMNS[str(name)]] = pd.Series(found, table.index, found.dtype)
    return pd.DataFrame(columns)


def is_date_column(column: "pd.Series[Any]") -> bool:
    """Whether a column holds dates, whatever its name."""
    return pd.api.types.infer_dtype(column, skipna=True) in ("datetime64", "datetime", "date")


def as_array(column: "pd.Series[Any]") -> NDArray[np.datetime64]:
    """A column of dates, with each day at its beginning."""
    return column.to_numpy(dtype="datetime64[s]", na_value=np.datetime64("NaT", "s"))


def date_texts(column: "pd.Series[Any]") -> list[str | None]:
    """Such as `2027-03-08 08:00`; with seconds if any has them, and a day without a time."""
    found = as_array(column)
    missing = np.isnat(found)
    has_seconds = (found[~missing].astype(np.int64) % 60).any()
    texts = np.datetime_as_string(found, "s" if has_seconds else "m").tolist()
    if column.dtype == object:
        texts = [
            t[:10] if type(d) is datetime.date else t for t, d in zip(texts, column, strict=True)
        ]
    return [None if no else text.replace("T", " ") for text, no in zip(texts, missing, strict=True)]


def with_dates_as_text(table: pd.DataFrame) -> pd.DataFrame:
    """A table that `with_dates` gave, as CSV and JSON hold it."""
    texts = {name: date_texts(table[name]) for name in table.columns if name in _DATES}
    return table.assign(**{n: pd.Series(t, table.index, object) for n, t in texts.items()})
