"""Every combination of a sweep's values, and which of them are neighbours."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

from fmssim.experiments.sweep.axes import Axis, read_axis
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.keys import split_key
from fmssim.model.scenario.routing import Routing

Point = tuple[int, ...]  # an index into each axis's values


class SweepGrid:
    """The points come in the order listed, with the last key changing fastest.

    A point is tighter than another if it has fewer resources or longer times. The other is looser.
    """

    def __init__(self, base: Scenario, axes: Sequence[Axis]) -> None:
        self.base, self.axes = base, axes
        self.points: list[Point] = list(itertools.product(*(range(len(a.values)) for a in axes)))
        self._orders = [axis.tight_to_loose() for axis in axes]
        self._ranks = [{index: rank for rank, index in enumerate(o)} for o in self._orders]
        self._ordered = [axis.ordered for axis in axes]

    @classmethod
    def read(cls, base: Scenario, vary: Mapping[str, str | Iterable[Any]]) -> Self:
        """Rejects a grid that is too large, or that has no valid point."""
        if not vary:
            raise InputError("there is nothing to vary; give a key such as part_agvs=1..4")
        for first, second in itertools.combinations(vary, 2):
            if split_key(first) == split_key(second):
                raise InputError(f"{first} and {second} are the same key; vary it once")
        axes = [read_axis(key, given, base) for key, given in vary.items()]
        count = math.prod(len(axis.values) for axis in axes)
        limits.check_limit(count, limits.SWEEP_POINTS, "sweep points")
        grid = cls(base, axes)
        if next(grid.scenarios(grid.points), None) is None:
            grid.scenario(grid.points[0])
        return grid

    @property
    def keys(self) -> list[str]:
        return [axis.key for axis in self.axes]

    def labels(self, point: Point) -> dict[str, Any]:
        return {axis.key: axis.labels[i] for axis, i in zip(self.axes, point, strict=True)}

    def scenario(self, point: Point) -> Scenario:
        """The scenario at a point. Raises `InputError` if its values are not allowed."""
        values = {axis.key: axis.values[i] for axis, i in zip(self.axes, point, strict=True)}
        routing: Routing | None = values.pop("routing", None)
        changed = self.base.changed(values)
        return replace(changed, routing=routing) if routing else changed

    def scenarios(self, points: Iterable[Point]) -> Iterator[Scenario]:
        """The scenarios at those points whose values are allowed."""
        for point in points:
            try:
                yield self.scenario(point)
            except InputError:
                continue

    def level(self, point: Point) -> int:
        """Steps from the tightest point. Every point tighter than this one has a lower level."""
        return sum(ranks[i] for ranks, i in zip(self._ranks, point, strict=True))

    def lines(self, point: Point, looser: bool = False) -> Iterator[Iterator[Point]]:
        """The lines that lead from a point to tighter ones, or to looser ones; nearest first.

        Where a key's values have no order, each is a line of its own.
        """
        for at, order in enumerate(self._orders):
            rank = self._ranks[at][point[at]]
            ranks = range(rank + 1, len(order)) if looser else range(rank - 1, -1, -1)
            for line in [ranks] if self._ordered[at] else [[other] for other in ranks]:
                yield self._along(point, at, line)

    def _along(self, point: Point, at: int, ranks: Iterable[int]) -> Iterator[Point]:
        return ((*point[:at], self._orders[at][rank], *point[at + 1 :]) for rank in ranks)
