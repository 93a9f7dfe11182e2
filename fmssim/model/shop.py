"""A scenario as numbers: quantities expanded, names as indices, times in ticks."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fmssim.model.settings import Objective, Policy
from fmssim.model.ticks import Ints, Number, to_time

LOAD_UNLOAD = "LU"
CRIB = "crib"
NO_DUE = 2**61


class Window(NamedTuple):
    """A machine's maintenance or break. `every` is 0 for a window that comes once."""

    start: int
    duration: int
    every: int
    pauses: bool


@dataclass(frozen=True, eq=False)
class Fleet:
    """`travel[a, b]` is the drive between two stations, scaled. `size` is None if unlimited."""

    size: int | None
    travel: Ints
    handling: int
    home: int

    @cached_property
    def instant(self) -> bool:
        """Whether moving takes no time. Such a fleet makes no trips, whatever its size."""
        return self.handling == 0 and not self.travel.any()


@dataclass(frozen=True, eq=False, repr=False)
class Shop:
    """What planner, simulation and verifier all read. It holds data and none of the rules.

    Parts, operations and options are laid out as in a routing. Stations are the machines, then
    LU, then the crib. `pallets` is None where there are enough for every part.
    """

    resolution: int
    policy: Policy
    objective: Objective
    parts: tuple[str, ...]
    operations: tuple[str, ...]
    machines: tuple[str, ...]
    tools: tuple[str, ...]
    part_start: Ints
    option_start: Ints
    option_machine: Ints
    option_tool: Ints
    option_time: Ints
    release: Ints
    due: Ints
    copies: Ints
    tool_change: Ints
    part_load: int
    pallets: int | None
    windows: tuple[tuple[Window, ...], ...]
    part_fleet: Fleet
    tool_fleet: Fleet
    return_parts: bool
    tools_preloaded: bool

    @cached_property
    def stations(self) -> tuple[str, ...]:
        return (*self.machines, LOAD_UNLOAD, CRIB)

    @cached_property
    def part_of(self) -> Ints:
        """Each operation's part."""
        return np.repeat(np.arange(len(self.parts)), np.diff(self.part_start))

    @cached_property
    def operation_of(self) -> Ints:
        """Each option's operation."""
        return np.repeat(np.arange(len(self.operations)), np.diff(self.option_start))

    @cached_property
    def copy_start(self) -> Ints:
        """Numbered across all tools, tool t has copies `copy_start[t]:copy_start[t + 1]`."""
        return np.concatenate([[0], np.cumsum(self.copies)]).astype(np.int64)

    @cached_property
    def operation_index(self) -> dict[tuple[str, str], int]:
        """An operation's number, by its part's name and its label."""
        owners = (self.parts[part] for part in self.part_of.tolist())
        return {key: i for i, key in enumerate(zip(owners, self.operations, strict=True))}

    @property
    def tools_stay(self) -> bool:
        """Whether each copy keeps to one machine: by policy, or for want of a vehicle."""
        stranded = self.tool_fleet.size == 0 and not self.tool_fleet.instant
        return self.policy == "part-movement" or (stranded and self.tools_preloaded)

    @property
    def parts_stay(self) -> bool:
        return self.policy == "tool-movement"

    def time(self, ticks: int) -> Number:
        """Ticks in the user's unit."""
        return to_time(ticks, self.resolution)

    def describe(self, operation: int) -> str:
        """An operation as messages name it."""
        return f"{self.parts[self.part_of[operation]]} operation {self.operations[operation]}"
