"""Where a part or a tool copy is, and the moves that its operations require from there."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fmssim.analysis.timeline.activities import ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.usage import Unit
from fmssim.model.scenario.resources import ANYWHERE


@dataclass(slots=True, eq=False)
class RequiredMove:
    """A part or a tool copy has to change station between two of its operations.

    A trip that is a fact makes a move of its own, wherever it went.
    """

    origin: int
    destination: int
    ready: int
    previous: ScheduledOperation | None  # None before the item's first operation
    next: ScheduledOperation | None  # None for a return, and on the way to the central buffer
    copy: Unit | None = None  # None for a part
    by_store: bool = False  # it is to the central buffer, or from there
    after: ScheduledTrip | None = None  # the item's last trip since `previous`
    fact: bool = False  # a trip that is a fact makes it, outside any round

    @property
    def in_round(self) -> bool:
        return bool(self.copy and self.next and self.next.by_round and not self.fact)


class Position(NamedTuple):
    """Where an item is from a time on, its last operation, and its last trip since that."""

    time: int
    station: int
    previous: ScheduledOperation | None = None
    after: ScheduledTrip | None = None

    def move_to(
        self, station: int, operation: ScheduledOperation | None, copy: Unit | None = None
    ) -> RequiredMove:
        time, origin, previous, after = self
        return RequiredMove(origin, station, time, previous, operation, copy, False, after)


def direct_moves(
    position: Position, operations: Sequence[ScheduledOperation], copy: Unit | None = None
) -> list[RequiredMove]:
    ready, station, previous, after = position
    moves = []
    for operation in operations:
        if station != (machine := operation.machine) and station != ANYWHERE:
            move = RequiredMove(station, machine, ready, previous, operation, copy, False, after)
            moves.append(move)
        station, ready, previous, after = machine, operation.end, operation, None
    return moves
