"""The objective of the interval model."""

from collections import defaultdict
from typing import assert_never

from ortools.sat.python.cp_model import IntVar, LinearExpr

from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.ticks import Ints
from fmssim.planning.exact.cpsat.variables import IntervalVariables


def minimize_objective(x: IntervalVariables, completions: list[IntVar]) -> IntVar:
    """Set the objective from the parts' completion times, and return its value in ticks."""
    shop, task = x.shop, x.task
    highest = task.start.value if task.start else task.horizon * len(completions)
    value = x.model.new_int_var(min(task.lower_bound, highest), highest, "")
    x.model.minimize(value)
    match shop.objective:
        case "makespan":
            for completion in completions:
                x.model.add(completion < (value + 1) * x.subticks)
            _loads_fit_the_makespan(x, value)
        case "flow-time":
            x.model.add(value >= _total_time_after(x, completions, shop.release))
        case "tardiness":
            x.model.add(value >= _total_time_after(x, completions, shop.due))
        case "late-parts" | "max-lateness":
            raise NotImplementedError(shop.objective)
        case unknown:
            assert_never(unknown)
    return value


def _total_time_after(x: IntervalVariables, completions: list[IntVar], dates: Ints) -> LinearExpr:
    """The sum of the ticks by which the parts end after their dates."""
    delays = []
    for completion, date in zip(completions, dates.tolist(), strict=True):
        if date < x.task.horizon:
            delays.append(x.model.new_int_var(0, x.task.horizon - date, ""))
            x.model.add(completion < (date + delays[-1] + 1) * x.subticks)
    return LinearExpr.sum(delays)


def _loads_fit_the_makespan(x: IntervalVariables, makespan: IntVar) -> None:
    """Redundant constraints, which give the linear relaxation a good bound."""
    shop = x.shop
    loads: dict[int, list[LinearExpr]] = defaultdict(list)
    for operation in x.operations:
        for option, literal in operation.options.items():
            for resource in shop.option_needs.of(option):
                loads[resource].append(shop.option_time.item(option) * literal)
    for kind in ResourceKind:
        for resource, terms in x.of_kind(loads, kind).items():
            if (units := shop.resources[resource].units) is not None:
                x.model.add(LinearExpr.sum(terms) <= makespan * units)
