"""Dates on an axis whose values are times in the scenario's unit.

The page's Gantt chart has the same ticks and labels, in date-ticks.js.
"""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.ticker import Formatter, Locator

from fmssim.analysis.statistics.date_columns import dates_of
from fmssim.model.dates import DateScale

TICK_INCHES = 0.62  # the least distance between two ticks
LETTER_INCHES = 0.07
MINUTE, HOUR, DAY = 60, 3_600, 86_400
MONTH = 30 * DAY
A_MONDAY = datetime(2001, 1, 1)


class Step(NamedTuple):
    """A label has a `first` line. It has a `second` where that differs from the tick before."""

    seconds: int
    first: str
    second: str


_DAY_TEXT = "{0:%a} {0.day} {0:%b %Y}"
STEPS = (
    *(Step(n, "{:%H:%M:%S}", _DAY_TEXT) for n in (1, 2, 5, 10, 15, 30)),
    *(Step(n * MINUTE, "{:%H:%M}", _DAY_TEXT) for n in (1, 2, 5, 10, 15, 30)),
    *(Step(n * HOUR, "{:%H:%M}", _DAY_TEXT) for n in (1, 2, 3, 6, 12)),
    *(Step(n * DAY, "{0:%a} {0.day}", "{:%b %Y}") for n in (1, 2, 7, 14)),
    *(Step(n * MONTH, "{:%b}", "{:%Y}") for n in (1, 2, 3, 6)),
    *(Step(12 * n * MONTH, "{:%Y}", "") for n in (1, 2, 5, 10, 20, 50, 100, 500, 5_000)),
)


def date_ticks(first: datetime, last: datetime, count: float) -> tuple[list[datetime], Step]:
    """Round dates from `first` to `last`, at most about `count`. Weeks begin on Monday."""
    span = (last - first).total_seconds()
    step = next((step for step in STEPS if span / step.seconds <= count), STEPS[-1])
    if months := step.seconds // MONTH:
        low, high = (12 * date.year + date.month - 1 for date in (first, last))
        numbers = range(math.ceil(low / months) * months, high + 1, months)
        ticks = [datetime(number // 12, number % 12 + 1, 1) for number in numbers]
        return [tick for tick in ticks if tick >= first], step
    length = timedelta(seconds=step.seconds)
    numbers = range(-((A_MONDAY - first) // length), (last - A_MONDAY) // length + 1)
    return [A_MONDAY + number * length for number in numbers], step


def show_dates(axes: Axes, dates: DateScale | None) -> None:
    """Turn a time axis into one of dates, if there are any.

    A label begins at its tick, so a day's name stands within that day.
    """
    if dates is None:
        return
    axes.set_xlabel("")
    locator = _DateLocator(axes, dates)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(_DateFormatter(locator))
    axes.tick_params(axis="x", labelsize=8.5)
    axes.xaxis.get_major_ticks(1)[0].label1.set(ha="left")  # further ticks are copies of the first


class _DateLocator(Locator):
    def __init__(self, axes: Axes, dates: DateScale) -> None:
        self.axes, self.dates, self.step = axes, dates, STEPS[0]

    @property
    def inches(self) -> float:
        return float(self.axes.bbox.width / self.axes.figure.dpi)

    def __call__(self) -> Sequence[float]:
        limits = dates_of(sorted(self.axes.get_xlim()), self.dates).tolist()
        first, last = limits[0] or datetime.min, limits[1] or datetime.max
        ticks, self.step = date_ticks(first, last, max(self.inches / TICK_INCHES, 3))
        return [self.dates.time_of(tick) for tick in ticks]


class _DateFormatter(Formatter):
    def __init__(self, locator: _DateLocator) -> None:
        self.locator = locator

    def __call__(self, x: float, pos: int | None = None) -> str:
        return str(dates_of([x], self.locator.dates).item() or "")

    def format_ticks(self, values: list[float]) -> list[str]:
        locator, ticks = self.locator, dates_of(values, self.locator.dates).tolist()
        left, right = locator.axes.get_xlim()
        inches = [locator.inches * (value - left) / (right - left) for value in values]
        firsts = [
            _fitted(locator.step.first.format(t), locator.inches - at)
            for t, at in zip(ticks, inches, strict=True)
        ]
        seconds = [locator.step.second.format(tick) for tick in ticks]
        new = [i for i in range(len(ticks)) if not i or seconds[i] != seconds[i - 1]]
        ends = [*(inches[i] - 2 * LETTER_INCHES for i in new[1:]), locator.inches]
        shown = {i: _fitted(seconds[i], end - inches[i]) for i, end in zip(new, ends, strict=False)}
        return [f"{first}\n{shown.get(i, '')}" for i, first in enumerate(firsts)]


def _fitted(line: str, inches: float) -> str:
    """As many words as there is room for."""
    while line and len(line) * LETTER_INCHES > inches:
        line = line.rpartition(" ")[0]
    return line
