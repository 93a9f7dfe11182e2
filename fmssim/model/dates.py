"""Conversion between dates and times. Dates are local, with no time zones."""

import datetime
from fractions import Fraction
from typing import NamedTuple

# A point in time as a user gives it: a time from 0, a date with a time of day, or a day.
Moment = float | datetime.date

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_SECOND = datetime.timedelta(seconds=1)


class DateScale(NamedTuple):
    """The date of time 0, and the seconds in one unit of time."""

    start: datetime.datetime
    unit: Fraction

    def seconds_to(self, date: datetime.date) -> int:
        """The whole seconds from time 0 to a date, or to the beginning of a day."""
        if not isinstance(date, datetime.datetime):
            date = datetime.datetime.combine(date, datetime.time())
        return round((date - self.start) / _SECOND)

    def time_of(self, date: datetime.date, *, due: bool = False) -> float:
        """The time of a date. A day stands for its beginning, or as a `due` date for its end."""
        whole_day = due and not isinstance(date, datetime.datetime)
        return float((self.seconds_to(date) + 86_400 * whole_day) / self.unit)

    def date_of(self, time: float) -> datetime.datetime:
        """The date of a time, to the second, and within the years 1 to 9999."""
        try:
            return self.start + round(time * self.unit) * _SECOND
        except OverflowError:
            return (datetime.datetime.max if time > 0 else datetime.datetime.min).replace(
                microsecond=0
            )

    def text(self, time: float) -> str:
        """Such as `Mon 2027-03-08 08:00`, with seconds if there are any."""
        date = self.date_of(time)
        clock = date.isoformat(" ", "seconds" if date.second else "minutes")
        return f"{_WEEKDAYS[date.weekday()]} {clock}"


def time_of(moment: Moment, dates: DateScale | None, *, due: bool = False) -> float:
    """A point in time as a number. A date needs `dates`."""
    if not isinstance(moment, datetime.date):
        return moment
    assert dates
    return dates.time_of(moment, due=due)


def point_text(time: float, dates: DateScale | None) -> str:
    """A point in time as messages give it: a number, and its date if there are dates."""
    return f"{time} ({dates.text(time)})" if dates else str(time)
