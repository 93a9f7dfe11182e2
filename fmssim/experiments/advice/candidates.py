"""Select the changes that `advise` tests, based on the first schedules."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from fmssim import analysis
from fmssim.experiments.advice.purchases import Purchase, price_of
from fmssim.experiments.advice.supplies import EVERY_MACHINE, Supply, to_add, to_remove, tool_sets
from fmssim.experiments.advice.tool_shortlist import ToolShortlist, limited_tools, needs_shortlist
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.simulation import simulate

MAX_SINGLE_MACHINES = 6  # the number of machine types that are tested without a price
MAX_PURCHASES_OF_A_KIND = 20


class Candidates:
    """The supplies to try with one `more` and one `fewer`.

    `purchases` are tested. If a kind has too many, the others are `left_out`. If only the tools on
    the `shortlist` are tested, `every_tool` has one supply that combines all tools.
    """

    def __init__(
        self, cell: Scenario, plans: Sequence[Plan], purchases: Sequence[Purchase]
    ) -> None:
        self._cell, self._schedules = cell, [simulate(cell, plan) for plan in plans]
        self._load = self._machine_loads()
        self.shortlist = ToolShortlist(cell, self._schedules) if needs_shortlist(cell) else None
        self.purchases = self._most_promising(purchases)
        self.left_out = [purchase for purchase in purchases if purchase not in self.purchases]
        self.fewer, self.every_tool = to_remove(cell, plans[0]), []
        kinds = sorted(dict.fromkeys(cell.shop.machine_groups), key=lambda name: -self._load[name])
        tools = [] if self.shortlist else self._critical_tools()
        more = to_add(cell, tools, self._fullest_machine(), kinds[:MAX_SINGLE_MACHINES])
        if self.shortlist:
            more += tool_sets(cell, self.shortlist.to_add())
            self.fewer = [supply for supply in self.fewer if supply.kind != "tool"]
            self.fewer += tool_sets(cell, self.shortlist.to_remove())
            self.every_tool = tool_sets(cell, filter(None, [frozenset(limited_tools(cell))]))
        priced = [purchase.supply for purchase in self.purchases if not purchase.twin]
        self.more = priced + [supply for supply in more if self._is_further(supply)]

    def _is_further(self, supply: Supply) -> bool:
        """Whether a supply has no price, or is a set of several purchases."""
        if price_of(self._cell, supply) is None:
            return True
        if (supply.kind, supply.name) == ("place", EVERY_MACHINE):
            return sum(purchase.supply.kind == "place" for purchase in self.purchases) > 1
        return bool(supply.others)

    def _most_promising(self, purchases: Sequence[Purchase]) -> list[Purchase]:
        by_kind = defaultdict(list)
        for purchase in purchases:
            by_kind[purchase.supply.kind].append(purchase)
        kept = set()
        for kind, own in by_kind.items():
            if own[MAX_PURCHASES_OF_A_KIND:]:
                time = self._load
                if kind == "tool":
                    time = (self.shortlist or ToolShortlist(self._cell, self._schedules)).lost
                own.sort(key=lambda p: -time[p.supply.name] / max(p.price, 1e-9))
            kept.update(own[:MAX_PURCHASES_OF_A_KIND])
        return [purchase for purchase in purchases if purchase in kept]

    def _machine_loads(self) -> dict[str, float]:
        """The time for which each machine is occupied. A type has that of its busiest machine."""
        shop = self._cell.shop
        load: dict[str, float] = defaultdict(float)
        for record in (r for schedule in self._schedules for r in schedule.operation_records):
            begins = (record.changeover_start, record.setup_start, record.start)
            load[record.machine] += record.end - min(t for t in begins if t is not None)
        for name, group in zip(shop.machines, shop.machine_groups, strict=True):
            load[group] = max(load[group], load[name])
        return load

    def _critical_tools(self) -> Iterator[str]:
        """The tools on a critical path. For other objectives, also those that cause any wait."""
        for schedule in self._schedules:
            makeup = analysis.bottleneck(self._cell, schedule).makeup
            yield from (share.name for share in makeup if share.kind == "tool")
            if self._cell.settings.objective != "makespan":
                causes = analysis.waited_for(self._cell, schedule)
                yield from (cause.name for cause in causes if cause.kind == "tool")

    def _fullest_machine(self) -> str | None:
        """The routing's name of the machine whose full buffer is longest on the critical paths."""
        shop = self._cell.shop
        times: dict[str, float] = defaultdict(float)
        for schedule in self._schedules if shop.places else ():
            for share in analysis.bottleneck(self._cell, schedule).makeup:
                if share.kind == "place":
                    times[shop.machine_groups[shop.machines.index(share.name)]] += share.time
        return max(times, key=times.__getitem__, default=None)
