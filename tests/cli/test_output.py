"""Whatever goes wrong, inputs and earlier results stay whole."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.terminal import contents, fmssim

pytestmark = pytest.mark.usefixtures("cell")

OUTSIDE_PLAN = "simulate figure4.csv figure4-plan.csv"
SWEEP = "sweep figure4.csv --plan figure4-plan.csv --vary travel=1,2 --workers 1"
KILLED_WHILE_SAVING = """
import os, signal, sys, fmssim

def kill(event, arguments):
    if event == "open" and str(arguments[0]).endswith("gantt.png") and "w" in arguments[1]:
        os.kill(os.getpid(), signal.SIGKILL)

result = fmssim.load_result(sys.argv[1])
sys.addaudithook(kill)
fmssim.save(result, "earlier")
"""


def test_nothing_of_an_earlier_run_is_left_but_the_users_files_are():
    Path("earlier/notes.txt").write_text("mine")
    printed = fmssim(f"{OUTSIDE_PLAN} --out earlier --chart-format svg --json").stdout
    files = contents("earlier")
    assert json.loads(files["result.json"]) == json.loads(printed)
    assert {name for name in files if name.endswith(("png", "svg", "txt"))} == {
        "gantt.svg",
        "utilization.svg",
        "notes.txt",
    }


@pytest.mark.parametrize(
    "line",
    [
        "run parts.csv --out .",
        "run paper-example.csv --travel trips.csv --out .",
        "run earlier/result.json --out earlier",
        "run paper-example-agv.toml --start earlier/plan.csv --out earlier",
        "simulate paper-example-agv.toml earlier/plan.csv --out earlier/../earlier",
        "solve gearbox-cell.toml --save gearbox-routing.csv",
    ],
)
def test_an_input_is_never_replaced(line, no_search):
    Path("parts.csv").write_bytes(Path("paper-example.csv").read_bytes())
    Path("trips.csv").write_text(",LU,m1,m2\nLU,0,1,1\nm1,1,0,1\nm2,1,1,0\n")
    before = contents("."), contents("earlier")
    assert "is an input" in fmssim(line, 2).stderr
    assert (contents("."), contents("earlier")) == before


def test_a_report_does_not_go_beside_another_result():
    Path("other.json").write_text(fmssim(f"{OUTSIDE_PLAN} --json").stdout)
    assert "another result" in fmssim("report other.json --out earlier", 2).stderr


@pytest.mark.parametrize("where", ["run {} --out {}", "solve {} --save {}/plan.csv"])
def test_a_folder_that_cannot_be_made_is_found_before_the_search(where, no_search):
    line = where.format("paper-example.toml", "figure4.csv/results")
    assert "cannot be written" in fmssim(line, 2).stderr


def test_a_read_only_folder_is_found_before_the_search(no_search):
    Path("locked").mkdir(mode=0o500)
    if os.access("locked", os.W_OK):
        pytest.skip("this user may write anywhere")
    assert "cannot be written" in fmssim("run paper-example.toml --out locked", 2).stderr


@pytest.mark.parametrize("room", [1_000, 20_000])  # bytes: full in the data, and in a chart
def test_a_full_disk_leaves_the_earlier_result_whole(room):
    resource = pytest.importorskip("resource")
    before, usual = contents("earlier"), resource.getrlimit(resource.RLIMIT_FSIZE)
    fmssim(OUTSIDE_PLAN)  # the kernels are compiled and cached while there is still room
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, usual[1]))
    try:
        outcome = fmssim(f"{OUTSIDE_PLAN} --out earlier", 2)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert "cannot be written" in outcome.stderr
    assert "Makespan" in outcome.stdout
    assert contents("earlier") == before
    assert [file.name for file in Path("earlier/.fmssim").iterdir()] == ["result.manifest"]


@pytest.mark.skipif(os.name != "posix", reason="there is no SIGKILL")
def test_a_kill_leaves_the_earlier_result_whole():
    before = contents("earlier")
    Path("other.json").write_text(fmssim(f"{OUTSIDE_PLAN} --json").stdout)
    killed = subprocess.run([sys.executable, "-c", KILLED_WHILE_SAVING, "other.json"], check=False)
    assert killed.returncode == -signal.SIGKILL
    assert contents("earlier") == before


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("run paper-example.toml --out .", "trips.csv"),
        ("run paper-example.toml --out earlier --chart-format svg", "earlier/gantt.svg"),
        ("run paper-example.toml --out earlier", "earlier/plan.csv"),
        (f"{OUTSIDE_PLAN} --out .", "parts.csv"),
        ("report earlier", "earlier/report.xlsx"),
        ("report earlier --out . --chart-format png", "gantt.png"),
        ("sweep paper-example.toml --vary travel=1,sweep.csv --out .", "sweep.csv"),
        ("advise paper-example.toml --out .", "advice.html"),
        ("study --out .", "table4.csv"),
        ("solve paper-example.toml --save notes.csv", "notes.csv"),
        ("generate random --save notes.toml", "notes.toml"),
    ],
)
def test_a_file_of_the_users_is_refused_by_name_before_the_search(line, name, no_search):
    Path(name).write_text(",LU,m1,m2\nLU,0,1,1\nm1,1,0,1\nm2,1,1,0\n")
    before = contents("."), contents("earlier")
    outcome = fmssim(line, 2)
    assert outcome.stderr.startswith(f"Error: {Path(name)}: ")
    assert "so it is not replaced" in outcome.stderr
    assert (outcome.stdout, contents("."), contents("earlier")) == ("", *before)


@pytest.mark.parametrize(
    "line",
    [
        "solve paper-example.toml --save figure4.csv",
        "generate random --save figure4-plan.csv",
        "generate random --save scenario.toml",
    ],
)
def test_a_file_that_this_command_would_not_write_is_the_users(line, no_search):
    assert "no record of writing" in fmssim(line, 2).stderr


@pytest.mark.parametrize(
    "line",
    [
        "solve paper-example.toml --solver rule --save figure4-plan.csv",
        "generate p(2)o(2)m(2)l(2) --save paper-example.csv",
    ],
)
def test_a_table_that_may_be_typed_or_from_an_earlier_version_is_backed_up(line):
    file = Path(line.split()[-1])
    earlier = file.read_bytes()
    warning = fmssim(line).stderr
    (backup,) = Path().glob("*-backup-*.csv")
    assert f"a copy is kept as {backup}" in warning
    assert backup.read_bytes() == earlier != file.read_bytes()


def test_saving_again_works_until_the_file_is_edited():
    line = "solve paper-example.toml --solver rule --save plan.csv"
    fmssim(line)
    fmssim(line.replace("paper-example.toml", "figure4.csv"))
    Path("plan.csv").write_text(Path("plan.csv").read_text().replace("m1", "m2"))
    assert "plan.csv: this file has been changed" in fmssim(line, 2).stderr


def test_a_sweep_replaces_the_earlier_sweep_and_leaves_the_run_beside_it():
    before = contents("earlier")
    fmssim(f"{SWEEP} --out earlier")
    fmssim(f"{SWEEP} --out earlier --chart-format svg")
    after = contents("earlier")
    assert {name for name in after if name.startswith("sweep.")} == {
        f"sweep.{suffix}" for suffix in ("csv", "json", "html", "svg")
    }
    assert before.items() <= after.items()


def test_a_report_keeps_earlier_charts_only_of_the_same_result():
    Path("other.json").write_text(fmssim(f"{OUTSIDE_PLAN} --json").stdout)
    fmssim("report other.json --out new --chart-format svg")
    fmssim("report other.json --out new")
    assert "gantt.svg" in contents("new")
    fmssim("report earlier --out new")
    assert set(contents("new")) == {"report.html", "report.xlsx", "dispatch.html"}


def kill_while_replacing(line, name):
    """Leave the folder `killed` as `earlier` is just before the new file `name` arrives."""
    replace = Path.replace

    def copy_first(source, target):
        if target == Path("earlier", name):
            shutil.copytree("earlier", "killed")
        return replace(source, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "replace", copy_first)
        fmssim(line)


def test_every_command_refuses_a_half_written_folder_and_the_next_run_repairs_it():
    kill_while_replacing(f"{OUTSIDE_PLAN} --out earlier --chart-format svg", "result.json")
    for line in (
        "report killed",
        "check killed/result.json",
        "simulate figure4.csv killed/plan.csv",
        "verify figure4.csv killed/operations.csv",
    ):
        assert "was interrupted" in fmssim(line, 2).stderr
    fmssim(f"{OUTSIDE_PLAN} --out killed --chart-format svg")
    assert set(contents("killed")) == set(contents("earlier"))
    fmssim("verify figure4.csv killed/result.json")


def test_an_interrupted_report_is_repaired_by_the_next_report():
    shutil.rmtree("earlier/.fmssim")
    kill_while_replacing("report earlier", "report.html")
    fmssim("report killed")
    assert set(contents("killed")) == set(contents("earlier"))
    fmssim(f"{OUTSIDE_PLAN} --out killed --chart-format svg")
