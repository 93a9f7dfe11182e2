"""A time in which a machine stops or an operator is away."""

from typing import NamedTuple


class Window(NamedTuple):
    """Maintenance, or if it `pauses` work, a break. `every` is 0 for a window that comes once."""

    start: int
    duration: int
    every: int
    pauses: bool
