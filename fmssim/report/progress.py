"""The public import path of the charts of states and parts over time."""

from fmssim.report.charts.over_time import (
    plot_flow,
    plot_lateness,
    plot_states,
    plot_work_in_progress,
)

__all__ = ["plot_flow", "plot_lateness", "plot_states", "plot_work_in_progress"]
