"""Whatever goes wrong, inputs and earlier results stay whole."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.terminal import contents, fmssim

pytestmark = pytest.mark.usefixtures("cell")

OUTSIDE_PLAN = "simulate figure4.csv figure4-plan.csv"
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
