"""A scenario: its routing and settings as given, and the shop that they expand to."""

from fmssim.model.scenario.scenario import Scenario

__all__ = ["Scenario"]
