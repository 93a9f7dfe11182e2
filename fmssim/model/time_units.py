"""The units of time whose length is known, and their names."""

from fractions import Fraction
from typing import NamedTuple


class TimeUnit(NamedTuple):
    """A unit's length, and its other names with spaces between them."""

    seconds: Fraction
    names: str


TIME_UNITS = {
    "s": TimeUnit(Fraction(1), "sec secs second seconds sek sekunden ثانیه 秒 сек"),
    "min": TimeUnit(Fraction(60), "mins minute minutes minuten minutos دقیقه 分钟 分 мин"),
    "h": TimeUnit(Fraction(3600), "hr hrs hour hours stunden heures horas ساعت 小时 ч"),
    "d": TimeUnit(Fraction(86400), "day days tage روز"),
    "ms": TimeUnit(Fraction(1, 1000), "msec millisecond milliseconds"),
}


def unit_seconds(name: str) -> Fraction | None:
    """The length of a scenario's `time_unit`, or None if that is only a label."""
    word = name.casefold().strip(" .()[]")
    units = TIME_UNITS.items()
    return next((u.seconds for short, u in units if word in (short, *u.names.split())), None)
