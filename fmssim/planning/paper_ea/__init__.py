"""The evolutionary algorithm of Jahromi, Tavakkoli-Moghaddam, Makui and Saghaei (2016)."""

from fmssim.planning.paper_ea.evolution import search

__all__ = ["search"]
