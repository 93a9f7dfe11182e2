"""The memetic solver: a small population, and a local search on every offspring."""

from fmssim.planning.search.evolution import search

__all__ = ["search"]
