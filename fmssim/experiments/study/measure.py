"""The study's searches. Each plan is simulated and verified, and gives one row."""

from dataclasses import dataclass
from typing import Any

from fmssim import analysis
from fmssim.experiments.run import search_of
from fmssim.experiments.study.policies import Searches, search_dynamic, search_static
from fmssim.experiments.study.result import POLICIES, TOOL_TRAVEL
from fmssim.experiments.study.shapes import SHAPES
from fmssim.experiments.trial import Budget
from fmssim.formats import generate
from fmssim.model.errors import InputError
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.simulation import simulate

Row = dict[str, Any]


def instance(shape: str, seed: int) -> Scenario:
    """Each shape has its own seed, so that no two get the same processing times."""
    return generate(SHAPES[shape].notation, seed=100 * seed + list(SHAPES).index(shape) + 1)


@dataclass(frozen=True)
class Job:
    """One experiment on one instance. The search has a `seed`, and so has the instance.

    `balancing_seconds` limits each integer program that allocates tools or parts to machines.
    """

    experiment: str
    shape: str
    instance_seed: int
    seed: int
    budget: Budget
    balancing_seconds: float = 0

    def rows(self) -> list[Row]:
        scenario = instance(self.shape, self.instance_seed)
        rows = {"solvers": self._solver, "policies": self._policies, "travel": self._travel}
        names = {"experiment": self.experiment, "shape": self.shape, "solver": self.budget.solver}
        return [names | {"seed": self.seed} | row for row in rows[self.experiment](scenario)]

    def _solver(self, scenario: Scenario) -> list[Row]:
        if self.budget.solver != "milp":
            return [_measured(scenario, self.budget.search(scenario, self.seed))]
        start = search_of(Budget(None, 0, "rule").search(scenario, self.seed)).makespan
        try:
            row = _measured(scenario, self.budget.search(scenario, self.seed))
        except InputError as too_large:
            row = {"reason": str(too_large)}
        return [row | {"start": start}]

    def _policies(self, scenario: Scenario) -> list[Row]:
        """Each policy gets the best plan that it allows, whichever search found it."""
        static = [scenario.changed({"policy": policy}) for policy in POLICIES[:-1]]
        searches = [self._static(setting) for setting in static]
        plans = [plan for own in searches for plan in own.plans]
        searches.append(search_dynamic(scenario, self.budget, self.seed, plans))
        plans += searches[-1].plans
        return [
            _measured(setting, own.best_of(setting, plans))
            for setting, own in zip([*static, scenario], searches, strict=True)
        ]

    def _travel(self, scenario: Scenario) -> list[Row]:
        """Plan part movement, and then the dynamic policy from the longest travel time down.

        Every setting then gets the best of all plans that it allows. Tools start on their first
        machine, so that the part-movement policy needs no tool trip.
        """
        static = scenario.changed({"policy": "part-movement"})
        preloaded = {"transport.tools_preloaded": True}
        searches = [(static.changed(preloaded), self._static(static))]
        plans = list(searches[0][1].plans)
        for time in reversed(TOOL_TRAVEL):
            dynamic = scenario.changed(preloaded | {"transport.tool_travel": time})
            searches.append((dynamic, search_dynamic(dynamic, self.budget, self.seed, plans)))
            plans += searches[-1][1].plans
        return [_measured(setting, own.best_of(setting, plans)) for setting, own in searches]

    def _static(self, scenario: Scenario) -> Searches:
        return search_static(scenario, self.budget, self.seed, self.balancing_seconds)


def _measured(scenario: Scenario, plan: Plan) -> Row:
    search, schedule = search_of(plan), simulate(scenario, plan)
    machines = analysis.utilization(scenario, schedule).query("kind == 'machine'")
    return {
        "policy": scenario.settings.policy,
        "tool_travel": scenario.settings.transport.tool_travel or 0,
        "makespan": schedule.makespan,
        "lower_bound": search.lower_bound,
        "seconds": round(search.seconds, 3),
        "iterations": search.iterations,
        "machine_idle": schedule.makespan - machines["processing"].mean(),
        "part_waiting": analysis.part_statistics(scenario, schedule)["waiting"].mean(),
        "tool_moves": analysis.totals(scenario, schedule)["tool_moves"],
        "verified": not analysis.verify(scenario, schedule),
    }
