"""Who holds which unit of which resource, and who held it before."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

Holder = TypeVar("Holder")
Unit = tuple[int, int]  # a resource, and the unit's number from 1


@dataclass(slots=True, eq=False, repr=False)
class Use(Generic[Holder]):
    """An operation, trip or part holds one unit of a resource. Units count from 1."""

    holder: Holder
    resource: int
    recorded_unit: int | None = None  # as the schedule gives it
    unit: int | None = None  # None while it is not known
    previous: Holder | None = None  # the unit's last holder before this one


class Usage(Generic[Holder]):
    """The uses of each resource and the holders of each unit, in the order of service."""

    def __init__(self, uses: Iterable[Use[Holder]]) -> None:
        self.of_resource: dict[int, list[Use[Holder]]] = defaultdict(list)
        self.of_unit: dict[Unit, list[Holder]] = {}
        self.with_unknown_units: set[int] = set()  # resources
        for use in uses:
            self.of_resource[use.resource].append(use)
            if use.unit is None:
                self.with_unknown_units.add(use.resource)
            else:
                self._append(use, use.unit)

    def holders(self, resource: int) -> list[Holder]:
        return [use.holder for use in self.of_resource.get(resource, ())]

    def assign(self, resource: int, units: Iterable[int]) -> None:
        """Give a unit to each use of a resource, none of whose units was known."""
        for use, unit in zip(self.of_resource[resource], units, strict=True):
            use.unit = unit
            self._append(use, unit)
        self.with_unknown_units.remove(resource)

    def _append(self, use: Use[Holder], unit: int) -> None:
        if holders := self.of_unit.get((use.resource, unit)):
            use.previous = holders[-1]
            holders.append(use.holder)
        else:
            self.of_unit[use.resource, unit] = [use.holder]
