"""The public import path of the chart of a sweep."""

from fmssim.report.charts.sweep import plot_sweep

__all__ = ["plot_sweep"]
