"""A result's own tables, with their dates, read back."""

from datetime import datetime

import pytest

from fmssim.analysis.statistics.date_columns import with_dates, with_dates_as_text
from fmssim.experiments.run import execute
from fmssim.formats import load_plan, load_schedule, write_table
from fmssim.report.dispatch import dispatch_table
from fmssim.report.workbook import write_workbook
from tests.builders import listed_plan, scenario_of

SCENARIO = scenario_of(
    "gear 10 m1 K 1.234; gear 20 m2 c 2",
    time_unit="min",
    start=datetime(2027, 3, 1, 6),
    orders=[{"order": "WO-1", "part": "gear", "quantity": 3, "lot": 2}],
    parts={"gear": {"fixture": "F"}},
    fixtures={"F": 1},
    tooling={"kits": {"K": ["a", "b"]}, "copies": 2},
)


@pytest.fixture(scope="module")
def result():
    return execute(SCENARIO, listed_plan(SCENARIO))


def rows_of(schedule):
    return {(*r[:4], r.start, r.end) for r in schedule.operation_records}


def test_tables_with_dates_read_back_with_no_warning(result, tmp_path):
    for name in ("operations", "tools"):
        table = with_dates(getattr(result.schedule, name), SCENARIO.shop.dates)
        write_table(tmp_path / f"{name}.csv", with_dates_as_text(table))
    loaded = load_schedule(tmp_path / "operations.csv", SCENARIO, tools=tmp_path / "tools.csv")
    assert loaded.operation_records == result.schedule.operation_records
    assert (loaded.tool_records, loaded.warnings) == (result.schedule.tool_records, ())


def test_the_workbook_reads_back_as_a_schedule_and_as_a_plan(result, tmp_path):
    write_workbook(result, tmp_path / "report.xlsx")
    loaded = load_schedule(tmp_path / "report.xlsx", SCENARIO)
    assert (rows_of(loaded), loaded.warnings) == (rows_of(result.schedule), ())
    assert (
        execute(SCENARIO, load_plan(tmp_path / "report.xlsx", SCENARIO)).makespan == result.makespan
    )


def test_a_dispatch_list_reads_back(result, tmp_path):
    table = dispatch_table(result).drop(columns=["put_in", "take_out", "send_on"], errors="ignore")
    write_table(tmp_path / "dispatch.csv", with_dates_as_text(table))
    loaded = load_schedule(tmp_path / "dispatch.csv", SCENARIO)
    assert (rows_of(loaded), loaded.warnings) == (rows_of(result.schedule), ())
