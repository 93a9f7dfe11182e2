"""The smallest fleets beyond which more vehicles gain little."""

import math
import operator
from collections.abc import Callable
from itertools import product

import pandas as pd

from fmssim.experiments.advice.comparison import Case, Comparison, gain_left
from fmssim.experiments.advice.result import SMALL_GAIN
from fmssim.experiments.advice.supplies import active_fleets, fleet_key

Sizes = tuple[float, ...]  # one for each active fleet; infinite where it is unlimited

PROBES_PER_FLEET = 4  # typically; used only to estimate the time
MAX_JOINT_STEPS = 3
MAX_STEPS_DOWN = 3


class FleetSizing:
    """Sizes each fleet with the other unlimited, so that neither hides the other's gain."""

    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        shop = comparison.baseline.scenario.shop
        fleets = active_fleets(shop)
        self.names = list(fleets)
        # With a vehicle for each item, nothing ever waits for one.
        items = {"part": shop.pallets or len(shop.parts), "tool": max(int(shop.copies.sum()), 1)}
        self._max_sizes = [items[name] for name in fleets]
        self._current = tuple(math.inf if f.size is None else f.size for f in fleets.values())
        self._unlimited: Sizes = (math.inf,) * len(fleets)
        self._cases: dict[Sizes, Case] = {}
        for sizes in (self._current, self._unlimited):
            self._add(sizes)

    def run(self, search: Callable[[], None]) -> None:
        """Bisect each fleet's size, then try the sizes together and raise them until enough."""
        fleets = range(len(self.names))
        while probes := [self._alone(f, size) for f in fleets if (size := self._next_probe(f))]:
            for sizes in probes:
                self._add(sizes)
            search()
        candidates = [tuple(float(self._bracket(f)[1] or self._max_sizes[f]) for f in fleets)]
        for _ in range(MAX_JOINT_STEPS if len(fleets) > 1 else 0):
            for sizes in candidates:
                self._add(sizes)
            search()
            best = min(candidates, key=self._gain_left)
            if self._gain_left(best) < SMALL_GAIN:
                break
            candidates = [tuple(size + (g == f) for g, size in enumerate(best)) for f in fleets]

    def shrink(self, search_on: Callable[[list[Case], int], None], noise: float) -> None:
        """Give the sizes just below the smallest a longer search, unless they are far too small.

        A short search overrates the need, since it plans best where vehicles are unlimited.
        """
        doubt = SMALL_GAIN + 2 * noise / (abs(self._cases[self._unlimited].best.value) or math.inf)
        searched: set[Sizes] = set()

        def is_open(sizes: Sizes) -> bool:
            larger = (s for s in self._cases if all(map(operator.ge, s, sizes)))
            return min(sizes) >= 1 and all(self._gain_left(s) < doubt for s in larger)

        for step in range(MAX_STEPS_DOWN if noise else 0):
            below = product(*((size - 1, size) for size in self._smallest()))
            probes = [
                s for s in below if s != self._smallest() and s not in searched and is_open(s)
            ]
            if not probes:
                return
            for sizes in probes:
                self._add(sizes)
            searched.update(probes)
            search_on([self._cases[sizes] for sizes in probes], step)

    def smallest(self) -> dict[str, int]:
        """The fewest vehicles in all that were enough, by key; empty if none were."""
        return {
            f"{name}_agvs": int(n) for name, n in zip(self.names, self._smallest(), strict=False)
        }

    def _smallest(self) -> Sizes:
        enough = [s for s in self._cases if math.inf not in s and self._gain_left(s) < SMALL_GAIN]
        return min(enough, key=lambda s: (sum(s), self._gain_left(s)), default=())

    def table(self) -> pd.DataFrame:
        """Every size that was tried and has a schedule."""
        rows = [
            (*map(_setting, sizes), case.best.value, self._gain_left(sizes))
            for sizes, case in sorted(self._cases.items())
            if sizes and case.best.plan
        ]
        return pd.DataFrame(
            rows, columns=[*(f"{n}_agvs" for n in self.names), "value", "gain_left"]
        )

    def _add(self, sizes: Sizes) -> None:
        values = {fleet_key(n): _setting(s) for n, s in zip(self.names, sizes, strict=True)}
        self._cases[sizes] = self._comparison.case(
            self._comparison.baseline.scenario.changed(values)
        )
        self._comparison.link(self._cases.values())

    def _alone(self, fleet: int, size: int) -> Sizes:
        return tuple(size if f == fleet else math.inf for f in range(len(self.names)))

    def _gain_left(self, sizes: Sizes) -> float:
        return gain_left(self._cases[sizes], self._cases[self._unlimited])

    def _bracket(self, fleet: int) -> tuple[int, int | None]:
        """The largest size known to be too small, and the smallest known to be enough."""
        tried = [int(s[fleet]) for s in self._cases if s[fleet] < math.inf]
        alone = [size for size in tried if self._alone(fleet, size) in self._cases]
        enough = [n for n in alone if self._gain_left(self._alone(fleet, n)) < SMALL_GAIN]
        high = min(enough, default=None)
        return max((n for n in alone if high is None or n < high), default=0), high

    def _next_probe(self, fleet: int) -> int | None:
        low, high = self._bracket(fleet)
        if high is not None:
            return (low + high) // 2 if high - low > 1 else None
        if low >= self._max_sizes[fleet]:
            return None
        guess = self._current[fleet] if not low and self._current[fleet] < math.inf else 0
        return int(min(max(guess, low + 1 + low // 2), self._max_sizes[fleet]))


def _setting(size: float) -> int | str:
    return int(size) if size < math.inf else "unlimited"
