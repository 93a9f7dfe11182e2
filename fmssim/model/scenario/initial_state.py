"""Where parts and resource units are when a run begins, and from when they are available."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fmssim.model.errors import refuse
from fmssim.model.scenario.resources import Resource, ResourceKind

STATIONARY = (
    ResourceKind.MACHINE,
    ResourceKind.PALLET,
    ResourceKind.FIXTURE,
    ResourceKind.OPERATOR,
)


class Availability(NamedTuple):
    """From when a part or unit can be used, in the user's unit. No `station` means its home."""

    time: float = 0
    station: str | None = None


class Start(NamedTuple):
    """From which tick a part or unit is available, and the number of its station."""

    time: int
    station: int


@dataclass(frozen=True)
class InitialState:
    """The parts and units that do not start at their home at time 0, by name.

    No tool is mounted and no part is loaded.
    A unit is given as the kind and name of its resource, and its number from 1.
    """

    parts: Mapping[str, Availability] = field(default_factory=dict)
    units: Mapping[tuple[ResourceKind, str, int], Availability] = field(default_factory=dict)
    resolution: int = 1  # the shop's ticks in one unit are a multiple of this

    @property
    def times(self) -> list[float]:
        return [entry.time for entry in (*self.parts.values(), *self.units.values())]

    def limited_to(self, resources: Sequence[Resource]) -> "InitialState":
        """Without the units that these resources do not have."""
        counts = _unit_counts(resources)
        units = {key: at for key, at in self.units.items() if key[2] <= counts.get(key[:2], 0)}
        return InitialState(self.parts, units)

    def check(
        self,
        parts: Sequence[str],
        resources: Sequence[Resource],
        stations: Sequence[str],
        source: str,
    ) -> None:
        """Reject an entry that the shop has no part, unit or station for."""
        if self.parts or self.units:
            problems = self._problems(set(parts), resources, {None, *stations})
            refuse(source, [f"initial state: {problem}" for problem in problems])

    def _problems(
        self, parts: set[str], resources: Sequence[Resource], stations: set[str | None]
    ) -> Iterator[str]:
        counts = _unit_counts(resources)
        no_tool_agv = any(r.kind is ResourceKind.TOOL_AGV and r.units == 0 for r in resources)
        for name in self.parts:
            if name not in parts:
                yield f"there is no part '{name}'; remove its entry"
        for (kind, name, number), entry in self.units.items():
            if not 1 <= number <= counts.get((kind, name), 0):
                yield f"the {kind.value} '{name}' has no unit {number}; remove its entry"
            fixed = kind in STATIONARY or (kind is ResourceKind.TOOL and no_tool_agv)
            if fixed and entry.station is not None:
                yield f"no vehicle can move the {kind.value} '{name}'; remove its station"
        for entry in (*self.parts.values(), *self.units.values()):
            if entry.station not in stations:
                yield f"there is no station '{entry.station}'; use a machine or LU"
            if entry.time < 0:
                yield f"the time {entry.time:g} is negative; give 0 or more"


def _unit_counts(resources: Sequence[Resource]) -> dict[tuple[ResourceKind, str], int]:
    """An unlimited resource has no units that could be named, and nor have places."""
    return {(r.kind, r.name): r.units or 0 for r in resources if r.kind is not ResourceKind.PLACE}
