"""The SimPy environment, and decisions that wait until an instant has settled."""

from collections.abc import Callable, Generator
from enum import IntEnum
from typing import Any, TypeVar

import simpy
from simpy.events import NORMAL, EventPriority

T = TypeVar("T")
Activity = Generator[simpy.Event, Any, T]


class Turn(IntEnum):
    """Who decides first within one instant. All come after SimPy's ordinary events."""

    PALLETS = NORMAL + 1
    PART_AGVS = NORMAL + 2
    MACHINES = NORMAL + 3
    COPIES = NORMAL + 4  # plus the tool's number
    TOOL_AGVS = 2**31


class Clock(simpy.Environment):
    """Counts whole ticks. `dead_ends` are the waits that nothing can ever end."""

    def __init__(self) -> None:
        super().__init__()
        self.dead_ends: list[str] = []

    @property
    def now(self) -> int:
        return self._now  # type: ignore[return-value]

    def dead_end(self, cause: str) -> simpy.Event:
        """An event that never happens. The rest of the floor works on as far as it can."""
        self.dead_ends.append(cause)
        return self.event()


class Decision:
    """A choice among rivals, made only when nothing else is left to happen at this instant.

    All who ask at one instant are then known, so the order of the event queue has no say.
    """

    def __init__(self, clock: Clock, turn: int, decide: Callable[[], None]) -> None:
        self._clock, self._turn, self._decide = clock, EventPriority(turn), decide
        self._asked = False

    def ask(self) -> None:
        if not self._asked:
            self._asked = True
            _Settled(self._clock, self._turn).callbacks.append(self._make)

    def _make(self, _: simpy.Event) -> None:
        self._asked = False
        self._decide()


class _Settled(simpy.Event):
    def __init__(self, clock: Clock, turn: EventPriority) -> None:
        super().__init__(clock)
        self._ok, self._value = True, None
        clock.schedule(self, turn)
