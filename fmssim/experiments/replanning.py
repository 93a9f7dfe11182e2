"""How a new plan differs from the old one. Times are in the user's unit."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from fmssim.model.ticks import Number


class Move(NamedTuple):
    """A changed operation. `change` is the first that differs of machine, tool, position, time."""

    part: str
    operation: str
    change: Literal["machine", "tool", "order", "time"]
    old_machine: str
    machine: str
    old_start: Number
    start: Number


@dataclass(frozen=True)
class Replanning:
    """What re-planning changed. Times are in the scenario's unit.

    Attributes:
        at: The re-planning time.
        done: The number of operations that were complete at that time.
        under_way: The number of operations that were in progress.
        old_value: The objective value of the old plan. None if the record has no plan for the
            remaining work; `moves` and `late_before` are then empty.
        kept_value: The objective value if the old plan were kept. None in the same case.
        moves: The operations that have a new machine, tool, position or time.
        added: The parts that are new.
        cancelled: The parts that were withdrawn.
        late_before: The parts that were late in the old plan.
        late: The parts that are late in the new plan.
    """

    at: Number
    done: int
    under_way: int
    old_value: Number | None = None
    kept_value: Number | None = None
    moves: tuple[Move, ...] = ()
    added: tuple[str, ...] = ()
    cancelled: tuple[str, ...] = ()
    late_before: tuple[str, ...] = ()
    late: tuple[str, ...] = ()
