"""Solvers and lower bounds, behind one `solve`."""

from fmssim.planning.request import Progress, Request, Solver
from fmssim.planning.solve import SOLVERS, lower_bound, planned_makespan, solve

__all__ = ["SOLVERS", "Progress", "Request", "Solver", "lower_bound", "planned_makespan", "solve"]
