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
    if result.replanning:
        remark += ", given the work already started"
    if result.status == "optimal":
        return Headline(LABEL, "proven optimal", remark, "good")
    return Headline(LABEL, f"at most {_excess(result)}", remark, suffix="above the optimum")


def _excess(result: Result) -> str:
    """Rounded up, so that "at most" stays true. A percentage needs a positive bound nearby."""
    value, bound = result.value, result.lower_bound
    if result.objective in PERCENT_OBJECTIVES and value < 2 * bound:
        return percent(_rounded_up(value / bound - 1, 3))
    return duration(_rounded_up(value - bound, 2), result.scenario.value_unit)


def _rounded_up(value: float, decimals: int) -> float:
    """A positive value is never 0, and an error in a float's last digits is not rounded up."""
    scale: int = 10**decimals
    return max(math.ceil(round(value * scale, 6)), 1) / scale
