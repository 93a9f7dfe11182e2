"""A time in which a machine stops or an operator is away."""

from typing import NamedTuple


class Window(NamedTuple):
    """Maintenance, or if it `pauses` work, a break. `every` is 0 for a window that comes once."""

    start: int
    duration: int
    every: int
    pauses: bool


def from_time_zero(window: Window) -> list[Window]:
    """The same stops from time 0 on, as windows that start at 0 or later."""
    start, duration, every, pauses = window
    if start >= 0:
        return [window]
    start = -(-start % every) if every else start
    if not start:
        return [window._replace(start=0)]
    under_way = [Window(0, start + duration, 0, pauses)] if start + duration > 0 else []
    return [*under_way, window._replace(start=start + every)] if every else under_way
