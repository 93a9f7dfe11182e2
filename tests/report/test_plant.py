"""Dates, orders, closed hours and a re-plan, in the summary and the saved files."""

import json
import shutil
from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pandas as pd
import pytest

import fmssim
from fmssim.model.schedule import ChangeoverRecord
from fmssim.report.changes import late_table, operation_changes
from fmssim.report.charts.drawable import drawable
from fmssim.report.charts.gantt import draw_gantt
from fmssim.report.saving.result import result_output
from tests.report.plant_results import replanned, with_orders
from tests.report.results import result_of, small_cell, with_kits
from tests.report.text.test_result import printed


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    fmssim.save(replanned(), folder := tmp_path_factory.mktemp("saved"), chart_format="svg")
    return folder


def lines(folder, name, *columns):
    table = pd.read_csv(folder / name, dtype=str, keep_default_na=False)
    return [",".join(row) for row in table[list(columns)].to_numpy()]


def with_changes(**changes):
    return replace(replanned(), replanning=replace(replanned().replanning, **changes))


def test_the_summary_has_the_end_the_late_orders_and_the_open_hours():
    text = printed(with_orders())
    assert "End Mon 2027-03-08 08:00 (from Fri 2027-03-05 14:00)" in text
    assert "Late orders 1 of 2 (B by 56 h)" in text
    assert "Machine utilization 65.0% (of open hours; 9.8% of the makespan)" in text
    assert "m1 15.2% 100.0% 10 0 0 56" in text


def test_the_summary_says_what_a_re_plan_changed():
    text = printed(replanned())
    assert "at Fri 2027-03-05 19:00 (5 h), with 1 operation done and 2 in progress" in text
    assert "9 h in the old plan, 70 h if that plan is kept, 66 h in the new plan" in text
    assert "Moved 2 operations: 1 to another machine, 1 only shifted in time" in text
    assert "Cancelled 1 part: C Now late 1 order; newly late: B" in text
    assert "The parts are taken to be at m1." in text
    assert "B cover 2027-03-05 2027-03-08 08:00 56 yes" in text
    assert "B 1 different machine m2 m1 2027-03-05 20:00" in text


def test_only_an_old_plan_tells_what_is_newly_late():
    assert late_table(with_changes(late_before=("B",)))["newly_late"].tolist() == [False]
    text = printed(with_changes(old_value=None, kept_value=None, moves=()))
    assert "no old plan to compare" in text
    assert "newly" not in text
    assert "Moved" not in text


def test_without_orders_the_late_parts_are_named():
    result = replace(small_cell(), replanning=replanned().replanning)
    assert "Now late 1 part; newly late: p2" in printed(result)


def test_the_tables_have_dates_beside_their_numbers(folder):
    assert "B,2027-03-05 20:00,66,2027-03-08 08:00" in lines(
        folder, "operations.csv", "part", "start_date", "end", "end_date"
    )
    assert lines(folder, "parts.csv", "part", "order", "product", "pieces", "due_date") == [
        "A#1,A,shaft,2,2027-03-05",
        "A#2,A,shaft,1,2027-03-05",
        "B,B,cover,1,2027-03-05",
    ]
    assert lines(folder, "orders.csv", "order", "quantity", "completion_date", "lateness") == [
        "A,3,2027-03-05 21:00,-3",
        "B,1,2027-03-08 08:00,56",
    ]
    assert lines(folder, "moved.csv", "part", "change", "old_start_date", "later_by") == [
        "B,machine,2027-03-05 19:00,1",
        "A#2,time,2027-03-05 19:30,0.5",
        "C,cancelled,,",
    ]


def test_the_workbook_has_real_dates(folder):
    book = openpyxl.load_workbook(folder / "report.xlsx")
    assert dict(book["Summary"].values)["End"] == datetime(2027, 3, 8, 8)
    order = {heading.value: cell for heading, *_, cell in book["Orders"].columns}
    due, completion = order["due_date"], order["completion_date"]
    assert (due.value, due.number_format) == (datetime(2027, 3, 5), "yyyy-mm-dd")
    assert (completion.value, completion.is_date) == (datetime(2027, 3, 8, 8), True)
    assert [book[name].max_row for name in ("Moved", "Dispatch")] == [4, 5]


def test_a_saved_re_plan_opens_again(folder):
    saved = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    assert saved["end_date"] == "2027-03-08T08:00:00"
    assert (saved["orders"][1]["due_date"], saved["orders"][1]["lateness"]) == ("2027-03-05", 56)
    assert saved["utilization"][0]["open_utilization"] == 1
    result = fmssim.load_result(folder)
    assert (result.replanning, result.schedule.now) == (replanned().replanning, 5)


def test_the_new_files_are_recognised_without_a_manifest_unless_edited(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy", ignore=shutil.ignore_patterns(".fmssim"))
    output = result_output(copy, "svg", searched=False, orders=True, replanned=True)
    assert set(output.check()) == {file.name for file in copy.iterdir()}
    (copy / "orders.csv").write_text("order,part\nA,shaft\n")
    with pytest.raises(fmssim.InputError, match=r"orders\.csv: fmssim has no record"):
        output.check()


def test_the_picture_marks_the_present_the_changes_and_closed_hours():
    result = replanned()
    unused = (ChangeoverRecord("m2", "B", "1", None, 1, 2),)
    schedule = replace(result.schedule, unused_changeovers=unused)
    axes = draw_gantt(result.scenario, schedule, operation_changes(result))
    legend = {text.get_text() for text in axes.get_legend().get_texts()}
    assert legend >= {"Changeover", "Closed", "Past (faded)", "Different machine", "Time shifted"}
    assert not legend & {"Resequenced", "Added", "Setup"}
    assert [text.xy[0] for text in axes.texts if text.get_text() == "Now"] == [5]
    assert [text.get_text() for text in axes.texts].count("closed") == 2


def test_only_midnight_is_due_on_the_day_before():
    result = result_of(
        "p1 1 m1 - 1; p2 1 m1 - 1; p3 1 m1 - 1; p4 1 m1 - 1",
        time_unit="h",
        start=datetime(2027, 3, 5, 14),
        parts={"p1": {"due": 10}, "p2": {"due": 11}, "p3": {"due": date.max}},
    )
    dues = [date(2027, 3, 5), datetime(2027, 3, 6, 1), date.max, None]
    assert result.parts["due_date"].tolist() == dues
    assert result.orders.empty


def test_lots_without_orders_name_product_and_pieces():
    result = result_of("p1 1 m1 - 1", parts={"p1": {"quantity": 3, "lot": 2}})
    assert result.parts.iloc[:, :3].to_numpy().tolist() == [["p1#1", "p1", 2], ["p1#2", "p1", 1]]
    assert list(small_cell().parts)[:3] == ["part", "release", "due"]


def test_facts_are_drawn_though_their_copy_has_gone_or_travelled_outside_a_round():
    shop, schedule = with_kits().scenario.shop, with_kits().schedule
    first = schedule.trip_records[0]._replace(item="a", copy=2, part=None, operation=None)
    edited = replace(schedule, trip_records=(first, *schedule.trip_records[1:]))
    assert first not in drawable(shop, edited).trip_records
    assert first in drawable(shop, replace(edited, now=1)).trip_records
