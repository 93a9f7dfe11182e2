"""The study's charts."""

from collections.abc import Callable
from functools import partial
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from fmssim.experiments.study.result import MEASURES, SMALL_LEAD, SOLVERS, Study
from fmssim.experiments.study.shapes import FIGURES
from fmssim.report import palette
from fmssim.report.charts.figures import AXIS_TITLE, axes_or_new, legend_below, set_title
from fmssim.report.charts.gantt import plot_gantt
from fmssim.report.charts.result import plot_convergence
from fmssim.report.text.study_findings import MEASURE_NAMES

SOLVER_NAMES = {"milp": "Branch and bound", "ea": "The paper's EA", "memetic": "Memetic EA"}
HALF_PAGE = (5.2, 3.8)  # inches


def plot_gaps(study: Study, axes: Axes | None = None) -> Axes:
    """Draw each solver's gap to the best makespan found, shape by shape."""
    axes, table = axes_or_new(axes, 10, 4), study.table4
    positions = np.arange(len(table))
    for number, solver in enumerate(SOLVERS):
        offset, marker = (number - 1) * 0.22, palette.MARKERS[number]
        axes.plot(positions + offset, table[f"{solver}_gap"], marker, label=SOLVER_NAMES[solver])
    axes.set_xticks(positions, table["shape"], rotation=45, ha="right", rotation_mode="anchor")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    set_title(axes, "Above the best makespan found")
    axes.legend(frameon=False, fontsize=9, loc="upper left")
    return axes


def plot_fitness(study: Study, figure: int, axes: Axes | None = None) -> Axes:
    """Draw the paper's Figure 9 or 10."""
    axes = plot_convergence(study.curves[figure], axes=axes_or_new(axes, *HALF_PAGE))
    axes.set(xlabel="Generation", ylabel="Fitness (makespan)")
    set_title(axes, f"Figure {figure}: the paper's EA on {FIGURES[figure]}")
    return axes


def plot_policies(study: Study, axes: Axes | None = None) -> Axes:
    """Draw the three policies side by side."""
    axes, table = axes_or_new(axes, *HALF_PAGE), study.policies.set_index("policy")
    positions, width = np.arange(len(MEASURES)), 0.8 / len(table)
    groups = []
    for number, (policy, means) in enumerate(table.iterrows()):
        name = str(policy).replace("-", " ").capitalize()
        groups.append(axes.bar(positions + (number - 1) * width, means, width * 0.92, label=name))
        axes.bar_label(groups[-1], fmt="%.0f", fontsize=8, color=palette.INK)
    axes.set_xticks(positions, [MEASURE_NAMES[measure].capitalize() for measure in MEASURES])
    set_title(axes, "The policies, as means over the shapes")
    axes.legend(handles=groups, frameon=False, fontsize=9)
    return axes


def plot_leads(study: Study, axes: Axes | None = None) -> Axes:
    """Draw the dynamic policy's lead over part movement as tool travel grows."""
    axes, travel = axes_or_new(axes, *HALF_PAGE), study.travel
    times = travel["tool_travel"]
    each = axes.plot(times, study.leads, color=palette.SKY, linewidth=0.8)[0]
    each.set_label("One shape")
    (mean,) = axes.plot(times, travel["lead"], "o-", color=palette.BLUE, label="Mean")
    small = axes.axhline(SMALL_LEAD, color=palette.MUTED, ls="--", label=f"{SMALL_LEAD:.0%}")
    axes.set_xscale("symlog", linthresh=times.iloc[1], linscale=0.4)
    axes.set_xticks(times, [f"{time:g}" for time in times])
    axes.set_xlim(-0.3, times.iloc[-1] * 1.2)
    axes.minorticks_off()
    axes.set_xlabel("Tool travel time", **AXIS_TITLE)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    set_title(axes, "Lead over part movement")
    legend_below(axes, [mean, each, small])
    return axes


# Each chart's file name, its topic, and the function that draws it.
CHARTS: dict[str, tuple[str, Callable[[Study], Axes]]] = {
    "table4": ("solvers", plot_gaps),
    **{f"figure{n}": ("curves", partial(plot_fitness, figure=n)) for n in FIGURES},
    "gantt": ("example", lambda study: plot_gantt(*study.example)),
    "policies": ("policies", plot_policies),
    "travel": ("travel", plot_leads),
}


def study_figures(study: Study) -> dict[str, Figure]:
    """Each of the `CHARTS` by name."""
    return {name: cast(Figure, plot(study).figure) for name, (_, plot) in CHARTS.items()}
