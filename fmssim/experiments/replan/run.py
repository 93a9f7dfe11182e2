"""Re-plan: keep the started work, and plan the remaining work with few changes."""

import datetime
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from fmssim import analysis, planning
from fmssim.experiments.replan.arguments import RecordSource, record_of, replanning_time
from fmssim.experiments.replan.comparison import compare
from fmssim.experiments.replan.joining import in_ticks, whole_plan, whole_schedule
from fmssim.experiments.replan.naming import renamed, with_withdrawn_parts
from fmssim.experiments.replan.old_plan import OldPlan, kept_plan, old_rows
from fmssim.experiments.replan.values import WholeValues
from fmssim.experiments.result import Result
from fmssim.experiments.run import ProgressCallback, best_of, search_of, search_seeds
from fmssim.model.errors import InputError, NoScheduleError
from fmssim.model.plan import Plan, Search
from fmssim.model.record import UNDER_WAY, Record
from fmssim.model.remainder.shop import remainder, without_opening_stops
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number
from fmssim.planning.request import Progress
from fmssim.simulation import VehicleRule, simulate, windows_from_now

SOLVERS = ("memetic", "rule")


class Candidate(NamedTuple):
    """A whole plan and its schedule. `planned` is the value and the makespan by nominal times."""

    plan: Plan
    schedule: Schedule
    value: Number
    planned: tuple[Number, Number] | None

    @property
    def rank(self) -> tuple[Number, Number]:
        return self.value, self.schedule.makespan


def replan(
    scenario: Scenario,
    record: RecordSource,
    at: float | datetime.date | str,
    *,
    solver: str = "memetic",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    seeds: int = 1,
    parameters: Mapping[str, Any] | None = None,
    vehicle_rule: VehicleRule | None = None,
    workers: int | None = None,
    progress: ProgressCallback | None = None,
) -> Result:
    """Keep the work that started before a given time, and plan the remaining work.

    Args:
        scenario: The cell and all its work, including any new orders or downtime.
        record: What has happened: a `Result`, a `Schedule`, or a file with either.
        at: The re-planning time. It may be a date if the scenario has a `start`.
        solver: `"memetic"` or `"rule"`.
        time_limit: Seconds for the search. The default is 10 unless `iterations` is given.
        iterations: The iteration limit. Without a time limit, the result is reproducible.
        seed: The seed of the random numbers.
        seeds: The number of searches, with seeds counted up from `seed`. Each gets the full time or
            iteration limit, and the best plan is kept.
        parameters: Parameters of the solver, such as `{"rule": "EDD"}` for the solver `"rule"`.
        vehicle_rule: A vehicle dispatching rule for both fleets, in place of `control.vehicles`. It
            is called as `rule(calls, vehicles, now)` and returns one call and one vehicle.
        workers: The number of cores to use. The default is all of them.
        progress: Called with an object that has the `stage`, the `fraction` done and the `best`
            objective value so far.

    Returns:
        A result with one schedule for both past and remaining work. Its `replanning` says what
        changed.

    Raises:
        InputError: If an argument is invalid, or the record does not fit the scenario.
        NoScheduleError: If the remaining work cannot be scheduled.
    """
    if solver not in SOLVERS:
        raise InputError(
            f"solver: {solver} does not support re-planning; use {' or '.join(SOLVERS)}"
        )
    now, record = replanning_time(scenario, at), renamed(scenario, record_of(scenario, record))
    scenario = with_withdrawn_parts(scenario, record, now)
    history = analysis.history(scenario, record, now)
    old, left = _old_schedule(scenario, record, history), remainder(scenario, history)
    kept: Candidate | None
    if left is None:
        best = old or _nothing_left(scenario, history)
        kept, search, bound = None, None, best.value
    else:
        rest = _RemainingWork(scenario, history, left, seed, vehicle_rule)
        old_plan = kept_plan(left, old_rows(record))
        budget = {"time_limit": time_limit, "iterations": iterations, "workers": workers}
        plan, search = rest.search(
            old_plan, seeds, progress, solver=solver, parameters=parameters, **budget
        )
        kept, bound = rest.old_plan_kept(old_plan), search.lower_bound
        best = _best(scenario, old, kept, rest.candidate(plan))
    if search and best.planned:
        search = replace(search, value=best.planned[0], makespan=best.planned[1])
    kept = old or kept
    return Result(
        scenario,
        replace(best.plan, search=search, warnings=record.schedule.warnings),
        best.schedule,
        tuple(analysis.verify(scenario, best.schedule)),
        seed,
        best.planned[1] if best.planned else None,
        bound,
        replanning=compare(scenario, record, history, best.schedule, kept.value if kept else None),
    )


class _RemainingWork:
    """Plans the shop that is `left`, and joins the results with the started work."""

    def __init__(
        self,
        whole: Scenario,
        history: Schedule,
        left: Scenario,
        seed: int,
        rule: VehicleRule | None,
    ) -> None:
        self._whole, self._history, self._left = whole, history, left
        self._seed, self._rule = seed, rule
        self._values = WholeValues(whole.shop, left.shop, history)

    def search(
        self, old: OldPlan | None, seeds: int, progress: ProgressCallback | None, **options: Any
    ) -> tuple[Plan, Search]:
        def show(now: Progress) -> None:
            assert progress
            progress(now if now.best is None else now._replace(best=self._values.value(now.best)))

        left = without_opening_stops(self._left)
        start = planning.repaired_plan(left, *old) if old else None
        found = best_of(
            search_seeds(left, self._seed, seeds, progress and show, start=start, **options)
        )
        plan = planning.nearest_plan(left, found, old.plan, old.is_old) if old else found
        return plan, self._values.search(search_of(found))

    def candidate(self, plan: Plan) -> Candidate:
        rest = simulate(self._left, plan, seed=self._seed, vehicle_rule=self._rule)
        schedule = whole_schedule(self._history, self._left.shop, rest)
        value, makespan = planning.planned_values(self._left, plan)
        planned = self._values.value(value), self._values.makespan(makespan)
        return _candidate(self._whole, whole_plan(self._history, plan), schedule, planned)

    def old_plan_kept(self, old: OldPlan | None) -> Candidate | None:
        """The result of continuing with the old plan."""
        with suppress(NoScheduleError):
            return self.candidate(old.plan) if old else None
        return None


def _candidate(
    scenario: Scenario, plan: Plan, schedule: Schedule, planned: tuple[Number, Number] | None
) -> Candidate:
    return Candidate(plan, schedule, analysis.totals(scenario, schedule)["value"], planned)


def _best(
    scenario: Scenario, old: Candidate | None, kept: Candidate | None, new: Candidate
) -> Candidate:
    """The best candidate, the first if tied. One better replication does not justify a change."""
    if scenario.is_stochastic and kept and kept.planned and new.planned:
        if new.planned >= kept.planned:
            return old._replace(planned=kept.planned) if old else kept
        return old._replace(planned=kept.planned) if old and old.rank <= new.rank else new
    best = min(filter(None, (old, kept, new)), key=lambda candidate: candidate.rank)
    return best._replace(planned=kept.planned) if kept and best is old else best


def _old_schedule(scenario: Scenario, record: Record, history: Schedule) -> Candidate | None:
    """The record itself, if it is a complete schedule that satisfies all constraints."""
    rows = record.schedule.operation_records
    if len(rows) != len(scenario.shop.operations) or any(row.end == UNDER_WAY for row in rows):
        return None
    schedule = replace(in_ticks(record.schedule, history.resolution), now=history.now, notes=())
    ends = {row[:2]: row.end for row in schedule.operation_records}
    if any(ends.get(past[:2]) != past.end for past in history.operation_records):
        return None
    if analysis.verify(scenario, schedule):
        return None
    return _candidate(scenario, record.plan or whole_plan(schedule, None), schedule, None)


def _nothing_left(scenario: Scenario, history: Schedule) -> Candidate:
    downtime = (*(history.downtime_records or ()), *windows_from_now(scenario.shop, history))
    schedule = replace(history, downtime_records=downtime)
    return _candidate(scenario, whole_plan(history, None), schedule, None)
