"""How a new plan differs from the old one. Times are in the user's unit."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from fmssim.model.ticks import Number


class Move(NamedTuple):
    """An operation that has another machine, else tool, else turn on its machine, else time."""

    part: str
    operation: str
    change: Literal["machine", "tool", "order", "time"]
    old_machine: str
    machine: str
    old_start: Number
    start: Number


@dataclass(frozen=True)
class Replanning:
    """The present `at`, the operations that were `done` or `under_way` then, and what changed.

    `old_value` is what the old plan promised, and `kept_value` what keeping to it would give now.
    Both are None if the record has no plan for the rest; `moves` and `late_before` are then empty.
    `added`, `cancelled`, `late_before` and `late` are parts.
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
