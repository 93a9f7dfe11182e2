from dataclasses import replace

import pytest

from fmssim.report.saving.reports import report_names, write_documents, write_reports
from tests.report.results import result_of, small_cell


@pytest.mark.filterwarnings("error")
def test_every_named_file_is_written(tmp_path):
    paths = write_reports(small_cell(), tmp_path, image_format="pdf")
    assert [path.name for path in paths] == report_names("pdf")
    assert [path.read_bytes()[:2] for path in paths] == [b"%P", b"%P", b"%P", b"<!", b"PK", b"<!"]


@pytest.mark.filterwarnings("error")
def test_an_outside_plan_that_takes_no_time_is_reported_without_convergence(tmp_path):
    paths = write_reports(result_of("p1 1 m1 l1 0"), tmp_path)
    assert [path.stem for path in paths] == ["gantt", "utilization", "report", "report", "dispatch"]
    assert paths[0].read_bytes().startswith(b"\x89PNG")


def test_a_schedule_with_unknown_names_is_reported_without_those_records(tmp_path):
    result = result_of("p1 1 m1 l1 2; p2 1 m1 l1 3", transport={"travel": 1})
    (first, second), (trip, *trips) = (
        result.schedule.operation_records,
        result.schedule.trip_records,
    )
    edited = replace(
        result.schedule,
        operation_records=(first._replace(machine="nowhere"), second),
        trip_records=(trip._replace(item="nothing at all"), *trips),
    )
    page, *_ = write_documents(replace(result, schedule=edited), tmp_path)
    assert '"operations":{"part":[1],' in page.read_text(encoding="utf-8")
