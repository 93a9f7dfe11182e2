"""Changeovers, operators, fixtures and places in the summary, the files and the charts."""

import json

import openpyxl
import pandas as pd

import fmssim
from fmssim.report.html.places import assumed_store_visits
from tests.report.charts.test_lanes import bars_of
from tests.report.results import on_the_floor, result_of
from tests.report.text.test_result import printed


def test_the_summary_has_a_line_for_each_rule():
    text = printed(on_the_floor(2))
    assert "2 machines, 1 operator, 1 fixture" in text
    assert "Unmanned work 3 min (21% of all processing; mean of all replications 3 ±0)" in text
    assert "Changeovers 4 min, 8.7% of total machine time; mean of all replications 4 ±0" in text
    assert "Waiting for operator 9 min, 19.6% of" in text
    assert "Blocked 2 min, 4.3% of" in text
    assert "Operator utilization 36.4% of time on shift" in text
    assert "9 min for an operator, 0 min for a fixture, 12 min for buffer space" in text
    assert "AGV" not in text


def test_no_width_of_the_terminal_breaks_or_loses_a_state():
    for width in range(40, 90, 7):
        table = printed(on_the_floor(2), width).partition("Machines")[2].partition("Operators ")[0]
        assert {"utilization", "processing", "changeover", "operator", "blocked"} < {*table.split()}


def test_the_lanes_show_operators_and_fixtures_but_no_trips_of_zero_length():
    bars = bars_of(on_the_floor())
    assert list(bars) == ["m1", "m2", "operator 1", "F"]
    assert bars["m1"][2:] == [(2, 4, "changeover"), (4, 5, "processing"), (5, 7, "blocked")]
    assert bars["m2"][2:4] == [(11, 20, "waiting-for-operator"), (20, 22, "changeover")]
    assert bars["operator 1"] == [(2, 4, "changeover"), (8, 20, "away"), (20, 22, "changeover")]
    assert bars["F"] == [(0, 7, "held")]


def test_the_files_have_the_figures_and_the_result_reopens(tmp_path):
    fmssim.save(on_the_floor(2), tmp_path)
    saved = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    assert saved["unmanned"][1] == {
        "machine": "m2",
        "processing": 11,
        "unmanned": 3,
        "share": 3 / 11,
    }
    assert [part["waiting_for_room"] for part in saved["parts"]] == [0, 5, 7]
    assert saved["totals"]["blocked_time"] == 2
    assert pd.read_csv(tmp_path / "unmanned.csv")["unmanned"].tolist() == [0, 3]
    assert pd.read_csv(tmp_path / "utilization.csv")["blocked"].tolist()[:2] == [2, 0]
    book, blocked = openpyxl.load_workbook(tmp_path / "report.xlsx"), ("machine", "m1", "blocked")
    assert ("Unmanned time", 3) in book["Summary"].values
    assert (*blocked, 2, 2, 2) in book["Mean times"].values
    assert book["Mean times"]["D2"].number_format == "General"
    assert "changeover_start" in next(book["m2"].values)
    assert [*blocked, 2, 2, 2] in fmssim.load_result(
        tmp_path
    ).replications.times.to_numpy().tolist()


def test_with_no_travel_a_part_that_finds_no_place_is_drawn_in_the_store():
    rows = "; ".join(f"p{i} 1 m1 - 1; p{i} 2 m2 - 5" for i in (1, 2, 3))
    result = result_of(rows, buffers={"places": 1})
    assert [one[:2] for one in assumed_store_visits(result.scenario, result.schedule)] == [
        ("p3", "1")
    ]
