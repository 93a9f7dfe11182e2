from xml.etree import ElementTree

import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from fmssim.report import palette
from fmssim.report.charts.figures import save_figure
from fmssim.report.charts.gantt import plot_gantt
from fmssim.report.charts.result import plot_convergence, plot_makespans, plot_utilization
from fmssim.report.gantt_colours import bar_style
from tests.report.results import (
    SPECIAL_NAMES,
    result_of,
    small_cell,
    stochastic,
    with_special_names,
)


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def bars_in(axes, colour):
    own = [bars for bars in axes.collections if colour in map(to_hex, bars.get_facecolor())]
    outlines = [path.vertices.reshape(-1, 5, 2) for bars in own for path in bars.get_paths()]
    return [(corners[0, 0], corners[1, 0]) for outline in outlines for corners in outline]


def colour_legend(axes):
    (legend,) = axes.artists or [axes.get_legend()]
    colours = [to_hex(patch.get_facecolor()) for patch in legend.get_patches()]
    names = [text.get_text() for text in legend.get_texts()]
    return legend.get_title().get_text(), dict(zip(names, colours, strict=True))


def test_the_gantt_chart_gives_each_part_a_colour_and_explains_the_grey_bars():
    result, axes = small_cell(), Figure().subplots()
    assert plot_gantt(result.scenario, result.schedule, axes) is axes
    title, colours = colour_legend(axes)
    assert (title, list(colours)) == ("Parts", ["p1", "p2"])
    # On the part AGV, on the machine and on the tool.
    assert sorted(bars_in(axes, colours["p2"])) == [(13, 15), (16, 21), (16, 21)]
    assert (11, 13) in bars_in(axes, bar_style("empty").colour)
    assert legend_of(axes) == ["Setup", "Trip of a tool", "Empty trip", "Maintenance or break"]
    assert "p2 · 1 · l2" in [text.get_text() for text in axes.texts]


def test_many_parts_are_coloured_by_product_and_labelled_by_number():
    quantities = {name: {"quantity": 15} for name in ("housing", "cover")}
    result = result_of("housing 1 m1 - 2; cover 1 m1 - 2", parts=quantities)
    axes = plot_gantt(result.scenario, result.schedule)
    title, colours = colour_legend(axes)
    assert (title, list(colours)) == ("Products", ["housing", "cover"])
    assert bars_in(axes, colours["cover"]) == [(start, start + 2) for start in range(30, 60, 2)]
    assert [text.get_text() for text in axes.texts].count("#7") == 2


def test_a_name_that_does_not_fit_its_bar_is_shortened():
    result = result_of("output-shaft-1 1 m1 - 5; p2 1 m1 - 95")
    labels = [text.get_text() for text in plot_gantt(result.scenario, result.schedule).texts]
    assert "out…1" in labels


def test_the_utilization_chart_shows_shares_of_the_makespan():
    result = result_of("p1 1 m1 - 3; p1 2 m2 - 1")
    axes = plot_utilization(result.scenario, result.schedule)
    assert bars_in(axes, palette.BLUE) == [(0, 0), (0, 0.75), (0, 0.25)]
    texts = [text.get_text() for text in axes.texts]
    assert texts == ["Machines", "m1", "m2", "75.0%", "25.0%", "Utilization"]


def test_convergence_shows_best_mean_and_bound():
    lines = plot_convergence(small_cell().plan.search).lines
    assert [list(line.get_ydata()) for line in lines] == [[25, 21], [28, 23], [14, 14]]


def test_the_distribution_counts_every_replication():
    assert sum(bar.get_height() for bar in plot_makespans(stochastic().replications).patches) == 30


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("plot", [plot_gantt, plot_utilization])
def test_names_stay_text(plot, tmp_path):
    save_figure(
        plot(with_special_names().scenario, with_special_names().schedule).figure,
        tmp_path / "chart.svg",
    )
    texts = {node.text for node in ElementTree.parse(tmp_path / "chart.svg").iter()}
    assert texts >= set(SPECIAL_NAMES)
