"""The SimPy environment, and decisions that wait for all other events of their instant."""

from collections.abc import Callable, Generator
from enum import IntEnum
from typing import Any, TypeVar

import simpy
from simpy.events import NORMAL, EventPriority

T = TypeVar("T")
Activity = Generator[simpy.Event, Any, T]


class Phase(IntEnum):
    """The order of decisions within one instant. All come after SimPy's ordinary events."""

    PALLETS = NORMAL + 1  # and fixtures and places
    PART_AGVS = NORMAL + 2
    MACHINES = NORMAL + 3
    COPIES = NORMAL + 4  # plus the tool's number among the resources
    TOOL_AGVS = 2**31
    OPERATORS = 2**31 + 1


class Clock(simpy.Environment):
    """Counts whole ticks. `stuck_causes` describes each wait that can never end."""

    def __init__(self) -> None:
        super().__init__()
        self.stuck_causes: list[str] = []

    @property
    def now(self) -> int:
        return self._now  # type: ignore[return-value]

    def wait_for_ever(self, cause: str) -> simpy.Event:
        """An event that never happens. The other processes go on as far as they can."""
        self.stuck_causes.append(cause)
        return self.event()


class Decision:
    """A choice among competing requests, made once nothing else is left to happen at this instant.

    All requests of the instant are then known, so the order of the event queue does not matter.
    """

    def __init__(self, clock: Clock, phase: int, decide: Callable[[], None]) -> None:
        self._clock, self._phase, self._decide = clock, EventPriority(phase), decide
        self._scheduled = False

    def schedule(self) -> None:
        """Have the decision made at this instant; once, however often this is called before."""
        if not self._scheduled:
            self._scheduled = True
            _PhaseEvent(self._clock, self._phase).callbacks.append(self._make)

    def _make(self, _: simpy.Event) -> None:
        self._scheduled = False
        self._decide()


class _PhaseEvent(simpy.Event):
    def __init__(self, clock: Clock, phase: EventPriority) -> None:
        super().__init__(clock)
        self._ok, self._value = True, None
        clock.schedule(self, phase)
