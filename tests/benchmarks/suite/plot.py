"""The gap against time for fmssim and PyJobShop, with a panel for each set."""

import math

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, NullLocator

from fmssim.report import palette
from fmssim.report.charts.figures import new_figure
from tests.benchmarks.suite.jobs import OURS, PEER
from tests.benchmarks.suite.tables import paired

PANELS_ACROSS = 4
FIRST_SECOND = 0.01
LINEAR_GAP = 0.01  # the scale is linear within this distance of 0, and logarithmic beyond
GAP_TICKS = (-0.1, -0.01, 0, 0.01, 0.1, 1, 10)
STYLES = {OURS: {"color": palette.BLUE}, PEER: {"color": palette.RED, "linestyle": (0, (3, 1))}}


def plot_gaps_over_time(runs):
    sets = list(paired(runs).groupby("set", sort=False))
    columns = min(max(len(sets), 2), PANELS_ACROSS)
    rows = max(math.ceil(len(sets) / columns), 1)
    figure, panels = new_figure(3 * columns, 2.5 * rows + 0.9, rows, columns)
    for axes, (name, pairs) in zip(panels, sets, strict=False):
        plot_set(axes, name, pairs)
    lowest = min(axes.dataLim.y0 for axes in panels)
    highest = max(axes.dataLim.y1 for axes in panels)
    for axes in panels:
        axes.set_ylim(min(1.5 * lowest, -0.003), max(1.5 * highest, 0.12))
    for axes in panels[len(sets) :]:
        axes.set_visible(False)
    handles = [Line2D([], [], label=side, **style) for side, style in STYLES.items()]
    figure.legend(handles=handles, loc="outside upper center", ncols=2, frameon=False)
    figure.supxlabel(
        "Seconds. Each line is one run, and each marker shape one instance.", fontsize=10
    )
    figure.supylabel("Gap to the best known value (logarithmic beyond 1%)", fontsize=10)
    return figure


def steps(history, value, reference, limit):
    """The times and gaps of a run's step line, which ends with its verified value at `limit`."""
    times, values = np.array([*history, (limit, value)], dtype=float).T
    return times.clip(FIRST_SECOND, limit), values / reference - 1


def plot_set(axes, name, pairs):
    limit = max(pairs["time_limit"].max(), 10 * FIRST_SECOND)
    markers = dict(zip(pairs["instance"].unique(), palette.MARKERS * len(pairs), strict=False))
    for run in pairs.itertuples():
        sides = {OURS: (run.history, run.value), PEER: (run.history_peer, run.value_peer)}
        for side, (history, value) in sides.items():
            if not math.isnan(value):
                times, gaps = steps(history, value, run.reference, limit)
                axes.step(
                    *(times, gaps),
                    where="post",
                    linewidth=1.2,
                    marker=markers[run.instance],
                    markevery=[0, -1],
                    markersize=4 if side == OURS else 6,
                    markerfacecolor=None if side == OURS else "none",
                    **STYLES[side],
                )
    _label(axes, name, pairs, limit)


def _label(axes, name, pairs, limit):
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=LINEAR_GAP, linscale=0.6)
    axes.set_xlim(0.8 * FIRST_SECOND, 1.3 * limit)
    axes.xaxis.set_major_formatter(lambda seconds, _: f"{seconds:g}")
    axes.yaxis.set_major_locator(FixedLocator(GAP_TICKS))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(lambda gap, _: f"{gap:,.0%}".replace("-", "−"))
    notes = ["tuning instances" if pairs["tuned_on"].any() else "held out"]
    notes += ["gap to the best run"] * bool(pairs["upper"].isna().any())
    axes.set_title(f"{name}\n{'; '.join(notes)}", loc="left", fontsize=10)
    if missing := pairs["value_peer"].isna().sum():
        text = f"{PEER}: no schedule in {missing} of {len(pairs)} runs"
        axes.set_xlabel(text, fontsize=9, color=palette.RED)
