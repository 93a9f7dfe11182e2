"""One run of a benchmark: plan, simulate, verify, and compare the result with the bounds."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from fmssim.analysis import totals, verify
from fmssim.experiments.benchmark.instances import Instance
from fmssim.experiments.benchmark.table import REFUSED
from fmssim.experiments.trial import raise_on_ctrl_c
from fmssim.model.errors import InputError, NoScheduleError
from fmssim.model.plan import Plan, Search
from fmssim.model.scenario.objectives import gap
from fmssim.model.schedule import Schedule
from fmssim.planning.solve import solve
from fmssim.simulation import simulate


class Run(NamedTuple):
    instance: Instance
    seed: int


class MeasuredRun(NamedTuple):
    """A row of the table; for a record, also the plan and the schedule that show it.

    `improvements` has the time and the value of each new best plan.
    """

    row: dict[str, Any]
    evidence: tuple[Plan, Schedule] | None = None
    improvements: tuple[tuple[float, float], ...] = ()


def measure(run: Run, options: Mapping[str, Any], stop_at_lower: bool = False) -> MeasuredRun:
    """Solve with these options. A run that gives no schedule is a row with its reason."""
    instance, scenario = run.instance, run.instance.scenario
    if stop_at_lower:
        options = {**options, "target": instance.lower}
    try:
        plan = solve(scenario, seed=run.seed, progress=raise_on_ctrl_c, **options)
        search = plan.search
        if search is None or search.interrupted:
            raise KeyboardInterrupt  # an interrupted run must not be recorded
        schedule = simulate(scenario, plan, seed=run.seed)
    except InputError as error:
        return failure(run, REFUSED, str(error))
    except NoScheduleError as error:
        return failure(run, "none exists" if error.proved else "none found", str(error))
    value = totals(scenario, schedule)["value"]
    violations = [str(violation) for violation in verify(scenario, schedule)]
    faults = [*violations[:1], *_contradictions(instance, search, value)]
    record = not faults and instance.upper is not None and value < instance.upper
    optimal = value in (search.lower_bound, instance.lower)
    status = "fault" if faults else "record" if record else "optimal" if optimal else "feasible"
    row = {
        "makespan": schedule.makespan,
        "value": value,
        "gap": gap(value, instance.upper),
        "lower_bound": search.lower_bound,
        "status": status,
        "verified": not violations,
        "seconds": round(search.seconds, 4),
        "seconds_to_best": round(_seconds_to_best(search), 4),
        "iterations": search.iterations,
        "reason": "; ".join(faults),
    }
    evidence = (plan, schedule) if record else None
    return MeasuredRun(_identifying_columns(run) | row, evidence, tuple(_improvements(search)))


def failure(run: Run, status: str, reason: str) -> MeasuredRun:
    return MeasuredRun(
        _identifying_columns(run) | {"status": status, "verified": False, "reason": reason}
    )


def _improvements(search: Search) -> Iterator[tuple[float, float]]:
    best = math.inf
    for point in search.history:
        if point.best < best:
            best = point.best
            yield round(point.seconds, 4), best


def _seconds_to_best(search: Search) -> float:
    best_points = (point for point in search.history if point.best <= search.value)
    return next((point.seconds for point in best_points), search.seconds)


def _identifying_columns(run: Run) -> dict[str, Any]:
    name, _, lower, upper = run.instance
    return {"instance": name, "seed": run.seed, "lower": lower, "upper": upper}


def _contradictions(instance: Instance, search: Search, value: float) -> Iterator[str]:
    if instance.scenario.is_stochastic:
        return
    if instance.lower is not None and value < instance.lower:
        yield f"the value {value} is below the proved lower bound {instance.lower}"
    reached = value if instance.upper is None else min(value, instance.upper)
    if search.lower_bound > reached:
        yield f"the planner's bound {search.lower_bound} is above a known value, {reached}"
