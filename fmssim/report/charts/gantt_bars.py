"""The bars of the Gantt chart's image: their colours, their labels and their legend."""

import math
import string
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.legend_handler import HandlerPatch
from matplotlib.patches import Patch, Rectangle

from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import Schedule
from fmssim.report import palette
from fmssim.report.charts.bars import HALF_BAR, draw_bars
from fmssim.report.charts.figures import LEGEND_POINTS, fitting_columns, label, legend_below
from fmssim.report.charts.lanes import Bar, Lane
from fmssim.report.gantt_colours import bar_style, colourings, label_colour
from fmssim.report.text.wording import printable, text_width

CLOSED = "closed"  # a state, and its label
MAX_LABELS = 600  # each costs a few milliseconds
MIN_SEPARATED = 1 / 250  # of the makespan: a shorter bar would vanish under its white separator
HAIRLINE_POINTS = 0.3
MIN_LABEL_LETTERS = 4
LABEL_POINTS = (6, 7.5)  # on a thin bar, and where there is room
LETTER_WIDTH = 0.6  # of the font size
LEGEND_LETTERS = 30  # of one entry
GREY_LABELS = {"loaded": "Trip of a tool"}  # a part's trips have its colour


class GanttBars:
    """Draws the lanes, which are given by their row. A part's bars have its colour."""

    def __init__(
        self, axes: Axes, lanes: Mapping[int, Lane], shop: Shop, schedule: Schedule
    ) -> None:
        self.axes, self.lanes, self.shop, self.schedule = axes, lanes, shop, schedule
        self.now = -math.inf if schedule.now is None else schedule.time(schedule.now)
        self.horizon = max(schedule.makespan, self.now) or 1
        self.colouring = colourings(shop, schedule)[0]
        self._grey_states: set[str] = set()  # those with bars that have no part's colour
        of_part = self.colouring.of_part.get
        operations = [of_part(record.part) for record in schedule.operation_records]
        trips = schedule.trip_records or ()
        self._colours = {  # by state, and then by a bar's record
            "processing": operations,
            "attending": operations,
            "held": [of_part(part) for part in shop.parts],
            "loaded": [of_part(t.item or "") if t.fleet == "part" else None for t in trips],
        }

    def draw(self) -> None:
        """Bars that look alike are drawn together."""
        batches, shortest = defaultdict(list), MIN_SEPARATED * self.horizon
        for y, lane in self.lanes.items():
            sparse = lane.kind == "operator"
            for start, end, state, record in lane.bars:
                looks = state, self._part_colour(state, record), end - start >= shortest, sparse
                batches[looks, end <= self.now and state != CLOSED].append((start, end, y))
        for (looks, past), bars in batches.items():
            if looks[1] is None:
                self._grey_states.add("loaded" if looks[0] == "travelling" else looks[0])
            self._draw_batch(np.array(bars, dtype=float).T, *looks, past=past)

    def add_labels(self) -> None:
        """Label each bar that has room for it, unless there would be too many labels to read."""
        box, per_pixel = self.axes.bbox, 72 / self.axes.figure.dpi
        lane_points = box.height * per_pixel / (max(self.lanes, default=0) + 1)
        points_per_unit, labels = box.width * per_pixel / self.horizon, []
        shortest = 2 * LETTER_WIDTH * LABEL_POINTS[0] / points_per_unit
        for y, lane in self.lanes.items():
            for bar in (bar for bar in lane.bars if bar.end - bar.start > shortest):
                height = 2 * HALF_BAR * bar_style(bar.state).height * lane_points
                size = min(max(height, LABEL_POINTS[0]), LABEL_POINTS[1])
                room = (bar.end - bar.start) * points_per_unit / (LETTER_WIDTH * size) - 0.8
                if room >= (len(CLOSED) if bar.state == CLOSED else 2) and (
                    text := _label_that_fits(list(self._labels(lane, bar)), int(room))
                ):
                    labels.append((bar, y, text, size))
        if len(labels) > MAX_LABELS:
            return
        if steps := [text.count(" · ") for _, _, text, _ in labels if " · " in text]:
            hint = "Bar labels: part · operation" + " · tool or machine" * (max(steps) > 1)
            self.axes.text(self.horizon, 0, hint, color=palette.MUTED, size=8).set(
                ha="right", va="center_baseline", in_layout=False
            )
        for bar, y, text, size in labels:
            fill = self._part_colour(bar.state, bar.record) or bar_style(bar.state).colour
            colour = palette.INK if bar.end <= self.now else label_colour(fill)
            self.axes.text((bar.start + bar.end) / 2, y, label(text), color=colour, size=size).set(
                ha="center", va="center_baseline", in_layout=False, clip_on=True
            )

    def add_legend(self, marks: Sequence[Artist]) -> None:
        """The parts' colours, and below them the states and `marks`."""
        parts = [
            Patch(facecolor=colour, label=label(name, LEGEND_LETTERS))
            for name, colour in self.colouring.legend
        ]
        columns = fitting_columns(self.axes, parts)
        legend = legend_below(self.axes, parts, columns)
        legend.set_title(self.colouring.title, FontProperties(size=LEGEND_POINTS, weight="bold"))
        heights = {
            Patch(label=GREY_LABELS.get(state, style.label), **_fill(state)): bar_style(
                state
            ).height
            for state, style in palette.STATES.items()
            if state in self._grey_states
        }
        if others := [*heights, *marks]:
            self.axes.add_artist(legend).set_clip_on(False)  # the next legend would replace it
            legend_below(
                self.axes,
                others,
                fitting_columns(self.axes, others),
                lines_above=math.ceil(len(parts) / columns) + 1.4,
                handler_map={patch: _key_of_height(height) for patch, height in heights.items()},
            )

    def _part_colour(self, state: str, record: int | None) -> str | None:
        colours = self._colours.get(state)
        return None if colours is None or record is None else colours[record]

    def _draw_batch(
        self, bars: Any, state: str, colour: str | None, separated: bool, sparse: bool, past: bool
    ) -> None:
        (start, end, row), half = bars, HALF_BAR * bar_style(state).height
        style = _fill(state) | ({"facecolor": colour} if colour else {})
        if not separated:
            style = {"facecolor": style["facecolor"]}
            if sparse:  # an operator's short tasks stand alone, and would vanish between two pixels
                style |= {"edgecolor": style["facecolor"], "linewidth": HAIRLINE_POINTS}
        alpha = palette.PAST_OPACITY if past else None
        draw_bars(self.axes, row, start, end, half, alpha=alpha, **style)
        if separated:
            x, y = end.repeat(3), (row[:, None] + [-half, half, np.nan]).ravel()
            self.axes.plot(x, y, "white", linewidth=0.6, zorder=1.5, solid_capstyle="butt")
        if (instant := start == end).any():
            self.axes.plot(
                start[instant], row[instant], "|", color=style["facecolor"], clip_on=False
            )

    def _labels(self, lane: Lane, bar: Bar) -> Iterator[str]:
        """The bar's possible labels, the longest first."""
        if bar.state == CLOSED:
            yield CLOSED
        if bar.record is None:
            return
        if bar.state == "loaded":
            trip = (self.schedule.trip_records or ())[bar.record]
            yield from self._names(trip.item or "") if trip.fleet == "part" else [trip.item or ""]
        elif bar.state == "held":
            yield from self._names(self.shop.parts[bar.record])
        elif lane.kind == "operator":
            yield self.schedule.operation_records[bar.record].machine
        elif bar.state == "processing":
            record = self.schedule.operation_records[bar.record]
            step = f"{record.part} · {record.operation}"
            if resource := record.machine if lane.kind == "tool" else record.tool:
                yield f"{step} · {resource}"
            yield from (step, *self._names(record.part))

    def _names(self, part: str) -> Iterator[str]:
        """The part's name, and then only its number if the colour gives the rest."""
        yield part
        _, sign, number = part.rpartition("#")
        if sign and self.colouring.by != "part" and not self.colouring.repeats:
            yield sign + number


def _fill(state: str) -> dict[str, Any]:
    style = bar_style(state)
    return {"facecolor": style.colour, "hatch": style.hatch * 4, "edgecolor": "white", "lw": 0}


def _key_of_height(share: float) -> HandlerPatch:
    """Draws a legend's key with the same share of the full height as its bars have."""

    def key(xdescent: float, ydescent: float, width: float, height: float, **_: Any) -> Rectangle:
        full = 1.3 * height
        return Rectangle((-xdescent, (height - share * full) / 2 - ydescent), width, share * full)

    return HandlerPatch(patch_func=key)


def _label_that_fits(texts: list[str], room: int) -> str:
    """The first text that fits, or else the last one shortened."""
    if texts and room >= MIN_LABEL_LETTERS:
        name = texts[-1]
        number = name[len(name.rstrip(string.digits)) :]  # a part of it would be another number
        if len(number) <= room // 3:
            texts.append(printable(name, room))
        elif len(number) < room - 1:
            texts.append(f"{name[: room - len(number) - 1]}…{number}")
    return next((text for text in texts if text_width(text) <= room), "")
