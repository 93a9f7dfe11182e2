"""The chart of the objective value against the money spent."""

from matplotlib.axes import Axes

from fmssim.experiments.advice.result import Advice
from fmssim.report import palette
from fmssim.report.charts.figures import (
    AXIS_TITLE,
    axes_or_new,
    fitting_columns,
    label,
    legend_below,
    set_title,
)
from fmssim.report.text.wording import number, with_unit

NOISE = "variation between seeds"
WITHIN_NOISE = "#b9c0ca"
LABEL_GAP = 0.04  # as a share of each axis; a point that is nearer to the last label gets none


def plot_baskets(advice: Advice, axes: Axes | None = None) -> Axes:
    """A numbered step for each set of purchases that is better than all cheaper sets."""
    axes = axes_or_new(axes)
    set_title(axes, "Best result for each amount spent")
    if advice.budget is None:
        axes.text(0, 0.9, "No budget was given.", color=palette.MUTED)
        axes.set_axis_off()
        return axes
    table, end = advice.baskets, advice.budget or 1
    costs, values = table["cost"].tolist(), table["value"].tolist()
    axes.step([*costs, end], [*values, values[-1]], where="post", color=palette.BLUE)
    handles = []
    for text, rows, colour in (
        ("no purchase", table[:1], palette.INK),
        ("clear gain", table[table["verdict"] == "gain"], palette.GREEN),
        ("no clear gain", table[table["verdict"] == "no clear gain"], WITHIN_NOISE),
    ):
        if len(rows):
            handles += axes.plot(rows["cost"], rows["value"], "o", color=colour, label=text)
    if "mean" in table:
        means = [*table["mean"], table["mean"].iloc[-1]]
        handles += axes.step(
            [*costs, end], means, "--", where="post", color=palette.ORANGE, label="stochastic mean"
        )
    band = []
    if advice.noise:
        top, text = values[-1] + advice.noise, NOISE
        band = [axes.axhspan(values[-1], top, color=WITHIN_NOISE, alpha=0.3, lw=0, label=text)]
    axes.set_xlim(-0.02 * end, 1.04 * end)
    axes.margins(y=0.1)
    _number_points(axes, costs, values)
    axes.xaxis.set_major_formatter(lambda money, _: number(money))
    axes.locator_params(axis="x", nbins=6)
    axes.set_xlabel("Money spent", **AXIS_TITLE)
    axes.set_ylabel(objective_title(advice), **AXIS_TITLE)
    legend_below(axes, [*handles, *band], fitting_columns(axes, [*handles, *band]))
    return axes


def _number_points(axes: Axes, costs: list[float], values: list[float]) -> None:
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    last = None
    for row, point in reversed(list(enumerate(zip(costs, values, strict=True)))):
        place = point[0] / (right - left), point[1] / (top - bottom)
        if not last or max(last[0] - place[0], place[1] - last[1]) > LABEL_GAP:
            axes.annotate(str(row), point, (5, 4), textcoords="offset points", size=9)
            last = place


def objective_title(advice: Advice, prefix: str = "") -> str:
    scenario = advice.scenario
    return label(with_unit((prefix + scenario.objective_label).capitalize(), scenario.value_unit))
