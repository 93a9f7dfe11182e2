"""The objective of the interval model."""

from collections import defaultdict
from typing import assert_never

from ortools.sat.python.cp_model import IntVar, LinearExpr

from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.scenario.shop import NO_DUE
from fmssim.model.ticks import Ints
from fmssim.planning.exact.cpsat.variables import IntervalVariables


def minimize_objective(x: IntervalVariables, completions: list[IntVar]) -> IntVar:
    """Set the objective from the parts' completion times, and return its value.

    The model minimizes the value less the least possible one, since CP-SAT gives 0 for no bound.
    """
    shop, task = x.shop, x.task
    highest = task.start.value if task.start else task.highest_value
    lowest = min(max(task.lower_bound, shop.least_value), highest)
    value = x.model.new_int_var(lowest, highest, "")
    x.model.minimize(value - shop.least_value)
    match shop.objective:
        case "makespan":
            for completion in completions:
                x.model.add(completion < (value + 1) * x.subticks)
            _loads_fit_the_makespan(x, value)
        case "flow-time":
            x.model.add(value >= _weighted_time_after(x, completions, shop.release))
        case "tardiness":
            x.model.add(value >= _weighted_time_after(x, completions, shop.due))
        case "late-parts":
            x.model.add(value >= _weight_of_late_parts(x, completions))
        case "max-lateness":
            for completion, due in zip(completions, shop.due.tolist(), strict=True):
                if due != NO_DUE and due + lowest < task.horizon:
                    x.model.add(completion < (due + value + 1) * x.subticks)
        case unknown:
            assert_never(unknown)
    return value


def _weighted_time_after(
    x: IntervalVariables, completions: list[IntVar], dates: Ints
) -> LinearExpr:
    """The weighted sum of the ticks by which the parts end after their dates."""
    terms = []
    for completion, date, weight in zip(
        completions, dates.tolist(), x.shop.weight.tolist(), strict=True
    ):
        if weight and date < x.task.horizon:
            delay = x.model.new_int_var(0, x.task.horizon - date, "")
            x.model.add(completion < (date + delay + 1) * x.subticks)
            terms.append(weight * delay)
    return LinearExpr.sum(terms)


def _weight_of_late_parts(x: IntervalVariables, completions: list[IntVar]) -> LinearExpr:
    terms = []
    for completion, due, weight in zip(
        completions, x.shop.due.tolist(), x.shop.weight.tolist(), strict=True
    ):
        if weight and due < x.task.horizon:
            late = x.model.new_bool_var("")
            x.model.add(completion < (max(due, -1) + 1) * x.subticks).only_enforce_if(~late)
            terms.append(weight * late)
    return LinearExpr.sum(terms)


def _loads_fit_the_makespan(x: IntervalVariables, makespan: IntVar) -> None:
    """Redundant constraints, which give the linear relaxation a good bound."""
    shop = x.shop
    loads: dict[int, list[LinearExpr]] = defaultdict(list)
    for operation in x.operations:
        for option, literal in operation.options.items():
            for resource in shop.option_needs.of(option):
                loads[resource].append(shop.option_time.item(option) * literal)
            if (
                shop.operators
                and shop.operators.attendance[shop.option_machine[option]] == "always"
            ):
                loads[shop.operators.resource].append(shop.option_time.item(option) * literal)
    for kind in ResourceKind:
        for resource, terms in x.of_kind(loads, kind).items():
            if (units := shop.resources[resource].units) is not None:
                x.model.add(LinearExpr.sum(terms) <= makespan * units)
