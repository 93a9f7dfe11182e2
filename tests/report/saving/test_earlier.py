"""What version 0.1.0 saved has no manifest, and is recognised by its content.

The archive holds its real files. Only the middle of each page and chart is cut out.
"""

import shutil
from pathlib import Path

import openpyxl
import pytest

import fmssim
from fmssim.report.charts.gantt import plot_gantt
from fmssim.report.saving.advice import advice_output
from fmssim.report.saving.result import result_output
from fmssim.report.saving.study import study_output
from fmssim.report.saving.sweep import sweep_output
from tests.builders import DATA, listed_plan, scenario_of
from tests.report.results import small_cell, with_special_names

OUTPUTS = {
    "result": result_output(Path("result"), "png", searched=True),
    "reports": result_output(Path("reports"), "png", searched=True),
    "sweep": sweep_output(Path("sweep"), "svg"),
    "advice": advice_output(Path("advice"), "svg"),
    "study": study_output(Path("study"), "svg"),
}
CELL = scenario_of("p1 1 m1 - 5")


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    shutil.unpack_archive(DATA / "saved-by-0.1.0.zip", tmp_path)
    monkeypatch.chdir(tmp_path)


def names_in(folder):
    return {file.name for file in Path(folder).iterdir() if file.is_file()}


@pytest.mark.parametrize("folder", OUTPUTS)
def test_every_file_is_recognised(folder):
    assert set(OUTPUTS[folder].check()) == names_in(folder)


def test_a_copy_without_its_manifest_is_recognised_too():
    fmssim.save(with_special_names(), "copy", chart_format="pdf")
    shutil.rmtree("copy/.fmssim")
    assert set(result_output(Path("copy"), "png", searched=True).check()) == names_in("copy")


def test_a_new_sweep_removes_the_old_chart():
    fmssim.save(fmssim.load_sweep("sweep"), "sweep", chart_format="svg")
    assert names_in("sweep") == {"sweep.json", "sweep.csv", "sweep.html", "sweep.svg"}


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("result/trips.csv", b"4.798455", b"4.8"),
        ("result/downtime.csv", b"15\n", b"15\nmill,break,20,25\n"),
        ("result/downtime.csv", b"end\nmill,break,12,15", b"end,note\nmill,break,12,15,lunch"),
        ("result/plan.csv", b"insert,1,", b"insert,2,"),
        ("result/report.html", b"fmssim 0.1.0", b"by me"),
        ("result/result.json", b'"format": 1', b'"mine": 1'),
        ("sweep/sweep.csv", b"feasible", b"good"),
        ("advice/advice.csv", b"no clear gain", b"buy"),
        ("study/table4.csv", b"True", b"False"),
    ],
)
def test_an_edited_file_is_refused_by_name(file, old, new):
    path = Path(file)
    path.write_bytes(path.read_bytes().replace(old, new))
    with pytest.raises(fmssim.InputError, match=f"{path.name}: fmssim has no record"):
        OUTPUTS[path.parent.name].check()


def test_a_workbook_that_was_saved_again_is_the_users():
    openpyxl.load_workbook("result/report.xlsx").save("result/report.xlsx")
    with pytest.raises(fmssim.InputError, match=r"report\.xlsx: fmssim has no record"):
        OUTPUTS["result"].check()


@pytest.mark.parametrize("name", ["gantt.png", "gantt.svg", "gantt.pdf"])
def test_a_chart_that_the_user_saved_is_the_users(name):
    plot_gantt(small_cell().scenario, small_cell().schedule).figure.savefig(f"result/{name}")
    output = result_output(Path("result"), name.partition(".")[2], searched=True)
    with pytest.raises(fmssim.InputError, match=f"{name}: fmssim has no record"):
        output.check()


def test_a_table_without_its_document_is_the_users():
    Path("sweep/sweep.json").unlink()
    with pytest.raises(fmssim.InputError, match=r"sweep\.csv: fmssim has no record"):
        OUTPUTS["sweep"].check()


@pytest.mark.parametrize("suffix", ["xlsx", "json"])
def test_a_saved_plan_is_replaced(suffix):
    fmssim.save(listed_plan(CELL), f"files/plan.{suffix}")
    assert len(fmssim.load_plan(f"files/plan.{suffix}").assignments) == 1


@pytest.mark.parametrize("suffix", ["toml", "xlsx", "json"])
def test_a_saved_scenario_is_replaced(suffix):
    fmssim.save(CELL, f"files/generated.{suffix}")
    assert fmssim.load(f"files/generated.{suffix}").shop.parts == ("p1",)


@pytest.mark.parametrize(("name", "item"), [("plan", listed_plan(CELL)), ("generated", CELL)])
def test_a_csv_file_is_backed_up_only_when_it_is_first_replaced(name, item):
    file = Path(f"files/{name}.csv")
    earlier = file.read_bytes()
    with pytest.warns(UserWarning, match="a copy is kept"):
        fmssim.save(item, file)
    fmssim.save(scenario_of("p2 1 m1 - 5"), file)
    assert [backup.read_bytes() for backup in Path("files").glob("*-backup-*")] == [earlier]


def test_a_csv_file_that_stays_the_same_gets_no_backup():
    before = names_in("files")
    fmssim.save(fmssim.load("files/generated.csv"), "files/generated.csv")
    assert names_in("files") == before
