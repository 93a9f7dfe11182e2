"""The public import path of the Gantt chart."""

from fmssim.report.charts.gantt import plot_gantt

__all__ = ["plot_gantt"]
