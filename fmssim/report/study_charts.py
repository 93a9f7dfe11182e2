"""The public import path of the charts of the study."""

from fmssim.report.charts.study import plot_fitness, plot_gaps, plot_leads, plot_policies

__all__ = ["plot_fitness", "plot_gaps", "plot_leads", "plot_policies"]
