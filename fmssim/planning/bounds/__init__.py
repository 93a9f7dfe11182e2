"""A lower bound on the objective, from several relaxations."""

from fmssim.planning.bounds.objective import lower_bound_ticks

__all__ = ["lower_bound_ticks"]
