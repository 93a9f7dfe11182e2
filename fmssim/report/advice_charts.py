"""The public import path of the charts of advice."""

from fmssim.report.charts.advice import plot_additions, plot_assumptions, plot_fleets, plot_slots
from fmssim.report.charts.advice_baskets import plot_baskets

__all__ = ["plot_additions", "plot_assumptions", "plot_baskets", "plot_fleets", "plot_slots"]
