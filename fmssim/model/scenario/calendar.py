"""When machines stop: maintenance, the hours in which they are not open, and closed days."""

import datetime
from collections.abc import Callable, Iterator, Sequence

from fmssim.model.dates import DateScale, time_of
from fmssim.model.scenario.settings import Machine, Settings
from fmssim.model.scenario.values import first_and_last_day
from fmssim.model.scenario.weekly_hours import DAY, closed_times
from fmssim.model.scenario.windows import Window, from_time_zero
from fmssim.model.time_units import unit_seconds

Pause = tuple[float, float, float]  # start, duration and period, in the user's unit


def date_problems(settings: Settings) -> Iterator[str]:
    """Dates and weekly hours need the date of time 0, which needs a unit of known length."""
    dated = next(_dated_keys(settings), None)
    if dated and settings.start is None:
        yield (
            f"{dated} a start date; "
            "add start = 2027-03-01T06:00:00, with your own date, at the top of the file"
        )
    if (dated or settings.start) and unit_seconds(settings.time_unit) is None:
        unit = settings.time_unit
        cause = f"'{unit}' is not a known unit" if unit else "none is set"
        yield f'time_unit: dates need a time unit, but {cause}; set it to "s", "min", "h" or "d"'


def _dated_keys(settings: Settings) -> Iterator[str]:
    groups = {f"operators.{number}": own for number, own in enumerate(settings.operators)}
    machines = {f"machines.{name}": own for name, own in settings.machines.items()}
    for key, own in ({"calendar": settings.calendar} | machines | groups).items():
        if own.open:
            yield f"{key}.open: weekly hours need"
    if settings.calendar.closed:
        yield "calendar.closed: closed days need"
    for section, entries in (
        ("parts", settings.parts.items()),
        ("orders", enumerate(settings.orders)),
        ("maintenance", enumerate(settings.maintenance)),
        ("operators", enumerate(settings.operators)),
    ):
        for name, entry in entries:
            for key in ("release", "due", "start"):
                if isinstance(date := vars(entry).get(key), datetime.date):
                    yield f"{section}.{name}.{key}: the date {date} needs"


def weekly_pauses(hours: Sequence[str] | None, settings: Settings) -> list[Pause]:
    """The time outside these hours, and the closed days."""
    dates = settings.dates
    if dates is None:
        return []
    weekly = closed_times(hours, dates.start, dates.unit) if hours else []
    return [*weekly, *_closed_days(settings.calendar.closed, dates)]


def _closed_days(entries: Sequence[str], dates: DateScale) -> Iterator[Pause]:
    """Days in a row are one pause. What lies before time 0 is left out."""
    spans: list[list[int]] = []
    for first, last in sorted(map(first_and_last_day, entries)):
        begin, end = max(dates.seconds_to(first), 0), dates.seconds_to(last) + DAY
        if spans and begin <= spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], end)
        elif begin < end:
            spans.append([begin, end])
    for begin, end in spans:
        yield float(begin / dates.unit), float((end - begin) / dates.unit), 0


def calendar_times(settings: Settings, machines: Sequence[Machine]) -> Iterator[float]:
    """Every time that `build_windows` turns into ticks."""
    for window in settings.maintenance:
        yield from (time_of(window.start, settings.dates), window.duration, window.every or 0)
    for hours in {own.open or settings.calendar.open for own in machines}:
        yield from (time for pause in weekly_pauses(hours, settings) for time in pause)


def closed_windows(
    settings: Settings, machines: Sequence[Machine], ticks: Callable[[float], int]
) -> tuple[tuple[Window, ...], ...]:
    """When each machine is closed. Its own hours take the place of the calendar's."""
    hours = [own.open or settings.calendar.open for own in machines]
    closed = {own: pause_windows(weekly_pauses(own, settings), ticks) for own in set(hours)}
    return tuple(closed[own] for own in hours)


def build_windows(
    settings: Settings,
    groups: dict[str, str],
    closed: Sequence[tuple[Window, ...]],
    ticks: Callable[[float], int],
) -> tuple[tuple[Window, ...], ...]:
    """Each machine's maintenance and breaks, and then the windows in which it is `closed`."""
    planned = [
        (given.machine, window)
        for given in settings.maintenance
        for window in from_time_zero(
            Window(
                ticks(time_of(given.start, settings.dates)),
                ticks(given.duration),
                ticks(given.every or 0),
                given.pauses,
            )
        )
    ]
    return tuple(
        (*(window for name, window in planned if name in (None, machine, group)), *own)
        for (machine, group), own in zip(groups.items(), closed, strict=True)
    )


def pause_windows(pauses: Sequence[Pause], ticks: Callable[[float], int]) -> tuple[Window, ...]:
    return tuple(Window(ticks(at), ticks(span), ticks(every), True) for at, span, every in pauses)
