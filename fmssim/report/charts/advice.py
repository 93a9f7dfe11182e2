"""The charts of advice."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fmssim.experiments.advice.result import SMALL_GAIN, Advice
from fmssim.experiments.advice.wording import step_label
from fmssim.report import palette
from fmssim.report.charts.advice_baskets import NOISE, WITHIN_NOISE, objective_title, plot_baskets
from fmssim.report.charts.figures import (
    AXIS_TITLE,
    LABEL_WIDTH,
    axes_or_new,
    label,
    legend_below,
    new_figure,
    set_title,
)
from fmssim.report.text.wording import number

MAX_BARS = 12
CURVE_BARS = 8  # the curve's height, in bars
WITH_A_BUDGET = "This is not computed if a budget is given."


def plot_assumptions(advice: Advice, axes: Axes | None = None) -> Axes:
    """A waterfall chart from the ideal cell to the scenario. A step that is not clear is grey."""
    axes = axes_or_new(axes)
    steps = advice.assumptions
    if steps.empty:
        return _without_data(axes, WITH_A_BUDGET)
    values, costs = steps["value"].tolist(), steps["cost"].iloc[1:].tolist()
    colour_of = {"cost": palette.ORANGE, "gain": palette.GREEN}
    colours = [colour_of.get(verdict, WITHIN_NOISE) for verdict in steps["verdict"].iloc[1:]]
    bars = axes.barh(
        range(len(values) + 1),
        [values[0], *map(abs, costs), values[-1]],
        left=[0, *map(min, values, values[1:]), 0],
        color=[palette.BLUE, *colours, palette.BLUE],
        height=0.6,
    )
    changes = [f"{'+' if cost > 0 else ''}{number(cost, 1)}" for cost in costs]
    axes.bar_label(bars, [number(values[0], 1), *changes, number(values[-1], 1)], padding=4, size=9)
    _label_rows(axes, [*map(step_label, steps["step"]), "this scenario"], max(*values, 0))
    if min(values) < 0:
        span = max(*values, 0) - min(values)
        axes.set_xlim(min(values) - 0.18 * span, max(*values, 0) + 0.18 * span)
    set_title(axes, "From the ideal model to this scenario")
    axes.set_xlabel(objective_title(advice), **AXIS_TITLE)
    return axes


def plot_additions(advice: Advice, axes: Axes | None = None) -> Axes:
    """The gain of each addition, with the variation between seeds that it must exceed."""
    axes = axes_or_new(axes)
    rows = advice.additions.dropna(subset="gain").head(MAX_BARS)
    set_title(axes, "Gain from one more unit" + (", best value first" if "price" in rows else ""))
    if rows.empty:
        return _without_data(axes, "There is nothing to add.")
    positions, gains = range(len(rows)), rows["gain"].clip(lower=0)
    clear = (rows["verdict"] == "gain").tolist()
    axes.barh(
        positions, gains, color=[palette.GREEN if c else WITHIN_NOISE for c in clear], height=0.6
    )
    (marks,) = axes.plot(
        rows["noise"], positions, "|", color=palette.INK, markersize=13, label=NOISE
    )
    ends = gains.combine(rows["noise"], max)
    for position, end, row in zip(positions, ends, rows.to_dict("records"), strict=True):
        text = number(row["gain"], 1) if row["verdict"] == "gain" else "no clear gain"
        text += f", costs {number(row['price'])}" if pd.notna(row.get("price")) else ""
        axes.annotate(
            text, (end, position), (5, 0), textcoords="offset points", va="center", size=9
        )
    _label_rows(
        axes,
        rows["change"].str.replace("^one more (copy (each )?of )?", "", regex=True).tolist(),
        (1.75 if "price" in rows else 1.25) * ends.max(),
    )
    axes.set_xlabel(objective_title(advice, "Reduction in "), **AXIS_TITLE)
    legend_below(axes, [marks])
    return axes


def plot_fleets(advice: Advice, axes: Axes | None = None) -> Axes:
    """A line for each fleet's sizes, with the other fleet unlimited."""
    axes = axes_or_new(axes)
    if advice.budget is not None:
        return _without_data(axes, WITH_A_BUDGET)
    sizes = advice.fleets.drop(columns=["value", "gain_left"])
    unlimited = sizes == "unlimited"
    for name, marker in zip(sizes, palette.MARKERS, strict=False):
        rows = advice.fleets[~unlimited[name] & unlimited.drop(columns=name).all(axis=1)]
        style = palette.KINDS[str(name).removesuffix("s").replace("_", "-")]
        axes.plot(
            rows[name].tolist(), rows["value"], marker=marker, color=style.colour, label=style.label
        )
    for limit in advice.fleets["value"][unlimited.all(axis=1)]:
        _shade_small_gains(axes, limit)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set_xlabel(
        "Vehicles" + (", with the other fleet unlimited" if sizes.shape[1] > 1 else ""),
        **AXIS_TITLE,
    )
    axes.set_ylabel(objective_title(advice), **AXIS_TITLE)
    axes.legend(frameon=False, fontsize=9)
    set_title(axes, "Fleet sizes")
    return axes


def plot_slots(advice: Advice, axes: Axes | None = None) -> Axes:
    """A line through the sizes of magazine that were tried."""
    axes = axes_or_new(axes)
    set_title(axes, "Magazine sizes")
    if advice.slots.empty:
        no_matter = "The number of magazine slots has no effect in this scenario."
        return _without_data(axes, no_matter if advice.budget is None else WITH_A_BUDGET)
    unlimited = advice.slots["slots"] == "unlimited"
    rows = advice.slots[~unlimited]
    axes.plot(
        rows["slots"].tolist(), rows["value"], marker="o", color=palette.BLUE, label="sizes tried"
    )
    for limit in advice.slots["value"][unlimited]:
        _shade_small_gains(axes, limit)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set_xlabel("Magazine slots per machine", **AXIS_TITLE)
    axes.set_ylabel(objective_title(advice), **AXIS_TITLE)
    axes.legend(frameon=False, fontsize=9)
    return axes


def _without_data(axes: Axes, text: str) -> Axes:
    axes.text(0, 0.9, text, color=palette.MUTED)
    axes.set_axis_off()
    return axes


def _shade_small_gains(axes: Axes, limit: float) -> None:
    text = f"within {SMALL_GAIN:.0%} of unlimited"
    enough = limit / (1 - SMALL_GAIN) if limit > 0 else limit * (1 - SMALL_GAIN)
    axes.axhspan(limit, enough, color=WITHIN_NOISE, alpha=0.5, lw=0, label=text)


def advice_figure(advice: Advice) -> Figure:
    """The two main charts side by side."""
    bars = max(len(advice.assumptions) + 1, min(len(advice.additions), MAX_BARS))
    bars = bars if advice.budget is None else max(bars, CURVE_BARS)
    figure, (left, right) = new_figure(11, figure_height(bars), columns=2)
    (plot_assumptions if advice.budget is None else plot_baskets)(advice, left)
    plot_additions(advice, right)
    return figure


def figure_height(bars: int) -> float:
    """The height in inches of a chart with this many horizontal bars."""
    return 1.2 + 0.36 * max(bars, 2)


def _label_rows(axes: Axes, names: list[str], longest: float) -> None:
    axes.set_yticks(range(len(names)), [label(name, LABEL_WIDTH) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.set_xlim(0, 1.18 * longest or 1)
    axes.grid(visible=False)
