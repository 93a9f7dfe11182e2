"""A sheet as a rectangle of text. Every kind of table file is first converted to this."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.ticks import Ints

Texts = NDArray[np.object_]
Mask = NDArray[np.bool_]

# Stands for a workbook's error value, or for a formula that was never calculated.
NO_VALUE = "#NO VALUE!"

_CHUNK_ROWS = 500  # larger chunks trigger slow garbage collections
# Equal values of these types have equal texts. Decimal("1.1") and Decimal("1.10") do not.
_ONE_TEXT_PER_VALUE = (str, int, float, bool, type(None), datetime.timedelta, pd.Timedelta)
_LINE_BREAK = re.compile(r"[\r\n]\s*")
_INVISIBLE = "".join(filter(str.isspace, map(chr, range(0x3001)))) + (
    "\u061c\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff"
)


@dataclass(frozen=True)
class CellGrid:
    """The rows that are not empty. `rows` has their row numbers, `lengths` their cell counts.

    `delimiter` is empty where the source is not a text file.
    """

    source: str
    cells: Texts
    rows: Ints
    lengths: Ints
    delimiter: str = ""
    warnings: tuple[str, ...] = ()


def map_distinct(
    cells: Texts, function: Callable[[Any], Any], dtype: DTypeLike = object
) -> NDArray[Any]:
    """Apply a function to every cell, calling it once for each distinct one.

    Only for cells of one type, since pandas takes True, 1 and 1.0 for one value.
    """
    codes, distinct = pd.factorize(cells.ravel())
    missing = [None] if (codes < 0).any() else []  # its code is -1
    results = np.fromiter(map(function, [*distinct, *missing]), dtype=dtype)
    return results[codes].reshape(cells.shape)


def any_in_row(cells: NDArray[Any]) -> Mask:
    """For each row, whether one of its cells is true, or not blank."""
    found = np.zeros(len(cells), dtype=bool)
    for column in cells.T:
        found[~found] = column[~found].astype(bool)
    return found


def grid_of(rows: Iterable[Sequence[Any]], source: str, delimiter: str = "") -> CellGrid:
    """Convert rows in chunks. Equal cells in a chunk share one string, which saves memory."""
    flat: list[Texts] = [np.empty(0, dtype=object)]
    counts: list[int] = []
    width = 0
    remaining = iter(rows)
    while chunk := list(islice(remaining, _CHUNK_ROWS)):
        counts += map(len, chunk)
        width = max(width, *counts[-len(chunk) :])
        limits.check_limit(len(counts) * max(width, 1), limits.CELLS, "cells", source)
        flat.append(cell_texts(np.fromiter(chain.from_iterable(chunk), dtype=object)))
    lengths = np.array(counts, dtype=np.int64)
    cells = np.full((len(counts), width), "", dtype=object)
    cells[np.arange(width) < lengths[:, None]] = np.concatenate(flat)
    return without_empty_rows(cells, lengths, source, delimiter)


def without_empty_rows(cells: Texts, lengths: Ints, source: str, delimiter: str) -> CellGrid:
    """The grid of a file, given all of its rows."""
    used = np.flatnonzero(any_in_row(cells))
    kept = cells if len(used) == len(cells) else cells[used]
    return CellGrid(source, kept, used + 1, lengths[used], delimiter)


def frame_grid(frame: pd.DataFrame) -> CellGrid:
    """A DataFrame as the sheet that saving it would give."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    header = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    # As objects, float32 values would gain digits: 0.1 would become 0.10000000149.
    columns = [
        column.astype(str).astype(float) if column.dtype == np.float32 else column
        for _, column in frame.items()
    ]
    body = zip(*(column.tolist() for column in columns), strict=True)
    try:
        return grid_of(chain(map(list, header), body), "DataFrame")
    except TypeError:
        raise InputError(
            "DataFrame: a cell contains a list or another collection; give one value"
        ) from None


def cell_texts(values: NDArray[np.object_]) -> Texts:
    """`cell_text` of every value. Each type is converted separately, so True never becomes 1."""
    flat = values.ravel()
    if set(map(type, flat)) <= {str}:
        return map_distinct(values, cell_text)
    codes, types = pd.factorize(np.fromiter(map(type, flat), dtype=object))
    texts = np.empty(len(flat), dtype=object)
    for code, kind in enumerate(types):
        chosen = codes == code
        if kind in _ONE_TEXT_PER_VALUE:
            texts[chosen] = map_distinct(flat[chosen], cell_text)
        elif issubclass(kind, Hashable):
            texts[chosen] = [cell_text(value) for value in flat[chosen]]
        else:
            raise TypeError(f"a {kind.__name__} is not a single value")
    return texts.reshape(values.shape)


def cell_text(value: Any) -> str:
    """A cell as its author typed it, without stray spaces. A duration becomes h:mm:ss."""
    if isinstance(value, str):
        text = unicodedata.normalize("NFC", value.strip(_INVISIBLE))
        return _LINE_BREAK.sub(" ", text) if "\n" in text or "\r" in text else text
    if pd.isna(value) is True:
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, float):
        # Spreadsheets keep 15 digits; any further ones are rounding error.
        return str(int(value)) if value.is_integer() and abs(value) < 1e18 else f"{value:.15g}"
    duration = _duration(value)
    if duration is None:
        return str(value)
    seconds, micro = divmod(abs(duration) // datetime.timedelta(microseconds=1), 10**6)
    sign = "-" if duration.days < 0 else ""
    clock = f"{sign}{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return clock + f".{micro:06}".rstrip("0").rstrip(".")


def _duration(value: Any) -> datetime.timedelta | None:
    """Depending on its cell's format, a duration arrives as a time of day or a date near 1900."""
    if isinstance(value, datetime.timedelta):
        return value
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(datetime.date.min, value, None) - datetime.datetime.min
    if not isinstance(value, datetime.date) or value.year not in (1899, 1900, 1904):
        return None
    moment = pd.Timestamp(value).tz_localize(None)
    if value.year == 1904:
        return moment - pd.Timestamp("1904-01-01")
    # Spreadsheets count a 29 February 1900, which did not exist.
    early = pd.Timestamp("1899-12-31") <= moment < pd.Timestamp("1900-03-01")
    return moment - pd.Timestamp("1899-12-31" if early else "1899-12-30")
