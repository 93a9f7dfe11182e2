"""The cases that add one unit of a resource, and the conclusions drawn from them."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from fmssim.experiments.advice.candidates import Candidates
from fmssim.experiments.advice.comparison import Case, Comparison
from fmssim.experiments.advice.purchases import price_of
from fmssim.experiments.advice.ranking import Ranking
from fmssim.experiments.advice.result import ToolTrials
from fmssim.experiments.advice.supplies import EVERY_MACHINE, Supply
from fmssim.experiments.advice.tool_shortlist import limited_tools
from fmssim.experiments.advice.verdicts import VerdictTables
from fmssim.model.errors import InputError


def variants(comparison: Comparison, supplies: Iterable[Supply], step: int) -> dict[Supply, Case]:
    """The case with `step` more of each supply.

    In a large cell, a short search seldom finds work for a unit that starts idle. The search may
    therefore also start from a plan that leaves the units of that resource unassigned.
    """
    cases = {}
    for supply in supplies:
        values = supply.values(step)
        # A variant may exceed a size limit, or not have a machine that a setting names.
        with suppress(InputError):
            cases[supply] = comparison.case(comparison.baseline.scenario.changed(values), values)
    return cases


class Additions:
    """The additions to test. With `only_priced`, only those that have a price are tested."""

    def __init__(self, comparison: Comparison, candidates: Candidates, only_priced: bool) -> None:
        self._baseline, self._cell = comparison.baseline, comparison.baseline.scenario
        self._shortlist = None if only_priced else candidates.shortlist
        priced = {
            s: price for s in candidates.more if (price := price_of(self._cell, s)) is not None
        }
        priced = priced if candidates.purchases else {}
        self.cases = variants(comparison, priced if only_priced else candidates.more, +1)
        self.prices = {supply: priced[supply] for supply in self.cases if supply in priced}
        every_tool = [] if only_priced else candidates.every_tool
        self.every_tool = variants(comparison, every_tool, +1)
        for ceiling in self.every_tool.values():
            tools = (case for supply, case in self.cases.items() if supply.kind == "tool")
            ceiling.linked += [case for case in tools if case is not ceiling]
        idle = {p.supply for p in candidates.purchases if p.machines_without(self._cell.shop) <= 0}
        self._competing = {
            s: self.prices.get(s, 1) for s in self.prices or self.cases if s not in idle
        }
        self._by_change = {supply.describe_change(+1): supply for supply in self.cases}

    def ranking(self, noise: float) -> Ranking:
        return Ranking(self._baseline, self.cases, self._competing, noise)

    def first_choices(self, table: pd.DataFrame, noise: float) -> tuple[str, ...]:
        """The first change if its gain is clear, and all that cannot be told apart from it."""
        ranking = self.ranking(noise)
        rows = {self._by_change[row["change"]]: row for row in table.to_dict("records")}
        ranked = [s for s in rows if s in ranking.prices and self.cases[s].best.plan]
        if not ranked or rows[ranked[0]]["verdict"] != "gain":
            return ()
        first = ranked[0]

        def is_behind(supply: Supply) -> bool:
            """In a stochastic scenario, the replications must confirm the difference."""
            agreed = "chance_gain" not in table or (
                rows[supply]["chance_gain"] / ranking.price(supply)
                < rows[first]["chance_low"] / ranking.price(first)
            )
            return agreed and ranking.is_ahead(first, supply)

        return tuple(rows[s]["change"] for s in ranked if s == first or not is_behind(s))

    def tool_trials(self, tables: VerdictTables, fewer: Mapping[Supply, Any]) -> ToolTrials | None:
        if not self._shortlist:
            return None
        more, removed = ([s for s in own if s.kind == "tool"] for own in (self.cases, fewer))
        of_all = next(iter(tables.additions(self.every_tool).to_dict("records")), {})
        return ToolTrials(
            tools=len(limited_tools(self._cell)),
            alone=sum(not supply.others for supply in more),
            sets=sum(bool(supply.others) for supply in more),
            gain_of_all=of_all.get("gain"),
            verdict_of_all=of_all.get("verdict"),
            spare=len(self._shortlist.spare()),
            removed=sum(1 + len(supply.others) for supply in removed),
        )

    def tested(self, table: pd.DataFrame) -> dict[tuple[str, str], str]:
        """The best addition that tests each resource, by its kind and name on a critical path."""
        shop = self._cell.shop
        tested: dict[tuple[str, str], str] = {}
        for change in table.sort_values("verdict", kind="stable")["change"]:
            for supply in (self._by_change[change], *self._by_change[change].others):
                everywhere = (supply.kind, supply.name) == ("place", EVERY_MACHINE)
                for name in shop.machine_groups if everywhere else [supply.name]:
                    tested.setdefault((supply.kind, name), change)
        return tested | {
            (kind, machine): tested[kind, group]
            for machine, group in zip(shop.machines, shop.machine_groups, strict=True)
            for kind in ("machine", "place")
            if (kind, group) in tested
        }
