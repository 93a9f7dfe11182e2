"""A value of the objective that no schedule can beat."""

from fmssim.planning.bounds.objective import lower_bound_ticks

__all__ = ["lower_bound_ticks"]
