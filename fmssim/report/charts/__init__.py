"""Results as matplotlib charts.

The three functions below are public under this package's name.
"""

from fmssim.report.charts.result import plot_convergence, plot_makespans, plot_utilization

__all__ = ["plot_convergence", "plot_makespans", "plot_utilization"]
