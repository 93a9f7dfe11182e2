"""Operators as numbers: when each is away, and which machines need one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fmssim.model.scenario.settings import Attendance, Machine, OperatorGroup, Settings
from fmssim.model.scenario.weekly_hours import closed_times
from fmssim.model.scenario.windows import Window
from fmssim.model.time_units import unit_seconds


class Hours(NamedTuple):
    """An operator is there except in the windows `away`, and from `leaves` on if that is set."""

    away: tuple[Window, ...] = ()
    leaves: int | None = None


@dataclass(frozen=True, eq=False)
class Operators:
    """The units of row `resource` of the shop's resources.

    `hours` is by operator, in the order of the scenario's groups. `attendance` is by machine.
    """

    resource: int
    hours: tuple[Hours, ...]
    attendance: tuple[Attendance, ...]


def operator_times(settings: Settings) -> Iterator[float]:
    """Every time that `build_operators` turns into ticks."""
    for group in settings.operators:
        yield from (group.start, group.duration or 0, group.every or 0)
        yield from (time for window in _closed(group, settings) for time in window)


def build_operators(
    settings: Settings,
    machines: Sequence[Machine],
    has_setups: bool,
    resource: int,
    ticks: Callable[[float], int],
) -> Operators | None:
    """None if no work ever waits for an operator. `has_setups` includes changeovers."""
    attendance = tuple(machine.operator or "setup" for machine in machines)
    if not settings.operators or not ("always" in attendance or has_setups):
        return None
    if set(attendance) == {"never"}:
        return None
    hours = [(_hours(group, settings, ticks),) * group.count for group in settings.operators]
    return Operators(resource, tuple(own for group in hours for own in group), attendance)


def _closed(group: OperatorGroup, settings: Settings) -> list[tuple[float, float, float]]:
    unit = unit_seconds(settings.time_unit)
    if not group.open or settings.start is None or unit is None:
        return []
    return closed_times(group.open, settings.start, unit)


def _hours(group: OperatorGroup, settings: Settings, ticks: Callable[[float], int]) -> Hours:
    if group.open:
        closed = _closed(group, settings)
        return Hours(
            tuple(Window(ticks(at), ticks(span), ticks(every), True) for at, span, every in closed)
        )
    start = ticks(group.start)
    away = [Window(0, start, 0, True)] if start else []
    if group.duration is None:
        return Hours(tuple(away))
    duration, every = ticks(group.duration), ticks(group.every or 0)
    if every > duration:
        away.append(Window(start + duration, every - duration, every, True))
    return Hours(tuple(away), None if every else start + duration)
