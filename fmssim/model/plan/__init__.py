"""A plan: its rows as given, and the order of steps that they stand for."""

from fmssim.model.plan.plan import (
    OPTIONAL_COLUMNS,
    REQUIRED_COLUMNS,
    Assignment,
    Generation,
    Plan,
    Search,
)

__all__ = ["OPTIONAL_COLUMNS", "REQUIRED_COLUMNS", "Assignment", "Generation", "Plan", "Search"]
