"""Closed hours, the re-planning time and a re-plan's changes, in the Gantt chart's image."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fmssim.model.schedule import Schedule
from fmssim.report import palette
from fmssim.report.changes import Changes
from fmssim.report.charts.bars import HALF_BAR, draw_bars
from fmssim.report.charts.lanes import Lane
from fmssim.report.gantt_colours import stripe_legend

HALF_STRIPE = 0.09  # of a row
GAP = 0.05  # of a row: a white line sets a stripe apart from its bar


def shade_closed_hours(axes: Axes, spans: Sequence[tuple[float, float]]) -> None:
    """A shade behind all lanes."""
    if spans:
        corners = [[(start, 0), (end, 0), (end, 1), (start, 1)] for start, end in spans]
        shade = PolyCollection(corners, transform=axes.get_xaxis_transform(), linewidth=0)
        shade.set(facecolor=palette.STATES["closed"].colour, alpha=palette.CLOSED_OPACITY, zorder=0)
        axes.add_collection(shade, autolim=False)


def draw_present(axes: Axes, time: float, inside: bool = False) -> None:
    """A line from top to bottom, with its label above the axes or just `inside` them."""
    axes.axvline(time, color=palette.INK, linewidth=1.4, zorder=4)
    text = axes.annotate(
        "Now", (time, 1), (0, -10 if inside else 2), axes.get_xaxis_transform(), "offset points"
    )
    box = {"boxstyle": "square,pad=0.25", "color": palette.INK}
    text.set(color="white", size=7.5, ha="center", va="bottom", bbox=box, zorder=5)


def mark_present(axes: Axes, schedule: Schedule) -> list[Artist]:
    """Draw the present of a re-planned schedule. Returns the legend's entries."""
    if schedule.now is None:
        return []
    draw_present(axes, schedule.time(schedule.now), inside=True)
    past = Patch(label="Past (faded)", facecolor=palette.BLUE, alpha=palette.PAST_OPACITY)
    return [past] if schedule.now else []


def mark_changes(
    axes: Axes, lanes: Mapping[int, Lane], schedule: Schedule, changes: Changes
) -> list[Artist]:
    """Draw a stripe along each changed operation in its machine's lane. Returns the legend's."""
    stripes = defaultdict(list)
    for y, lane in lanes.items() if changes else ():
        for start, end, state, index in lane.bars if lane.kind == "machine" else ():
            if state == "processing" and index is not None:
                record = schedule.operation_records[index]
                if change := changes.get((record.part, record.operation)):
                    colour = palette.CHANGES[change].colour
                    stripes[colour].append((y + HALF_BAR - HALF_STRIPE, start, end))
    entries: list[Artist] = []
    for name, colour in stripe_legend(set(changes.values())):
        if colour in stripes:
            rows, starts, ends = np.array(stripes[colour]).T
            draw_bars(axes, rows - GAP, starts, ends, HALF_STRIPE, facecolor="white")
            draw_bars(axes, rows, starts, ends, HALF_STRIPE, facecolor=colour)
            entry = Line2D([], [], label=name, ls="", marker="s", ms=9, mew=0, fillstyle="bottom")
            entry.set(markerfacecolor=colour, markerfacecoloralt=palette.SKY)
            entries.append(entry)
    return entries
