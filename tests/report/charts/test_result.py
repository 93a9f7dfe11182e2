from xml.etree import ElementTree

import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from fmssim.report import palette
from fmssim.report.charts.figures import save_figure
from fmssim.report.charts.gantt import plot_gantt
from fmssim.report.charts.result import plot_convergence, plot_makespans, plot_utilization
from tests.report.results import (
    SPECIAL_NAMES,
    result_of,
    small_cell,
    stochastic,
    with_special_names,
)


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def bars_of(axes, state):
    colour = palette.STATES[state].colour
    own = [bars for bars in axes.collections if colour in map(to_hex, bars.get_facecolor())]
    return [tuple(path.get_extents().intervalx) for bars in own for path in bars.get_paths()]


def test_the_gantt_chart_draws_on_given_axes_and_explains_its_colours():
    result, axes = small_cell(), Figure().subplots()
    assert plot_gantt(result.scenario, result.schedule, axes) is axes
    assert bars_of(axes, "empty") == [(11, 13)]
    assert legend_of(axes) == [
        "Processing",
        "Setup",
        "Loaded trip",
        "Empty leg",
        "Maintenance or break",
    ]
    assert "p2 · 1 · l2" in [text.get_text() for text in axes.texts]


def test_a_name_that_does_not_fit_its_bar_is_shortened():
    result = result_of("output-shaft-1 1 m1 - 5; p2 1 m1 - 95")
    labels = [text.get_text() for text in plot_gantt(result.scenario, result.schedule).texts]
    assert "out…1" in labels


def test_the_utilization_chart_shows_shares_of_the_makespan():
    result = result_of("p1 1 m1 - 3; p1 2 m2 - 1")
    axes = plot_utilization(result.scenario, result.schedule)
    assert bars_of(axes, "processing") == [(0, 0), (0, 0.75), (0, 0.25)]
    assert [text.get_text() for text in axes.texts] == ["Machines", "m1", "m2", "75.0%", "25.0%"]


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
