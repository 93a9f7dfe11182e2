"""The cases that advice compares, and the advice that follows from them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from fmssim import analysis
from fmssim.experiments.advice import slots
from fmssim.experiments.advice.assumptions import steps_from_ideal
from fmssim.experiments.advice.comparison import Case, Comparison, typical_noise
from fmssim.experiments.advice.fleets import PROBES_PER_FLEET, FleetSizing
from fmssim.experiments.advice.result import Advice, ToolTrials
from fmssim.experiments.advice.sentences import explain
from fmssim.experiments.advice.supplies import EVERY_MACHINE, Supply, to_add, to_remove, tool_sets
from fmssim.experiments.advice.tool_shortlist import ToolShortlist, limited_tools, needs_shortlist
from fmssim.experiments.advice.verdicts import VerdictTables
from fmssim.experiments.paired import Batches
from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.replications import replicate
from fmssim.experiments.trial import STOCHASTIC_SECTIONS, Budget
from fmssim.model.errors import InputError
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.simulation import simulate


class Cases:
    """The cases depend on the starting plans, so those must be known."""

    def __init__(self, scenario: Scenario, comparison: Comparison) -> None:
        self._scenario, self._comparison, self._baseline = scenario, comparison, comparison.baseline
        cell, starts = comparison.baseline.scenario, comparison.starts
        self._steps = [(name, comparison.case(step)) for name, step in steps_from_ideal(cell)]
        for pair in pairwise(case for _, case in self._steps):
            comparison.link(pair)
        self._shortlist, every_tool = None, []
        fewer, fullest = to_remove(cell, starts[0]), _fullest_machine(cell, starts)
        if needs_shortlist(cell):
            self._shortlist = ToolShortlist(cell, [simulate(cell, plan) for plan in starts])
            more = to_add(cell, [], fullest) + tool_sets(cell, self._shortlist.to_add())
            fewer = [supply for supply in fewer if supply.kind != "tool"]
            fewer += tool_sets(cell, self._shortlist.to_remove())
            every_tool = tool_sets(cell, filter(None, [frozenset(limited_tools(cell))]))
        else:
            more = to_add(cell, _critical_tools(cell, starts), fullest)
        self._more, self._fewer = self._variants(more, +1), self._variants(fewer, -1)
        self._every_tool = self._variants(every_tool, +1)
        for ceiling in self._every_tool.values():
            ceiling.linked += [
                c for s, c in self._more.items() if s.kind == "tool" and c is not ceiling
            ]
        self._fleets = FleetSizing(comparison)
        self._slots = slots.SlotSizing(comparison) if slots.slots_matter(cell) else None

    def _variants(self, supplies: Iterable[Supply], step: int) -> dict[Supply, Case]:
        cases = {}
        for supply in supplies:
            values = supply.values(step)
            # In a large cell, a short search seldom finds work for a copy that starts idle.
            opened = values if self._shortlist and supply.kind == "tool" else ()
            # A variant may pass a limit of size, or lack a machine that a setting names.
            with suppress(InputError):
                cases[supply] = self._comparison.case(
                    self._baseline.scenario.changed(values), opened
                )
        return cases

    @property
    def expected_cases(self) -> int:
        probes = PROBES_PER_FLEET * len(self._fleets.names) + slots.PROBES * bool(self._slots)
        return len(self._comparison) + probes

    @property
    def replicated_cases(self) -> int:
        """How many cases are replicated, if the scenario is stochastic."""
        return 1 + sum(map(len, (self._more, self._fewer, self._every_tool)))

    def find_sizes(self, search: Callable[[], None]) -> None:
        """Size the fleets and the magazines. `search` searches the cases that this adds."""
        self._fleets.run(search)
        if self._slots:
            self._slots.run(search)

    def advice(self, executor: Executor, seed: int, replications: int, budget: Budget) -> Advice:
        scenario, best, cell = self._scenario, self._baseline.best, self._baseline.scenario
        assert best.plan
        compared = [self._baseline, *self._more.values(), *self._fewer.values()]
        samples, mean_makespan = {}, float(best.makespan)
        for case in dict.fromkeys([*compared, *self._every_tool.values()]):
            if scenario.is_stochastic and case.best.plan:
                stochastic_keys = scenario.settings.model_dump(include=set(STOCHASTIC_SECTIONS))
                varying = case.scenario.changed(stochastic_keys)
                runs = replicate(
                    varying, case.best.plan, replications, seed=seed, executor=executor
                )
                samples[case] = Batches.of(runs.values)
                mean_makespan = runs.makespan.mean if case is self._baseline else mean_makespan
        tables = VerdictTables(self._baseline, typical_noise(compared), samples)
        advice = Advice(
            scenario=scenario,
            plan=best.plan,
            makespan=best.makespan,
            value=best.value,
            noise=tables.noise,
            bottleneck=analysis.bottleneck(cell, simulate(cell, best.plan)),
            assumptions=tables.assumptions(self._steps, mean_makespan),
            additions=tables.additions(self._more),
            removals=tables.removals(self._fewer),
            fleets=self._fleets.table(),
            smallest_fleets=self._fleets.smallest(),
            seed=seed,
            method=_method(budget, len(self._comparison.starts), replications if samples else 0),
            sentences={},
            tool_trials=self._tool_trials(tables),
        )
        if sizing := self._slots:
            advice = replace(
                advice,
                slots=sizing.table(),
                smallest_slots=sizing.smallest(),
                fewest_slots=sizing.fewest,
            )
        return replace(advice, sentences=explain(advice, self._tested(advice)))

    def _tool_trials(self, tables: VerdictTables) -> ToolTrials | None:
        if not self._shortlist:
            return None
        more, fewer = ([s for s in own if s.kind == "tool"] for own in (self._more, self._fewer))
        of_all = next(iter(tables.additions(self._every_tool).to_dict("records")), {})
        return ToolTrials(
            tools=len(limited_tools(self._scenario)),
            alone=sum(not supply.others for supply in more),
            sets=sum(bool(supply.others) for supply in more),
            gain_of_all=of_all.get("gain"),
            verdict_of_all=of_all.get("verdict"),
            spare=len(self._shortlist.spare()),
            removed=sum(1 + len(supply.others) for supply in fewer),
        )

    def _tested(self, advice: Advice) -> dict[tuple[str, str], str]:
        """For each kind and name on a critical path, the best of the additions that test it."""
        shop = self._scenario.shop
        by_change = {supply.describe_change(+1): supply for supply in self._more}
        tested: dict[tuple[str, str], str] = {}
        for change in advice.additions["change"]:
            for supply in (by_change[change], *by_change[change].others):
                everywhere = (supply.kind, supply.name) == ("place", EVERY_MACHINE)
                for name in shop.machine_groups if everywhere else [supply.name]:
                    tested.setdefault((supply.kind, name), change)
        return tested | {
            (kind, machine): tested[kind, group]
            for machine, group in zip(shop.machines, shop.machine_groups, strict=True)
            for kind in ("machine", "place")
            if (kind, group) in tested
        }


def _critical_tools(scenario: Scenario, plans: Iterable[Plan]) -> Iterator[str]:
    """The tools on any plan's critical path; for a total over parts, all that are waited for."""
    for plan in plans:
        schedule = simulate(scenario, plan)
        makeup = analysis.bottleneck(scenario, schedule).makeup
        yield from (share.name for share in makeup if share.kind == "tool")
        if scenario.settings.objective != "makespan":
            causes = analysis.waited_for(scenario, schedule)
            yield from (cause.name for cause in causes if cause.kind == "tool")


def _fullest_machine(scenario: Scenario, plans: Iterable[Plan]) -> str | None:
    """The routing's name of the machine whose lack of room takes most of the critical paths."""
    shop = scenario.shop
    times: dict[str, float] = defaultdict(float)
    for plan in plans if shop.places else ():
        for share in analysis.bottleneck(scenario, simulate(scenario, plan)).makeup:
            if share.kind == "place":
                times[shop.machine_groups[shop.machines.index(share.name)]] += share.time
    return max(times, key=times.__getitem__, default=None)


def _method(budget: Budget, seeds: int, replications: int) -> str:
    limits = [f"--time-limit {budget.time_limit:g}"] if budget.time_limit else []
    limits += [f"--iterations {budget.iterations}"] if budget.iterations else []
    paired = f", then {replications:,} paired replications" if replications else ""
    return f"{seeds} searches of every setting ({' '.join(limits)}){paired}"
