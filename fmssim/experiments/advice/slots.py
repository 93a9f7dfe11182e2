"""Find the smallest magazine size for which more slots give little improvement."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
import pandas as pd

from fmssim.experiments.advice.comparison import Case, Comparison, gain_left
from fmssim.experiments.advice.result import SMALL_GAIN
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.keys import join_key
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import UNLIMITED_SLOTS

PROBES = 2  # typically; used only to estimate the time
PRECISION = 20  # bisection ends once the size is known to within one slot, or 1 / PRECISION of it


def slots_matter(scenario: Scenario) -> bool:
    """Whether the cell has magazines, or has kits whose changes a magazine would save."""
    features = scenario.features
    return Feature.MAGAZINES in features or {Feature.KITS, Feature.TOOL_CHANGES} <= features


def same_slots(scenario: Scenario, slots: int | str | None) -> dict[str, int | str | None]:
    """The values that give every machine these slots."""
    own = [
        name for name, machine in scenario.settings.machines.items() if machine.slots is not None
    ]
    return {join_key(["machines", name, "slots"]): None for name in own} | {"tooling.slots": slots}


def fewest_slots(shop: Shop) -> int:
    """With fewer slots, some operation has no kit that fits."""
    size = np.array([*(len(kit.tools) for kit in shop.kits), 0])[shop.option_kit]
    return int(np.minimum.reduceat(size, shop.option_start[:-1]).max())


class SlotSizing:
    """Gives all machines the same number of slots, and bisects that number."""

    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        shop = comparison.baseline.scenario.shop
        self.fewest = fewest_slots(shop)
        # With a slot for every copy that a machine can receive, no tool is ever unloaded.
        self._most = int(np.where(shop.tooling.unlimited, 1, shop.copies).sum())
        self._cases: dict[float, Case] = {}
        given = [n for n in shop.tooling.slots.tolist() if self.fewest <= n < UNLIMITED_SLOTS]
        for slots in (math.inf, self.fewest, max(given, default=self.fewest)):
            self._add(slots)

    def run(self, search: Callable[[], None]) -> None:
        while (slots := self._next_probe()) is not None:
            self._add(slots)
            search()

    def smallest(self) -> int | None:
        """The fewest slots that were enough, if any were."""
        enough = (n for n in self._cases if n < math.inf and self._gain_left(n) < SMALL_GAIN)
        return min(map(int, enough), default=None)

    def table(self) -> pd.DataFrame:
        """Every size that was tried and has a schedule."""
        rows = [
            (_setting(slots), case.best.value, self._gain_left(slots))
            for slots, case in sorted(self._cases.items())
            if case.best.plan
        ]
        return pd.DataFrame(rows, columns=["slots", "value", "gain_left"])

    def _add(self, slots: float) -> None:
        scenario = self._comparison.baseline.scenario
        self._cases[slots] = self._comparison.case(
            scenario.changed(same_slots(scenario, _setting(slots)))
        )
        for neighbours in pairwise(case for _, case in sorted(self._cases.items())):
            self._comparison.link(neighbours)

    def _gain_left(self, slots: float) -> float:
        return gain_left(self._cases[slots], self._cases[math.inf])

    def _next_probe(self) -> int | None:
        high = self.smallest()
        low = max(
            (int(n) for n in self._cases if n < (math.inf if high is None else high)), default=None
        )
        if low is None:
            return None
        if high is None:
            return min(2 * low + (low == 0), self._most) if low < self._most else None
        return (low + high) // 2 if high - low > max(high // PRECISION, 1) else None


def _setting(slots: float) -> int | str:
    return int(slots) if slots < math.inf else "unlimited"
