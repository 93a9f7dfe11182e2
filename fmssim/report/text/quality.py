"""What the lower bound proves about a result: that it is optimal, or how far from it at most."""

import math

from fmssim.experiments.result import Result
from fmssim.report.text.wording import Headline, duration, percent

LABEL = "Solution quality"
PERCENT_OBJECTIVES = ("makespan", "flow-time", "tardiness")  # not a count, and never negative


def quality(result: Result) -> Headline:
    """The distance from the optimum, or only the lower bound if it proves nothing here."""
    bound = duration(result.lower_bound, result.scenario.value_unit)
    if result.scenario.is_stochastic:
        return Headline("Lower bound", bound, "for nominal times without breakdowns")
    if not result.verified or result.value < result.lower_bound:
        return Headline("Lower bound", bound, "for schedules that satisfy all constraints")
    remark = f"lower bound {bound}"
    if result.objective != "makespan":
        remark = f"for the {result.scenario.objective_label}; {remark}"
    if result.replanning:
        remark += ", given the work already started"
    if result.status == "optimal":
        return Headline(LABEL, "proven optimal", remark, "good")
    most = excess(result.value, result.lower_bound, result.objective, result.scenario.value_unit)
    return Headline(LABEL, f"at most {most}", remark, suffix="above the optimum")


def excess(value: float, bound: float, objective: str, unit: str) -> str:
    """How far a value is above its lower bound, rounded up so that "at most" stays true.

    It is a percentage if that is below 100%, which also means that the bound is positive.
    """
    if objective in PERCENT_OBJECTIVES and value < 2 * bound:
        return percent(_rounded_up(value / bound - 1, 3))
    return duration(_rounded_up(value - bound, 2), unit)


def _rounded_up(value: float, decimals: int) -> float:
    """A positive value is never 0, and an error in a float's last digits is not rounded up."""
    scale: int = 10**decimals
    return max(math.ceil(round(value * scale, 6)), 1) / scale
