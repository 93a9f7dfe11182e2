"""The state of the shop floor at a re-plan, apart from the times and stations of units."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

Copy = tuple[int, int]  # a tool, and one of its copies


class SetUpFor(NamedTuple):
    """The family that a machine is set up for, and the `source` of that operation.

    `prepared` is an option whose changeover is done already, or None.
    """

    family: int
    source: int
    prepared: int | None = None


@dataclass(frozen=True, eq=False)
class Past:
    """All numbers are those of the shop that is left. Its time 0 is the tick `now` of the whole.

    A part that may go to LU next keeps its last operation, which is then in `done`: it takes no
    time and needs nothing, and the trip to the store or the return follows it as usual. `end` is
    when the last of the work in progress ends.
    """

    now: int = 0
    end: int = 0
    done: frozenset[int] = frozenset()
    held: Mapping[int, tuple[int, ...]] = field(
        default_factory=dict
    )  # by part: a unit of each need
    places: Mapping[int, int] = field(default_factory=dict)  # by part, at the machine where it is
    loaded: Mapping[int, int] = field(default_factory=dict)  # by machine: the part that it had last
    set_up: Mapping[int, SetUpFor] = field(default_factory=dict)  # by machine
    mounted: Mapping[Copy, int] = field(default_factory=dict)  # the machine whose magazine has it
    used_on: Mapping[Copy, int] = field(default_factory=dict)  # the machine of its last operation
    wear: Mapping[Copy, int] = field(default_factory=dict)
