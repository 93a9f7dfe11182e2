"""Utilization, convergence and the distribution of the makespan."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from fmssim.analysis.statistics.open_hours import OPEN_UTILIZATION, utilization_table
from fmssim.experiments.result import Replications
from fmssim.model.plan import Search
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.objectives import OBJECTIVE_KINDS
from fmssim.model.schedule import Schedule
from fmssim.report import palette
from fmssim.report.charts.bars import label_rows, stack_states
from fmssim.report.charts.figures import (
    AXIS_TITLE,
    axes_or_new,
    label,
    legend_below,
    set_title,
    time_axis,
)
from fmssim.report.resources import by_kind, shown_utilization
from fmssim.report.text.wording import number, percent, title_of, with_unit

MAX_ROWS = 40  # of one kind
ONE_STEP = "The plan was found in one step, so there is no convergence to show."


def plot_utilization(scenario: Scenario, schedule: Schedule, axes: Axes | None = None) -> Axes:
    """Draw each machine's, tool's and vehicle's time by state, with its utilization."""
    return draw_utilization(
        scenario, utilization_table(scenario, schedule), schedule.makespan, axes
    )


def draw_utilization(
    scenario: Scenario, utilization: pd.DataFrame, makespan: float, axes: Axes | None = None
) -> Axes:
    """As `plot_utilization`, from a result's table."""
    table = pd.concat(_with_headings(utilization), ignore_index=True)
    axes = axes_or_new(axes, 9, 1.8 + len(table) * float(np.clip(7 / len(table), 0.15, 0.32)))
    stack_states(axes, table.filter(list(palette.STATES)) / (makespan or 1))
    points = label_rows(axes, list(zip(table["name"], table["utilization"].isna(), strict=True)))
    column: dict[str, Any] = {"size": points, "ha": "right", "va": "center_baseline"}
    for y, share in enumerate(shown_utilization(table)):
        if not np.isnan(share):
            axes.text(1.07, y, percent(share), in_layout=False, **column)
    heading = "Utilization" + " in opening hours" * (OPEN_UTILIZATION in table)
    axes.text(1.07, 0, heading, weight="bold", **column)
    axes.set_xlim(0, 1)
    axes.set_xlabel("Percentage of the makespan", **AXIS_TITLE)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    set_title(axes, f"{title_of(scenario)}: time in each state")
    return axes


def _with_headings(utilization: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for table in by_kind(utilization, MAX_ROWS):
        yield from (pd.DataFrame({"name": [table.title]}), table.rows)


def plot_convergence(
    search: Search, unit: str = "", axes: Axes | None = None, objective: str = "makespan"
) -> Axes:
    """Draw the population's best and mean value by iteration, above the lower bound."""
    axes = axes_or_new(axes)
    history = search.history or ((search.iterations, search.seconds, search.value, search.value),)
    iteration, _, best, mean = np.array(history, dtype=float).T
    lines = axes.step(iteration, best, where="post", linewidth=2, color=palette.BLUE, zorder=3)
    lines[0].set(label=f"Best: {number(best[-1])}", marker="o", markevery=[-1], clip_on=False)
    if len(mean) > 1 and (mean != best).any():
        lines += axes.plot(iteration, mean, color=palette.ORANGE, label="Population mean")
    if not search.assumed_ideal:  # the bound applies to the real scenario, not the ideal one
        bound = f"Lower bound: {number(search.lower_bound)}"
        lines.append(axes.axhline(search.lower_bound, color=palette.MUTED, ls="--", label=bound))
    if len(history) == 1:
        note = axes.text(0.5, 0.75, ONE_STEP, transform=axes.transAxes, color=palette.MUTED)
        note.set(ha="center", backgroundcolor="white")
    axes.margins(y=0.08)
    time_axis(axes, max(iteration[-1], 1), "", "Iteration")
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    name = f"Planned {objective.replace('-', ' ')}"
    axes.set_ylabel(label(with_unit(name, OBJECTIVE_KINDS[objective].unit(unit))), **AXIS_TITLE)
    axes.yaxis.set_major_formatter(lambda value, _: number(value))
    legend_below(axes, lines)
    return axes


def plot_makespans(replications: Replications, unit: str = "", axes: Axes | None = None) -> Axes:
    """Draw the makespan's distribution, with its 50th and 90th percentiles."""
    axes = axes_or_new(axes)
    edges, counts = replications.histogram
    axes.bar(edges[:-1], counts, np.diff(edges), align="edge", color=palette.SKY, edgecolor="white")
    marks = (("50th", replications.p50, "-"), ("90th", replications.p90, "--"))
    lines = [
        axes.axvline(time, color=palette.INK, ls=style, label=f"{name} percentile: {number(time)}")
        for name, time, style in marks
    ]
    limits = axes.get_xlim()
    time_axis(axes, edges[-1], unit, "Makespan")
    axes.set_xlim(limits)
    axes.set_ylabel("Replications", **AXIS_TITLE)
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    legend_below(axes, lines)
    return axes
