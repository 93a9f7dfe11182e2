"""Charts over time: the resources' states, work in progress, and each part's flow time."""

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from fmssim.model.ticks import Floats
from fmssim.report import palette
from fmssim.report.charts.bars import draw_bars, label_rows, stack_states, state_legend, state_style
from fmssim.report.charts.figures import (
    legend_below,
    time_axis,
)
from fmssim.report.text.wording import number

MAX_STEPS = 60
NAME_WIDTH = 16
FAR_DUE = 3  # times the last completion: a later due date is written out, but is off the axis
WAIT_STATES = {
    "waiting_for_operator": "waiting-for-operator",
    "waiting_for_fixture": "waiting-for-fixture",
    "waiting_for_room": "waiting-for-room",
    "in_store": "in-store",
}


def step_edges(spans: pd.DataFrame, makespan: float) -> Floats:
    """Every time at which something changes, or even steps where those are too many to read."""
    changes = np.unique([0, makespan or 1, *spans["start"], *spans["end"]])
    return changes if len(changes) <= MAX_STEPS else np.linspace(0, makespan, MAX_STEPS + 1)


def mean_count(spans: pd.DataFrame, edges: Floats) -> Floats:
    """How many of the spans are in progress between each two edges, on average."""

    def time_since(column: str) -> Floats:
        times = np.sort(spans[column].to_numpy(dtype=float))
        passed = np.searchsorted(times, edges)
        total: Floats = edges * passed - np.concatenate([[0], np.cumsum(times)])[passed]
        return total

    counts: Floats = np.diff(time_since("start") - time_since("end")) / np.diff(edges)
    return counts


def plot_states(spans: pd.DataFrame, makespan: float, unit: str, axes: Axes) -> None:
    """Draw which share of these resources is in each state, over time."""
    edges = step_edges(spans, makespan)
    resources, states = spans["name"].nunique(), set(spans["state"])
    bottom = np.zeros(len(edges) - 1)
    for state in filter(states.__contains__, palette.STATES):
        top = bottom + mean_count(spans[spans["state"] == state], edges) / resources
        axes.stairs(top, edges, baseline=bottom, fill=True, linewidth=0, **state_style(state))
        bottom = top
    axes.set_ylim(0, 1)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    time_axis(axes, makespan, unit)
    has_long_labels = "waiting-for-maintenance" in states  # a wide legend would narrow the chart
    state_legend(axes, states, columns=2 if has_long_labels else 3 if len(states) > 4 else 4)


def plot_work_in_progress(parts: pd.DataFrame, makespan: float, unit: str, axes: Axes) -> None:
    """Draw how many parts have been started and are not yet finished."""
    spans = parts.rename(columns={"completion": "end"})
    edges = step_edges(spans, makespan)
    counts = mean_count(spans, edges)
    axes.stairs(counts, edges, fill=True, color=palette.BLUE, alpha=0.15)
    line = axes.stairs(counts, edges, baseline=None, color=palette.BLUE, linewidth=2)
    line.set_label("Parts in progress")
    mean = mean_count(spans, edges[[0, -1]])[0]
    level = axes.axhline(mean, color=palette.MUTED, ls="--", label=f"Mean: {number(mean, 1)}")
    axes.set_ylim(0, max(counts.max(), 1) * 1.05)
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    time_axis(axes, makespan, unit)
    legend_below(axes, [line, level])


def plot_flow(parts: pd.DataFrame, unit: str, axes: Axes) -> None:
    """Draw each part's flow time, split into processing, setup, travel and kinds of waiting."""
    waits = parts.filter(list(WAIT_STATES)).rename(columns=WAIT_STATES)
    times = parts[["processing", "setup", "travel"]].rename(columns={"travel": "travelling"})
    rest = (parts["waiting"] - waits.sum(axis="columns")).round(9)
    has_long_names = parts["part"].str.len().max() >= NAME_WIDTH  # they leave the legend less room
    stack_states(
        axes,
        times.join(waits).assign(waiting=rest),
        4 if waits.empty else 2 if has_long_names else 3,
    )
    label_rows(axes, [(name, False) for name in parts["part"]], NAME_WIDTH)
    time_axis(axes, parts["flow"].max(), unit, "Flow time")


def plot_lateness(parts: pd.DataFrame, unit: str, axes: Axes) -> None:
    """Draw each part from release to completion, against its due date."""
    rows = np.arange(len(parts))
    late_from = parts["completion"] - parts["tardiness"]
    periods = (
        ("Not started", parts["release"], parts["start"], palette.GRID),
        ("In progress", parts["start"], parts["completion"], palette.SKY),
        ("Late", late_from, parts["completion"], palette.RED),
    )
    handles: list[Artist] = []
    for name, start, end, colour in periods:
        if (end > start).any():
            handles.append(draw_bars(axes, rows, start, end, label=name, facecolor=colour))
    if parts["due"].notna().any():
        handles += axes.plot(parts["due"], rows, "D", color=palette.INK, ms=4, label="Due")
    points = label_rows(axes, [(name, False) for name in parts["part"]], NAME_WIDTH)
    end = parts[["completion", "due"]].max().max()
    if "due_date" in parts:
        _write_due_dates(axes, parts, points)
        end = min(end, FAR_DUE * parts["completion"].max())
    time_axis(axes, 1.02 * end, unit)
    if (earliest := parts["due"].min()) < 0:
        axes.set_xlim(left=earliest - 0.02 * axes.get_xlim()[1])
    legend_below(axes, handles)


def _write_due_dates(axes: Axes, parts: pd.DataFrame, points: float) -> None:
    """The end of a day is also the tick of the next, so the day is written beside the row."""
    for y, (due, done) in enumerate(zip(parts["due_date"], parts["completion_date"], strict=True)):
        if due:
            day = f"due {due.day} {due:%b}" + f" {due.year}" * (due.year != done.year)
            text = axes.text(1.03, y, day, transform=axes.get_yaxis_transform())
            text.set(size=min(points, 8), color=palette.MUTED, va="center_baseline")
