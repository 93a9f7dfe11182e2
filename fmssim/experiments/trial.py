"""One trial of one setting: simulate some candidate plans, and search from the best of them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from fmssim.analysis import totals
from fmssim.experiments.fixed_units import with_fixed_units
from fmssim.experiments.parallel.executor import WorkerLostError
from fmssim.experiments.plan_transfer import adapted
from fmssim.model import limits
from fmssim.model.errors import FmssimError, InputError, NoScheduleError
from fmssim.model.plan import Assignment, Plan
from fmssim.model.plan.precedence import CircularPlanError
from fmssim.model.plan.steps import TRIP_COLUMNS
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import Feature
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number
from fmssim.planning import solve
from fmssim.planning.request import Progress, Solver
from fmssim.simulation import simulate

STOCHASTIC_SECTIONS = (*Feature.VARIATION.keys, *Feature.BREAKDOWNS.keys)
FAILED = "failed"


def raise_on_ctrl_c(progress: Progress) -> None:
    """An experiment has no use for an interrupted search, so it does not wait for compiling."""
    if progress.stage == "stopping":
        raise KeyboardInterrupt


@dataclass(frozen=True)
class Budget:
    """A solver and what it may spend on one core. At least one of the limits is set."""

    time_limit: float | None
    iterations: int | None
    solver: str | Solver = "memetic"
    parameters: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, time_limit: float | None, iterations: int | None, default_seconds: float) -> Self:
        if time_limit is not None and not 0 < time_limit < math.inf:
            raise InputError(
                f"time_limit: {time_limit!r} is not allowed; give a positive number of seconds"
            )
        check_counts(iterations=iterations)
        return cls(time_limit or (default_seconds if iterations is None else None), iterations)

    def halves(self) -> tuple[Self, Self]:
        half = replace(self, time_limit=self.time_limit and self.time_limit / 2)
        if self.iterations is None:
            return half, half
        second = self.iterations // 2
        return replace(half, iterations=self.iterations - second), replace(half, iterations=second)

    def search(self, scenario: Scenario, seed: int, start: Plan | None = None) -> Plan:
        plan = solve(
            scenario, seed=seed, workers=1, start=start, progress=raise_on_ctrl_c, **vars(self)
        )
        if plan.search and plan.search.interrupted:
            raise KeyboardInterrupt  # an interrupted search must not count as finished
        return plan


@dataclass(frozen=True)
class Outcome:
    """The best plan for a setting with its simulated results, or why there is no plan."""

    plan: Plan | None = None
    value: Number = 0
    makespan: Number = 0
    lower_bound: Number | None = None  # until a search gives one
    iterations: int = 0
    status: str = ""
    reason: str = ""

    @classmethod
    def of_error(cls, error: Exception) -> Self:
        if isinstance(error, NoScheduleError):
            return cls(status="none exists" if error.proved else "none found", reason=str(error))
        cause = "" if isinstance(error, FmssimError) else f"{type(error).__name__}: "
        return cls(status=FAILED, reason=f"{cause}{error}")

    @property
    def rank(self) -> tuple[bool, Number, Number]:
        """Lower is better: any plan before none, then by value, then by makespan."""
        return self.plan is None, self.value, self.makespan

    def to_data(self) -> dict[str, Any]:
        return vars(self) | {"plan": self.plan and self.plan.assignments}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        # JSON has turned each row's copies into a list.
        rows: list[list[Any]] = [
            [tuple(v) if isinstance(v, list) else v for v in row] for row in data["plan"] or ()
        ]
        plan = data["plan"] and Plan(tuple(Assignment(*row) for row in rows))
        return cls(**{**data, "plan": plan})


@dataclass(frozen=True)
class Trial:
    """`incumbent` is the setting's best outcome so far. Without a budget there is no search."""

    scenario: Scenario
    seed: int
    incumbent: Outcome = Outcome()
    candidates: tuple[Plan, ...] = ()
    budget: Budget | None = None
    fix_units: bool = True  # needed if the outcome's plan is passed to other settings

    def run(self) -> Outcome:
        """Never worse than `incumbent`, nor than any candidate that can run in the scenario.

        A candidate that cannot run here, such as one that would deadlock, is passed over.
        A search that fails is reported as such: a candidate in its place would hide the error.
        """
        best = self.incumbent
        if best.status == FAILED:
            return best
        best = self._best_of(best, self.candidates)
        if self.budget is None or self._is_optimal(best):
            return best
        best = best if best.plan else self.incumbent  # a candidate may fail in a valid setting
        try:
            plan = self.budget.search(self.scenario, self.seed, best.plan)
        except Exception as error:
            found_none = isinstance(error, NoScheduleError)
            return best if best.plan and found_none else Outcome.of_error(error)
        assert plan.search
        bounds = best.lower_bound, plan.search.lower_bound
        return replace(
            self._best_of(best, [plan]),
            lower_bound=max(bound for bound in bounds if bound is not None),
            iterations=best.iterations + plan.search.iterations,
        )

    def lost(self) -> Outcome:
        """The outcome if the trial kills its workers."""
        return self.incumbent if self.incumbent.plan else Outcome.of_error(WorkerLostError())

    def _is_optimal(self, best: Outcome) -> bool:
        """Under any other objective, a search at the bound may still shorten the makespan."""
        by_makespan = self.scenario.settings.objective == "makespan"
        return bool(by_makespan and best.plan and best.value == best.lower_bound)

    def _best_of(self, best: Outcome, plans: Iterable[Plan]) -> Outcome:
        """Each plan is simulated once at most, and none that is `best` already."""
        seen, winner = {best.plan}, None
        for given in plans:
            plan = adapted(self.scenario, given)
            if plan in seen or self._is_optimal(best):
                continue
            seen.add(plan)
            try:
                plan, schedule = self._simulated(plan)
            except FmssimError as error:
                best = best if best.plan or best.status else Outcome.of_error(error)
                continue
            value = self._value(schedule)
            if not best.plan or (value, schedule.makespan) < (best.value, best.makespan):
                best = Outcome(plan, value, schedule.makespan, best.lower_bound, best.iterations)
                winner = plan, schedule
        if winner and self.fix_units and Feature.CONTROL not in self.scenario.features:
            return self._with_fixed_units(best, *winner)
        return best

    def _with_fixed_units(self, best: Outcome, plan: Plan, schedule: Schedule) -> Outcome:
        fixed = with_fixed_units(self.scenario, plan, schedule)
        if self.scenario.shop.places and fixed != plan:
            # A part that has a place of its own no longer waits for its turn, and may be earlier.
            schedule = simulate(self.scenario, fixed)
            best = replace(best, value=self._value(schedule), makespan=schedule.makespan)
        return replace(best, plan=fixed)

    def _value(self, schedule: Schedule) -> Number:
        if self.scenario.settings.objective == "makespan":
            return schedule.makespan
        return totals(self.scenario, schedule)["value"]

    def _simulated(self, plan: Plan) -> tuple[Plan, Schedule]:
        """A trip sequence made for other copies may be cyclic here, and is then left unassigned."""
        try:
            return plan, simulate(self.scenario, plan)
        except CircularPlanError:
            if not self.fix_units:  # the user's own plan, whose error must be reported
                raise
        plan = plan.opened(*TRIP_COLUMNS.values())
        return plan, simulate(self.scenario, plan)


def check_counts(**counts: int | None) -> None:
    """Reject a bad seed or count before any work starts, rather than once for every trial."""
    for name, count in counts.items():
        limits.check_count(name, count, {"seeds": 1, "replications": 2}.get(name, 0))
    limits.check_limit(counts.get("replications") or 0, limits.REPLICATIONS, "replications")


def nominal(scenario: Scenario) -> Scenario:
    """The scenario without variation and breakdowns, in which plans are made and chosen."""
    return scenario.changed({section: {} for section in STOCHASTIC_SECTIONS})
