"""Solvers and lower bounds, behind one `solve`."""

from fmssim.planning.given_plans import (
    full_plan,
    nearest_plan,
    planned_values,
    repaired_plan,
    usable_option_each,
)
from fmssim.planning.request import Progress, Request, Solver
from fmssim.planning.solve import SOLVERS, lower_bound, planned_makespan, solve

__all__ = [
    "SOLVERS",
    "Progress",
    "Request",
    "Solver",
    "full_plan",
    "lower_bound",
    "nearest_plan",
    "planned_makespan",
    "planned_values",
    "repaired_plan",
    "solve",
    "usable_option_each",
]
