import numpy as np

from fmssim import sweep
from fmssim.report.charts.sweep import plot_sweep
from tests.builders import listed_plan, scenario_of

CELL = scenario_of("p1 1 m1 - 5; p2 1 m2 - 5", transport={"travel": 4})


def chart(vary, cell=CELL):
    return plot_sweep(sweep(cell, vary, plan=listed_plan(cell), workers=1))


def test_one_key_gives_a_line_in_numeric_order_with_unlimited_apart():
    axes = chart({"part_agvs": "unlimited,2,0,1", "travel": "4"})
    line, dots, missing = axes.lines
    np.testing.assert_equal(line.get_xydata(), [[0, np.nan], [1, 17], [2, 9]])
    assert dots.get_xydata()[-1].tolist() == [3, 9]
    assert list(missing.get_xdata()) == [0]
    assert {tick.get_text() for tick in axes.get_xticklabels()} == {"0", "1", "2", "unlimited"}


def test_two_keys_give_a_heat_map():
    axes = chart({"part_agvs": "2,1", "travel": "1,1.125,4"})
    assert axes.images[0].get_array().tolist() == [[8, 8.375, 17], [6, 6.125, 9]]
    assert "1.125" in [tick.get_text() for tick in axes.get_xticklabels()]


def test_further_keys_share_the_rows_and_the_objective_is_what_is_shown():
    vary = {"part_agvs": "1,9", "transport.return_parts": "false,true", "travel": "0,4"}
    axes = chart(vary, CELL.changed({"objective": "flow-time"}))
    ticks = sorted(axes.get_yticklabels(), key=lambda tick: tick.get_position()[1])
    assert [tick.get_text() for tick in ticks] == ["1, false", "1, true", "9, false", "9, true"]
    assert axes.images[0].get_array()[-1].tolist() == [10, 26]
    assert axes.get_title(loc="left") == "Total flow time"
