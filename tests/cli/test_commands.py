"""Each command, from its arguments to its files."""

import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from fmssim import formats
from tests.cli.terminal import answer, contents, fmssim

pytestmark = pytest.mark.usefixtures("cell")

STOCHASTIC = "--set variation.processing.cv=0.2 --workers 1"


def saved(folder="earlier"):
    return json.loads(Path(folder, "result.json").read_text(encoding="utf-8"))


def test_run_shows_the_makespan_the_seed_and_the_utilization():
    lines = fmssim("run paper-example.toml --iterations 20").stdout.splitlines()
    words = {line.split()[0]: line.split()[1:] for line in lines if line}
    assert (words["Makespan"][0], words["Verified"][0], words["Seed"]) == ("14", "yes", ["1"])
    assert words["m1"][0].endswith("%")
    assert not any(line.endswith(" ") for line in lines)


def test_out_holds_the_data_the_charts_and_the_reports():
    tables = ["plan", "operations", "trips", "downtime", "utilization", "parts", "dispatch"]
    assert set(contents("earlier")) == {
        *(f"{table}.csv" for table in tables),
        *("gantt.png", "utilization.png", "convergence.png"),
        *("result.json", "report.html", "report.xlsx", "dispatch.html"),
    }
    assert pd.read_csv("earlier/operations.csv")["end"].max() == saved()["makespan"]


@pytest.mark.parametrize("scenario", ["paper-example-agv.toml", "earlier/result.json"])
@pytest.mark.parametrize("plan", ["earlier/plan.csv", "earlier/result.json"])
def test_simulating_a_saved_plan_repeats_the_run(scenario, plan):
    again, first = answer(f"simulate {scenario} {plan}"), saved()
    for key in ("makespan", "planned_makespan", "operations", "trips", "utilization"):
        assert again[key] == first[key]


@pytest.mark.parametrize(
    "line",
    [
        "run gearbox-cell.toml --time-limit 0.2 --seeds 2 --seed 4 --part-agvs 1",
        "run gearbox-cell.toml --solver ea --time-limit 0.05 --parameter population=20",
        "run gearbox-cell.toml --iterations 1 --assume-ideal --set 'name=My cell'",
        f"simulate paper-example-agv.toml earlier/plan.csv {STOCHASTIC} --replications 3 --seed 7",
    ],
)
def test_the_recorded_command_repeats_the_run(line):
    first = answer(line)
    assert "--time-limit" not in first["command"]
    again = answer(first["command"].removeprefix("fmssim ") + " --workers 1")
    for key in ("operations", "trips", "seed", "scenario", "command", "replications"):
        assert again.get(key) == first.get(key)


def test_the_shortcuts_set_their_keys():
    found = answer(
        "check paper-example.csv --travel 2 --part-agvs 1 --tool-agvs 3 --policy tool-movement"
    )
    assert found["settings"] == {
        "policy": "tool-movement",
        "transport.travel": 2,
        "transport.part_agvs": 1,
        "transport.tool_agvs": 3,
    }


def test_assume_ideal_gives_both_makespans():
    found = answer("run paper-example.toml --travel 4 --iterations 20 --assume-ideal")
    assert found["planned_makespan"] == 14
    assert found["makespan"] >= 24  # the optimum with this travel


def test_start_is_never_made_worse():
    good = answer("solve gearbox-cell.toml --iterations 3 --save good.csv")["value"]
    poor = "solve gearbox-cell.toml --solver rule --parameter rule=shortest-time"
    assert answer(f"{poor} --start good.csv")["value"] <= good < answer(poor)["value"]


@pytest.mark.parametrize("file", ["plan.csv", "plan.xlsx", "plan.json"])
def test_solve_saves_a_plan_that_simulates_as_planned(file):
    planned = answer(f"solve gearbox-cell.toml --solver rule --save {file}")["planned_makespan"]
    assert answer(f"simulate gearbox-cell.toml {file}")["makespan"] == planned


def test_figure_4_takes_21():
    assert answer("simulate figure4.csv figure4-plan.csv")["makespan"] == 21


def test_column_applies_to_the_table_that_it_fits():
    for name, old, new in (("figure4.csv", "time", "Zz"), ("figure4-plan.csv", "priority", "Yy")):
        Path(f"odd-{name}").write_text(Path(name).read_text().replace(old, new))
    for files in (
        "odd-figure4.csv figure4-plan.csv --column time=Zz",
        "figure4.csv odd-figure4-plan.csv --column priority=Yy",
    ):
        assert answer(f"simulate {files}")["makespan"] == 21
    assert "Xx" in fmssim("simulate figure4.csv figure4-plan.csv --column machine=Xx", 2).stderr


def test_the_papers_schedule_verifies():
    assert "14" in fmssim("verify paper-example.csv paper-example-schedule.csv").stdout


def test_a_broken_rule_exits_1_and_is_named():
    line = "verify paper-example.csv paper-example-schedule.csv --policy tool-movement"
    found = answer(line, 1)
    assert not found["verified"]
    assert found["violations"][0]["message"] in fmssim(line, 1).stdout


def test_verify_says_what_it_could_not_check():
    line = "verify paper-example-agv.toml earlier/operations.csv"
    assert answer(line)["unchecked"][0] in fmssim(line).stdout
    assert answer("verify paper-example-agv.toml earlier/result.json")["unchecked"] == []


def test_no_schedule_is_one_object_with_its_status():
    found = answer("run paper-example-agv.toml --part-agvs 0", 1)
    assert found["status"] == "none exists"
    assert "part" in found["reason"]


def test_a_plan_that_gets_stuck_does_not_prove_that_none_exists():
    Path("two.csv").write_text("part,operation,machine,tool,time\na,1,m,,5\nb,1,m,,1\n")
    Path("order.csv").write_text("part,operation,machine,tool,priority\na,1,m,,2\nb,1,m,,1\n")
    windows = "--set 'maintenance=[{start = 5, duration = 1, every = 3}]'"
    assert answer(f"simulate two.csv order.csv {windows}", 1)["status"] == "none found"


def test_replications_of_a_deterministic_scenario_get_a_warning():
    outcome = fmssim("simulate figure4.csv figure4-plan.csv --replications 2 --workers 1 --json")
    assert "all replications are equal" in outcome.stderr
    assert json.loads(outcome.stdout)["replications"]["makespan"] == {
        "mean": 21,
        "low": 21,
        "high": 21,
    }


def test_check_shows_counts_and_assumptions(no_search):
    found = answer("check paper-example-agv.toml")
    assert (found["parts"], found["operations"], found["machines"]) == (3, 9, ["m1", "m2"])
    assert "there is one copy of each tool" in found["assumptions"]
    assert "part AGVs are unlimited" not in found["assumptions"]
    assert "transport.part_agvs = 1" in fmssim("check paper-example-agv.toml").stdout


def test_check_names_an_obstacle():
    assert "pallet" in fmssim("check paper-example.csv --set pallets=0", 1).stderr


@pytest.mark.parametrize("form", ["", "--xlsx"])
def test_the_command_that_init_suggests_runs(form):
    suggestion = fmssim(f"init 'new cell' {form}").stderr.partition("fmssim ")[2]
    assert answer(f"{suggestion} --solver rule")["verified"]


def test_generate_prints_what_it_would_save():
    line = "generate p(3)o(5,2,3)m(3)l(5) --seed 2 --options 2 --times 3 3"
    fmssim(f"{line} --save made.csv")
    assert fmssim(line).stdout == Path("made.csv").read_text()
    found = answer("check made.csv")
    assert (found["operations"], found["options"], found["longest_time"]) == (10, 20, 3)


def test_report_makes_the_same_page_from_the_result_alone():
    Path("earlier/result.json").rename("alone.json")
    fmssim("report alone.json --out again")
    assert set(contents("again")) == {"report.html", "report.xlsx", "dispatch.html"}
    assert contents("again")["report.html"] == contents("earlier")["report.html"]


def test_report_verifies_the_saved_schedule_again():
    data = saved()
    data["operations"][0]["end"] += 1
    Path("earlier/result.json").write_text(json.dumps(data))
    assert "violates a constraint" in fmssim("report earlier", 1).stderr


@pytest.mark.parametrize(
    ("line", "loader"),
    [
        ("simulate figure4.csv figure4-plan.csv", "load_plan"),
        ("run figure4.csv --start figure4-plan.csv --solver rule", "load_plan"),
        ("solve figure4.csv --start figure4-plan.csv --solver rule --json", "load_plan"),
        ("sweep figure4.csv --plan figure4-plan.csv --vary travel=1 --workers 1", "load_plan"),
        ("verify paper-example.csv paper-example-schedule.csv", "load_schedule"),
    ],
)
def test_the_warnings_of_a_plan_or_schedule_are_shown_once(line, loader, monkeypatch):
    load = getattr(formats, loader)
    monkeypatch.setattr(
        formats, loader, lambda *a, **k: replace(load(*a, **k), warnings=("row 2 is hidden",))
    )
    assert fmssim(line).stderr.count("Warning: row 2 is hidden\n") == 1
