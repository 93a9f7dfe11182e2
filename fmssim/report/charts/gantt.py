"""The Gantt chart as an image: every kind of resource on one time axis."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fmssim import analysis
from fmssim.analysis.statistics.open_hours import closed_spans
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import Schedule
from fmssim.report import palette
from fmssim.report.changes import Changes
from fmssim.report.charts.bars import HALF_BAR, draw_bars, label_rows, state_legend, state_style
from fmssim.report.charts.date_axis import show_dates
from fmssim.report.charts.drawable import drawable
from fmssim.report.charts.figures import (
    axes_or_new,
    label,
    set_title,
    time_axis,
)
from fmssim.report.charts.gantt_marks import mark_changes, mark_present, shade_closed_hours
from fmssim.report.charts.lanes import Bar, Lane, lane_groups, states_in
from fmssim.report.charts.magazines import Marks, tool_marks
from fmssim.report.text.wording import duration, printable, text_width, title_of

CLOSED = "closed"  # a state, and its label
MAX_LANES = 60  # of one kind
MAX_LABELS = 600  # each costs a few milliseconds
MIN_SEPARATED = 1 / 250  # of the makespan: a shorter bar would vanish under its white separator
HAIRLINE_POINTS = 0.3
MIN_LABEL_LETTERS = 4
LABEL_POINTS = 7.5
LETTER_INCHES = 0.6 * LABEL_POINTS / 72
MARK_POINTS = (2.5, 5.5)  # in a crowded chart, and where there is room
MARK_SHAPES = {"in": ("v", -HALF_BAR), "renewed": ("D", HALF_BAR)}  # on a bar's top or bottom edge


def plot_gantt(scenario: Scenario, schedule: Schedule, axes: Axes | None = None) -> Axes:
    """Draw the schedule. A bar's label has part, operation and tool, as far as they fit."""
    return draw_gantt(scenario, schedule, {}, axes)


def draw_gantt(
    scenario: Scenario, schedule: Schedule, changes: Changes, axes: Axes | None = None
) -> Axes:
    """As `plot_gantt`, with a stripe along each operation that a re-plan changed."""
    schedule = drawable(scenario.shop, schedule)
    spans = analysis.state_spans(scenario, schedule)
    groups = lane_groups(scenario, schedule, spans, MAX_LANES)
    rows: list[str | Lane] = []
    for group in groups:
        rows += [group.title, *group.lanes]
    lane_inches = float(np.clip(7 / len(rows), 0.135, 0.36))
    width = 10 if len(schedule.operation_records) < 40 else 13
    axes = axes_or_new(axes, width, 1.6 + lane_inches * len(rows))
    lanes = {y: row for y, row in enumerate(rows) if isinstance(row, Lane)}
    now = -math.inf if schedule.now is None else schedule.time(schedule.now)
    horizon = max(schedule.makespan, now) or 1
    shade_closed_hours(axes, closed_spans(scenario, schedule))
    _draw_lanes(axes, lanes, horizon, now)
    marks = _draw_marks(axes, lanes, tool_marks(scenario.shop, schedule))
    replan = [*mark_present(axes, schedule), *mark_changes(axes, lanes, schedule, changes)]
    _label_bars(axes, lanes, scenario.shop, schedule, now)
    label_rows(axes, [(r, True) if isinstance(r, str) else (r.name, False) for r in rows])
    unit = scenario.settings.time_unit
    time_axis(axes, horizon, unit)
    show_dates(axes, dates := scenario.shop.dates)
    end = f", until {dates.text(schedule.makespan)}" if dates else ""
    set_title(axes, f"{title_of(scenario)}: makespan {duration(schedule.makespan, unit)}{end}")
    state_legend(axes, states_in(groups), 6 + len(marks), [*marks, *replan])
    return axes


def _draw_lanes(axes: Axes, lanes: dict[int, Lane], horizon: float, now: float) -> None:
    batches = defaultdict(list)
    for y, lane in lanes.items():
        for start, end, state, _ in lane.bars:
            separated = end - start >= MIN_SEPARATED * horizon
            batches[
                state, separated, lane.kind == "operator", end <= now and state != CLOSED
            ].append((start, end, y))
    for (state, separated, sparse, past), bars in batches.items():
        start, end, row = np.array(bars, dtype=float).T
        style = state_style(state)
        plain = {"facecolor": style["facecolor"]}
        if sparse:  # an operator's short tasks stand alone, and would vanish between two pixels
            plain |= {"edgecolor": style["facecolor"], "linewidth": HAIRLINE_POINTS}
        alpha = palette.PAST_OPACITY if past else None
        draw_bars(axes, row, start, end, alpha=alpha, **(style if separated else plain))
        if separated:
            axes.vlines(end, row - HALF_BAR, row + HALF_BAR, "white", linewidth=0.6, zorder=1.5)
        if (instant := start == end).any():
            axes.plot(start[instant], row[instant], "|", color=style["facecolor"], clip_on=False)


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


def _label_bars(
    axes: Axes, lanes: dict[int, Lane], shop: Shop, schedule: Schedule, now: float
) -> None:
    horizon = max(schedule.makespan, now) or 1
    letters_per_unit = axes.bbox.width / axes.figure.dpi / LETTER_INCHES / horizon
    labels = []
    for y, lane in lanes.items():
        for bar in lane.bars:
            room = (bar.end - bar.start) * letters_per_unit - 0.8
            if room >= (len(CLOSED) if bar.state == CLOSED else 2) and (
                text := _label_that_fits(list(_labels(shop, schedule, lane, bar)), int(room))
            ):
                colour = palette.INK if bar.end <= now or bar.state == CLOSED else "white"
                labels.append(((bar.start + bar.end) / 2, y, text, colour))
    for x, y, text, colour in labels if len(labels) <= MAX_LABELS else ():
        axes.text(
            x, y, label(text), color=colour, size=LABEL_POINTS, ha="center", va="center_baseline"
        ).set(in_layout=False, clip_on=True)


def _label_that_fits(texts: list[str], room: int) -> str:
    """The first text that fits, or else the last one shortened."""
    if texts and room >= MIN_LABEL_LETTERS:
        texts.append(printable(texts[-1], room))
    return next((text for text in texts if text_width(text) <= room), "")


def _labels(shop: Shop, schedule: Schedule, lane: Lane, bar: Bar) -> Iterator[str]:
    """The bar's possible labels, the longest first."""
    if bar.state == CLOSED:
        yield CLOSED
    if bar.record is None:
        return
    if bar.state == "loaded":
        yield (schedule.trip_records or ())[bar.record].item or ""
    elif bar.state == "held":
        yield shop.parts[bar.record]
    elif lane.kind == "operator":
        yield schedule.operation_records[bar.record].machine
    elif bar.state == "processing":
        record = schedule.operation_records[bar.record]
        step = f"{record.part} · {record.operation}"
        if resource := record.machine if lane.kind == "tool" else record.tool:
            yield f"{step} · {resource}"
        yield from (step, record.part)
