import json

import pytest

from fmssim import load_sweep, save
from fmssim.experiments.sweep.runner import TaskRunner
from tests.builders import listed_plan, scenario_of
from tests.cli.terminal import fmssim

CELL = scenario_of("p1 1 m1 - 5; p2 1 m2 - 5", transport={"travel": 4})


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(CELL, "cell.toml")
    save(listed_plan(CELL), "sweep.csv")


def sweep(line, status=0):
    return fmssim(f"sweep cell.toml --workers 1 {line}", status)


def test_json_is_the_saved_document_and_the_estimate_goes_to_stderr(tmp_path):
    done = sweep("--vary part_agvs=0..2 --iterations 2 --json --out out --chart-format svg")
    data = json.loads(done.stdout)
    assert [(r["part_agvs"], r["makespan"]) for r in data["rows"]] == [(0, None), (1, 17), (2, 9)]
    assert data["command"] == "fmssim sweep cell.toml --vary part_agvs=0..2 --iterations 2"
    assert data == json.loads((tmp_path / "out/sweep.json").read_text(encoding="utf-8"))
    assert "3 runs: about" in done.stderr
    assert {file.suffix for file in (tmp_path / "out").glob("sweep.*")} == {
        ".csv",
        ".json",
        ".svg",
        ".html",
    }
    assert len(load_sweep("out")) == 3


def test_without_a_folder_it_resumes_too_and_leaves_nothing_behind(tmp_path, monkeypatch):
    line = "--vary part_agvs=1,2 --plan sweep.csv"
    sweep(line)  # kernels are loaded before the cache moves
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def press_ctrl_c(_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(TaskRunner, "count", press_ctrl_c)
        sweep(line, 130)
    done = sweep(line)
    assert "resuming" in done.stderr
    assert "from 9 (at part_agvs = 2) to 17 (at part_agvs = 1)" in done.stdout
    assert not list(tmp_path.rglob("*.jsonl"))


def test_no_schedule_anywhere_exits_1():
    done = sweep("--vary travel=1,2 --part-agvs 0", 1)
    assert "At travel = 1 and 1 other run: parts must be carried" in done.stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--vary travel", "no values"),
        ("--vary travel=1 --vary travel=2", "given twice"),
        ("--vary palets=1,2", "did you mean 'pallets'"),
        ("--vary travel=1,missing.csv", "no such file"),
        ("--vary travel=1 --plan sweep.csv --iterations 5", "there is no search"),
        ("--vary travel=1 --plan sweep.csv --out .", "is an input"),
    ],
)
def test_bad_usage_exits_2_with_its_cause(line, message):
    done = sweep(line, 2)
    assert not done.stdout
    assert message in done.stderr
