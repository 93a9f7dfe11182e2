"""Operators as numbers: when each is away, and which machines need one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fmssim.model.dates import time_of
from fmssim.model.scenario.calendar import pause_windows, weekly_pauses
from fmssim.model.scenario.settings import Attendance, Machine, OperatorGroup, Settings
from fmssim.model.scenario.windows import Window, from_time_zero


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
        yield from (time_of(group.start, settings.dates), group.duration or 0, group.every or 0)
        if group.open:
            yield from (time for pause in weekly_pauses(group.open, settings) for time in pause)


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


def _hours(group: OperatorGroup, settings: Settings, ticks: Callable[[float], int]) -> Hours:
    if group.open:
        return Hours(pause_windows(weekly_pauses(group.open, settings), ticks))
    start = ticks(time_of(group.start, settings.dates))
    away = [Window(0, start, 0, True)] if start > 0 else []
    if group.duration is None:
        return Hours(tuple(away))
    duration, every = ticks(group.duration), ticks(group.every or 0)
    if every > duration:
        away += from_time_zero(Window(start + duration, every - duration, every, True))
    return Hours(tuple(away), None if every else max(start + duration, 0))
