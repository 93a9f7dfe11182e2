"""The Gantt chart as an image: every kind of resource on one time axis."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fmssim.analysis.statistics.open_hours import closed_spans
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule
from fmssim.report import palette
from fmssim.report.changes import Changes
from fmssim.report.charts.bars import HALF_BAR, label_rows
from fmssim.report.charts.date_axis import show_dates
from fmssim.report.charts.drawable import drawable
from fmssim.report.charts.figures import (
    axes_or_new,
    set_title,
    time_axis,
)
from fmssim.report.charts.gantt_bars import GanttBars
from fmssim.report.charts.gantt_marks import mark_changes, mark_present, shade_closed_hours
from fmssim.report.charts.lanes import Lane, lane_groups
from fmssim.report.charts.magazines import Marks, tool_marks
from fmssim.report.text.wording import duration, title_of

MAX_LANES = 60  # of one kind
MARK_POINTS = (2.5, 5.5)  # in a crowded chart, and where there is room
MARK_SHAPES = {"in": ("v", -HALF_BAR - 0.06), "renewed": ("D", HALF_BAR)}  # above or below a bar


def plot_gantt(scenario: Scenario, schedule: Schedule, axes: Axes | None = None) -> Axes:
    """Draw the schedule, coloured by part, or by order or product if there are many parts.

    A bar's label gives its part, operation and tool, as far as they fit.
    """
    return draw_gantt(scenario, schedule, {}, axes)


def draw_gantt(
    scenario: Scenario, schedule: Schedule, changes: Changes, axes: Axes | None = None
) -> Axes:
    """As `plot_gantt`, with a stripe along each operation that a re-plan changed."""
    schedule = drawable(scenario.shop, schedule)
    groups = lane_groups(scenario, schedule, MAX_LANES)
    rows: list[str | Lane] = []
    for group in groups:
        rows += [group.title, *group.lanes]
    lane_inches = float(np.clip(7 / len(rows), 0.135, 0.36))
    width = 10 if len(schedule.operation_records) < 40 else 13
    axes = axes_or_new(axes, width, 2.1 + lane_inches * len(rows))
    lanes = {y: row for y, row in enumerate(rows) if isinstance(row, Lane)}
    bars = GanttBars(axes, lanes, scenario.shop, schedule)
    shade_closed_hours(axes, closed_spans(scenario, schedule))
    bars.draw()
    marks = _draw_marks(axes, lanes, tool_marks(scenario.shop, schedule))
    replan = [*mark_present(axes, schedule), *mark_changes(axes, lanes, schedule, changes)]
    bars.add_labels()
    label_rows(axes, [(r, True) if isinstance(r, str) else (r.name, False) for r in rows])
    unit = scenario.settings.time_unit
    time_axis(axes, bars.horizon, unit)
    show_dates(axes, dates := scenario.shop.dates)
    end = f", until {dates.text(schedule.makespan)}" if dates else ""
    set_title(axes, f"{title_of(scenario)}: makespan {duration(schedule.makespan, unit)}{end}")
    bars.add_legend([*marks, *replan])
    return axes


def _draw_marks(
    axes: Axes, lanes: dict[int, Lane], marks: dict[tuple[str, str], Marks]
) -> list[Line2D]:
    """Mark the setups that change or renew a tool. Returns the legend's entries."""
    entries = []
    for action, (shape, edge) in MARK_SHAPES.items():
        times = {y: marks.get(lane[:2], {}).get(action, []) for y, lane in lanes.items()}
        if points := [(time, y + edge) for y in times for time in times[y]]:
            room = axes.bbox.width / axes.figure.dpi * 72 / max(map(len, times.values()))
            name, colour, _ = palette.MARKS[action]
            style: dict[str, Any] = {"marker": shape, "color": colour, "ls": "", "mew": 0}
            size = float(np.clip(room / 3, *MARK_POINTS))
            axes.plot(*np.array(points).T, markersize=size, clip_on=False, **style)
            entries.append(Line2D([], [], label=name, **style))
    return entries
