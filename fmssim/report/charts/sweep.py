"""A sweep's chart: a line for one key, and a heat map for more."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fmssim.report import palette
from fmssim.report.charts.figures import (
    AXIS_TITLE,
    LABEL_WIDTH,
    axes_or_new,
    label,
    new_figure,
    set_title,
)
from fmssim.report.text.sweep import key_title, measure_of, unit_of, varying_keys
from fmssim.report.text.wording import number, setting_text, with_unit

MAX_TICKS = 14
MAX_NUMBERS = 12  # along each side of a heat map; more would not fit into the cells


def plot_sweep(table: pd.DataFrame, axes: Axes | None = None) -> Axes:
    """Draw a table from `sweep` or `load_sweep`. Several seeds are shown as their mean."""
    keys, (column, name) = varying_keys(table), measure_of(table)
    axes = axes_or_new(axes, 7.0, 4.0 if len(keys) == 1 else 4.8)
    averaged = table["seed"].nunique() > 1 or table.attrs["replications"]
    title = (f"mean {name}" if averaged else name).capitalize()
    set_title(axes, with_unit(title, unit_of(table)))
    axes.set_xlabel(label(key_title(table, keys[-1])), **AXIS_TITLE)
    if len(keys) == 1:
        _line(axes, table, keys[0], column)
    else:
        _heat_map(axes, table, keys, column)
    return axes


def sweep_figure(table: pd.DataFrame) -> Figure:
    """The chart in the size of its file and of its page."""
    figure, (axes,) = new_figure(7.0, 4.4)
    plot_sweep(table, axes)
    return figure


def _in_order(values: "pd.Series[float]") -> list[object]:
    """Numbers ascend, and words follow as they were listed."""
    found = list(values.unique())
    return [
        *sorted(v for v in found if not isinstance(v, str)),
        *(v for v in found if isinstance(v, str)),
    ]


def _positions(values: list[object]) -> list[float]:
    """Numbers are plotted at their value, and words at even steps after them."""
    numbers = [float(v) for v in values if isinstance(v, int | float | np.number)]
    step = (numbers[-1] - numbers[0]) / (len(numbers) - 1) if len(numbers) > 1 else 1
    last = numbers[-1] if numbers else 0
    return [*numbers, *(last + step * i for i in range(1, len(values) - len(numbers) + 1))]


def _line(axes: Axes, table: pd.DataFrame, key: str, column: str) -> None:
    values = _in_order(table[key])
    positions = _positions(values)
    x = table[key].map(dict(zip(values, positions, strict=True)))
    means = table[column].groupby(x).mean().reindex(positions)
    numeric = sum(isinstance(v, int | float | np.number) for v in values)
    axes.plot(positions[:numeric], means.iloc[:numeric], color=palette.BLUE, linewidth=2)
    axes.plot(positions, means, "o", color=palette.BLUE, markersize=6 if len(positions) < 50 else 2)
    if f"{column}_low" in table:
        low, high = table[f"{column}_low"], table[f"{column}_high"]
        axes.vlines(
            x, low, high, color=palette.SKY, linewidth=4, zorder=1, label="95% confidence interval"
        )
    elif table["seed"].nunique() > 1:
        axes.plot(x, table[column], "_", color=palette.ORANGE, markersize=14, label="each seed")
    if (missing := means.index[means.isna()]).size:
        along_x_axis = axes.get_xaxis_transform()
        axes.plot(
            missing,
            [0.04] * len(missing),
            "x",
            color=palette.RED,
            transform=along_x_axis,
            label="no schedule",
        )
    if len(values) <= MAX_TICKS:
        for position, mean in zip(positions, means, strict=True):
            if not math.isnan(mean):
                axes.annotate(
                    number(mean, 1), (position, mean), (6, 6), textcoords="offset points", size=9
                )
    if len(values) <= MAX_TICKS or numeric < len(values):
        _ticks(axes, "x", positions, [setting_text(value) for value in values])
    axes.margins(x=0.08)
    bottom, top = axes.get_ylim()
    bottom, top = bottom if table[column].min() < 0 else 0, max(top, 1e-9)
    axes.set_ylim(bottom, top + 0.12 * (top - bottom))
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False, fontsize=9, loc="best")


def _heat_map(axes: Axes, table: pd.DataFrame, keys: list[str], column: str) -> None:
    """The last key runs across; every combination of the others is a row."""
    orders = {key: _in_order(table[key]) for key in keys}
    ranks = [table[key].map({v: i for i, v in enumerate(orders[key])}) for key in keys]
    grid = table[column].groupby(ranks).mean().to_numpy().reshape(-1, len(orders[keys[-1]]))
    image = axes.imshow(grid, cmap=palette.HEAT_MAP, aspect="auto", origin="lower")
    rows = [
        ", ".join(map(setting_text, row)) for row in product(*(orders[key] for key in keys[:-1]))
    ]
    _ticks(axes, "x", range(grid.shape[1]), [setting_text(value) for value in orders[keys[-1]]])
    _ticks(axes, "y", range(len(rows)), rows)
    axes.set_ylabel(label(", ".join(key_title(table, key) for key in keys[:-1])), **AXIS_TITLE)
    axes.grid(visible=False)
    if max(grid.shape) > MAX_NUMBERS:
        axes.figure.colorbar(image, ax=axes)
        return
    palest, darkest = image.get_clim()
    dark = palest + 0.6 * (darkest - palest)
    for (y, x), mean in np.ndenumerate(grid):
        colour = "white" if mean > dark else palette.INK
        text = "none" if math.isnan(mean) else number(mean, 1)
        axes.text(x, y, text, ha="center", va="center", color=colour, size=9)


def _ticks(axes: Axes, side: str, positions: Sequence[float], names: list[str]) -> None:
    """At most `MAX_TICKS`, counted from the last, which may be `unlimited`."""
    kept = slice(None, None, -math.ceil(len(names) / MAX_TICKS))
    shown = [label(name, LABEL_WIDTH) for name in names[kept]]
    if side == "y":
        axes.set_yticks(positions[kept], shown)
    elif sum(map(len, shown)) > 60:
        axes.set_xticks(positions[kept], shown, rotation=30, ha="right")
    else:
        axes.set_xticks(positions[kept], shown)
