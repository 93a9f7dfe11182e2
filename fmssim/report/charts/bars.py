"""Horizontal bars in named rows, in the colours of the states."""

import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.transforms import offset_copy
from numpy.typing import ArrayLike

from fmssim.report import palette
from fmssim.report.charts.figures import LABEL_WIDTH, fitting_columns, label, legend_below

HALF_BAR = 0.38  # of a row
BARS_PER_PATH = 20_000  # the PNG renderer limits the size of a path
_RECTANGLE = [Path.MOVETO, Path.LINETO, Path.LINETO, Path.LINETO, Path.CLOSEPOLY]


def draw_bars(
    axes: Axes,
    rows: ArrayLike,
    starts: ArrayLike,
    ends: ArrayLike,
    half: float = HALF_BAR,
    **style: Any,
) -> PolyCollection:
    """Many bars as a few paths, which is far faster than drawing a path for each.

    `half` is half their height.
    """
    y, start, end = np.array([rows, starts, ends], dtype=float)
    top, bottom = y - half, y + half
    corners = np.array([(start, top), (end, top), (end, bottom), (start, bottom), (start, top)])
    outlines = corners.transpose(2, 0, 1)
    paths = [outlines[i : i + BARS_PER_PATH] for i in range(0, len(y), BARS_PER_PATH)]
    codes: Any = [np.tile(_RECTANGLE, len(path)) for path in paths]
    bars = PolyCollection([], linewidth=0)
    bars.set_verts_and_codes([path.reshape(-1, 2) for path in paths], codes)
    bars.set(**style)
    axes.add_collection(bars, autolim=False)
    return bars


def stack_states(axes: Axes, times: pd.DataFrame, columns: int | None = None) -> None:
    """A bar for each row, made of its columns, which are states; with a legend."""
    states = [state for state in palette.STATES if state in times and times[state].sum() > 0]
    left = np.zeros(len(times))
    for state in states:
        right = left + times[state].fillna(0).to_numpy(dtype=float)
        draw_bars(axes, range(len(times)), left, right, **state_style(state))
        left = right
    state_legend(axes, states, columns)


def state_style(state: str) -> dict[str, Any]:
    """The keywords that draw bars of this state."""
    style = palette.STATES[state]
    return {"facecolor": style.colour, "hatch": style.hatch * 4, "edgecolor": "white"}


def state_legend(axes: Axes, states: Collection[str], columns: int | None) -> None:
    """A legend of these states under the chart. A tool that travels is on a loaded trip."""
    shown = set(states) - {"travelling"} if "loaded" in states else states
    patches = [
        Patch(label=style.label, **state_style(state))
        for state, style in palette.STATES.items()
        if state in shown
    ]
    legend_below(axes, patches, columns or fitting_columns(axes, patches))


def label_rows(axes: Axes, rows: Sequence[tuple[str, bool]], width: int = LABEL_WIDTH) -> float:
    """Label the rows from the top, in bold where marked as headings. Returns the font size."""
    points = min(9.0, 0.8 * axes.bbox.height / axes.figure.dpi * 72 / len(rows))
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_yticks([])  # plain text is drawn in a third of the time that ticks take
    axes.grid(axis="x", color=palette.GRID)
    beside = offset_copy(axes.get_yaxis_transform(), axes.figure.figure, -5, units="points")
    style: dict[str, Any] = {"color": palette.INK, "ha": "right", "va": "center_baseline"}
    shapes = set()
    for y, (name, heading) in enumerate(rows):
        text, weight = label(name, None if heading else width), "bold" if heading else "normal"
        # All digits are equally wide, so the layout needs to measure only one of m10 to m99.
        shape = re.sub("[0-9]", "0", text), weight
        own: dict[str, Any] = {"size": points, "weight": weight, "in_layout": shape not in shapes}
        axes.text(0, y, text, transform=beside, **style, **own)
        shapes.add(shape)
    return points
