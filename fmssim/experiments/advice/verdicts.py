"""The tables of `advise`, in which every difference has a verdict."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import pandas as pd

from fmssim.experiments.advice.comparison import Case, clearly_better, noise_between
from fmssim.experiments.advice.ranking import LEAST_PRICE
from fmssim.experiments.advice.supplies import Supply
from fmssim.experiments.paired import Batches

DECIMALS = 7  # finer than any tick; rounding drops the float noise of a subtraction


@dataclass(frozen=True)
class VerdictTables:
    """`samples` has the replications of the cases' best plans if the scenario is stochastic."""

    baseline: Case
    noise: float
    samples: Mapping[Case, Batches]

    def assumptions(self, steps: Sequence[tuple[str, Case]], mean_makespan: float) -> pd.DataFrame:
        """The extra cost of each step. A stochastic scenario adds the row "chance"."""
        steps = [(name, case) for name, case in steps if case.best.plan]
        name, ideal = steps[0]
        rows: list[tuple[Any, ...]] = [(name, ideal.best.makespan, ideal.best.value, None, None)]
        for (_, before), (name, case) in pairwise(steps):
            cost = round(case.best.value - before.best.value, DECIMALS)
            better, worse = (before, case) if cost > 0 else (case, before)
            clear = "cost" if cost > 0 else "gain"
            verdict = clear if clearly_better(better, worse, self.noise) else "no clear cost"
            rows.append((name, case.best.makespan, case.best.value, cost, verdict))
        if sample := self.samples.get(self.baseline):
            value = self.baseline.best.value
            cost, low, high = sample.minus(Batches(value, [value] * len(sample.batches)))
            verdict = "cost" if low > 0 else "gain" if high < 0 else "no clear cost"
            rows.append(("chance", mean_makespan, sample.mean, cost, verdict))
        return pd.DataFrame(rows, columns=["step", "makespan", "value", "cost", "verdict"])

    def additions(
        self, cases: Mapping[Supply, Case], prices: Mapping[Supply, float] | None = None
    ) -> pd.DataFrame:
        """One more of each, the clear gains first. Those with `prices` come before the others."""
        ranked, prices = [], prices or {}
        for supply, case in cases.items():
            row = self._row(supply, +1, case, "gain")
            row["verdict"] = row["verdict"] or self._addition_verdict(case, row)
            price, gain = prices.get(supply), row["gain"] or 0
            row |= {
                "price": price,
                "gain_per_price": gain / price if price and case.best.plan else None,
            }
            score = gain / max(prices.get(supply, 1), LEAST_PRICE)
            ranked.append(((price is None, row["verdict"] != "gain", -score, price), row))
        rows = [row for _, row in sorted(ranked, key=lambda pair: pair[0])]
        return self._frame(rows, "gain", ("price", "gain_per_price") if prices else ())

    def removals(self, cases: Mapping[Supply, Case]) -> pd.DataFrame:
        """One fewer of each, the cheapest first."""
        rows = []
        for supply, case in cases.items():
            row = self._row(supply, -1, case, "cost")
            rows.append(row | {"verdict": row["verdict"] or self._removal_verdict(case, row)})
        rows.sort(key=lambda row: (row["cost"] is None, row["cost"] or 0))
        return self._frame(rows, "cost")

    def _addition_verdict(self, case: Case, row: Mapping[str, Any]) -> str:
        """A gain must hold at nominal times and, if there are replications, in those too."""
        holds = row.get("chance_low", math.inf) > 0
        clear = holds and clearly_better(case, self.baseline, self.noise)
        return "gain" if clear else "no clear gain"

    def _removal_verdict(self, case: Case, row: Mapping[str, Any]) -> str:
        """A loss at nominal times counts as a cost, and so does one in the replications."""
        if row.get("chance_low", 0) > 0 or clearly_better(self.baseline, case, self.noise):
            return "cost"
        return "no cost" if max(row["cost"], row.get("chance_cost", 0)) <= 0 else "no clear cost"

    def _row(self, supply: Supply, step: int, case: Case, effect: str) -> dict[str, Any]:
        row: dict[str, Any] = {
            "change": supply.describe_change(step),
            "set": " ".join(f"{key}={units}" for key, units in supply.values(step).items()),
        }
        if case.best.plan is None:
            return row | {effect: None, "verdict": "no schedule"}
        more, fewer = (case, self.baseline) if step > 0 else (self.baseline, case)
        difference = round(fewer.best.value - more.best.value, DECIMALS)
        size = abs(self.baseline.best.value)
        row |= {
            "value": case.best.value,
            effect: difference,
            "share": difference / size if size else None,
            "noise": round(noise_between(case, self.baseline, self.noise), DECIMALS),
            "verdict": None,
        }
        if self.samples:
            paired = self.samples[fewer].minus(self.samples[more])
            row |= zip(_paired_columns(effect), paired, strict=True)
        return row

    def _frame(
        self, rows: list[dict[str, Any]], effect: str, more: Sequence[str] = ()
    ) -> pd.DataFrame:
        paired = _paired_columns(effect) if self.samples else ()
        columns = ["change", "set", "value", effect, "share", "noise", *paired, *more, "verdict"]
        return pd.DataFrame(rows, columns=columns)


def _paired_columns(effect: str) -> tuple[str, ...]:
    return f"chance_{effect}", "chance_low", "chance_high"
