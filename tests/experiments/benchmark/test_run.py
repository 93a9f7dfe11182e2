import json
import shutil
import signal

import pandas as pd
import pytest
from click.testing import CliRunner

from fmssim.analysis import Violation, verify
from fmssim.cli.main import main
from fmssim.experiments.benchmark import measure
from fmssim.experiments.benchmark.instances import read_instances
from fmssim.experiments.benchmark.run import benchmark
from fmssim.formats import load, load_plan, load_schedule
from fmssim.model.errors import InputError
from fmssim.simulation import simulate
from tests.builders import DATA, listed_plan

ROUTING = "part,operation,machine,tool,time\n"
HEADER = "instance,file,lower,upper\n"
RULE = {"solver": "rule", "workers": 1}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Makes a folder with these rows of bounds. Every plan of `line.csv` takes 10."""
    monkeypatch.chdir(tmp_path)

    def make(*rows):
        (tmp_path / "set").mkdir(exist_ok=True)
        shutil.copy(DATA / "paper-example.csv", "set/paper.csv")
        (tmp_path / "set/line.csv").write_text(ROUTING + "p1,1,m1,l1,4\np2,1,m2,l1,6\n")
        (tmp_path / "set/bounds.csv").write_text(HEADER + "\n".join(rows), encoding="utf-8")
        return tmp_path / "set"

    return make


@pytest.fixture
def searches(monkeypatch):
    """The options of each search that is started."""
    calls, solve = [], measure.solve
    monkeypatch.setattr(measure, "solve", lambda s, **kw: calls.append(kw) or solve(s, **kw))
    return calls


def command(*words):
    return CliRunner().invoke(main, ["benchmark", *map(str, words)])


def test_gaps_are_measured_against_upper_for_every_seed(folder):
    bounds = folder("a,line.csv,,8", "b,line.csv,10,10", "c,line.csv,,")
    (bounds / "line.csv").write_text(ROUTING + "p1,1,m1,,10\np1,1,m2,,4")
    result = benchmark(bounds, solver=lambda asked: listed_plan(asked.scenario), seed=4, seeds=2)
    assert [(row["instance"], row["seed"], row["gap"]) for row in result.rows] == [
        (name, seed, gap) for name, gap in (("a", 0.25), ("b", 0), ("c", None)) for seed in (4, 5)
    ]
    assert result.mean_gap == 0.125
    assert all(row["verified"] for row in result.rows)


def test_a_row_says_when_its_best_value_was_reached(folder):
    def solver(request):
        for seconds_later, best in ((0, 12), (100, 10), (100, 10)):
            request.began -= seconds_later
            request.record(request.iteration + 1, best, best)
        return listed_plan(request.scenario)

    (row,) = benchmark(folder("a,line.csv,,10"), solver=solver).rows
    assert 100 <= row["seconds_to_best"] < 200 <= row["seconds"]


@pytest.mark.parametrize(
    ("bounds", "reason"),
    [("11,12", "below the proved lower bound 11"), (",9", "bound 10 is above a known value, 9")],
)
def test_a_contradiction_of_the_bounds_is_a_fault_and_no_record(folder, tmp_path, bounds, reason):
    done = command(folder(f"a,line.csv,{bounds}"), "--solver", "rule", "--out", "out")
    assert done.exit_code == 1
    assert "FAULT: a, seed 1" in done.stdout
    assert reason in done.stdout
    assert not (tmp_path / "out/records").exists()


def test_a_schedule_that_breaks_a_rule_is_a_fault(folder, monkeypatch):
    monkeypatch.setattr(measure, "verify", lambda *_: [Violation("tool", "l1 is in two places")])
    result = benchmark(folder("a,line.csv,,12"), **RULE)
    assert [(row["verified"], row["reason"]) for row in result.failures] == [
        (False, "l1 is in two places")
    ]
    assert result.mean_gap is None


@pytest.mark.parametrize(
    ("out", "kept"), [(["--out", "out"], "out/records"), ([], "fmssim-records")]
)
def test_a_record_is_kept_with_its_plan_and_schedule(folder, out, kept):
    done = command(folder("../a,line.csv,9,12"), "--solver", "rule", *out)
    assert done.exit_code == 0
    assert "Record: ../a, seed 1: 10, better than the best known value of 12" in done.stdout
    scenario = load("set/line.csv")
    schedule = load_schedule(f"{kept}/_a-10-seed1-schedule.json", scenario)
    assert not verify(scenario, schedule)
    assert simulate(scenario, load_plan(f"{kept}/_a-10-seed1-plan.csv")) == schedule


def test_a_record_never_replaces_a_file_and_is_not_saved_twice(folder, tmp_path):
    bounds, records = folder("a,line.csv,9,12"), tmp_path / "records"
    records.mkdir()
    (records / "a-10-seed1-plan.csv").write_text("mine")
    for _ in range(2):
        benchmark(bounds, records=records, **RULE)
    assert (records / "a-10-seed1-plan.csv").read_text() == "mine"
    assert {file.name.removeprefix("a-10-seed1-") for file in records.iterdir()} == {
        "plan.csv",
        "2-plan.csv",
        "2-schedule.json",
    }


@pytest.mark.parametrize("name", ["benchmark.csv", "records"])
def test_a_users_file_in_the_way_is_refused_before_any_search(folder, searches, tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=name):
        benchmark(folder("a,line.csv,9,12"), out=tmp_path, **RULE)
    assert not searches
    assert (tmp_path / name).read_text() == "mine"


def test_an_instance_with_the_tables_name_is_not_replaced(folder):
    bounds = folder("a,benchmark.csv,,10")
    shutil.copy(bounds / "line.csv", bounds / "benchmark.csv")
    with pytest.raises(InputError, match=r"benchmark\.csv: this file is an input"):
        benchmark(bounds, out=bounds, **RULE)


def test_a_table_is_replaced_without_a_manifest_but_not_once_it_was_edited(folder, tmp_path):
    bounds, out = folder("a,line.csv,,10"), tmp_path / "out"
    benchmark(bounds, out=out, **RULE)
    shutil.rmtree(out / ".fmssim")  # version 0.1.0 wrote none
    benchmark(bounds, seeds=2, out=out, **RULE)
    assert len(pd.read_csv(out / "benchmark.csv")) == 2
    with (out / "benchmark.csv").open("a") as table:
        table.write("my remark")
    with pytest.raises(InputError, match="has been changed"):
        benchmark(bounds, out=out, **RULE)


def test_the_warnings_of_each_file_are_passed_on_once(folder):
    bounds, messages = folder(), []
    (bounds / "bounds.csv").write_text(HEADER + "Gehäuse,line.csv,,\nb,line.csv,,", "cp1252")
    (bounds / "line.csv").write_text(ROUTING + "Gehäuse,1,m1,,7", "cp1252")
    benchmark(bounds, notify=messages.append, **RULE)
    of_bounds, of_routing = messages
    assert of_bounds.startswith(f"Warning: {bounds / 'bounds.csv'}")
    assert of_routing == f"Warning: {load(bounds / 'line.csv').warnings[0]}"


def test_only_what_is_missing_or_changed_is_run_again(folder, searches):
    bounds = folder("a,line.csv,,10", "b,paper.csv,,14")
    first = benchmark(bounds, only="A*", out="out", **RULE)
    second = benchmark(bounds, seeds=2, out="out", **RULE)
    assert (len(searches), second.rows[0]) == (4, first.rows[0])
    (bounds / "line.csv").write_text(ROUTING + "p1,1,m1,l1,7\n")
    benchmark(bounds, seeds=2, out="out", **RULE)
    assert len(searches) == 6
    assert pd.read_csv("out/benchmark.csv")["value"].tolist()[:2] == [7, 7]


def test_a_run_interrupted_by_ctrl_c_is_not_recorded(folder, searches):
    def solver(request):
        if len(searches) == 2:
            signal.raise_signal(signal.SIGINT)
        return listed_plan(request.scenario)

    bounds = folder("a,line.csv,,10")
    with pytest.raises(KeyboardInterrupt):
        benchmark(bounds, solver=solver, seeds=2, out="out")
    benchmark(bounds, solver=solver, seeds=2, out="out")
    assert [search["seed"] for search in searches] == [1, 2, 2]


def test_a_run_may_stop_at_the_files_lower_bound(folder):
    bounds = folder("a,paper.toml,19,19")
    (bounds / "paper.toml").write_text('routing = "paper.csv"\npolicy = "part-movement"')
    done = command(bounds, "--iterations", 500, "--stop-at-lower", "--json")
    (row,) = json.loads(done.stdout)["rows"]
    assert (row["value"], row["status"]) == (19, "optimal")
    assert row["iterations"] < 500


def test_an_instance_without_a_schedule_is_a_row_and_the_rest_goes_on(folder):
    bounds = folder("stuck,stuck.toml,,10", "a,line.csv,,10")
    (bounds / "stuck.toml").write_text('routing = "line.csv"\npallets = 0')
    done = command(bounds, "--solver", "rule", "--json")
    assert done.exit_code == 1
    assert [row["status"] for row in json.loads(done.stdout)["rows"]] == ["none exists", "optimal"]


def test_other_processes_give_the_same_values(folder):
    bounds = folder("a,line.csv,,10", "b,paper.csv,,14")
    spread = benchmark(bounds, solver="rule", parallel=True, workers=2)
    columns = ["instance", "value", "gap", "status"]
    assert spread.runs[columns].equals(benchmark(bounds, **RULE).runs[columns])


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (["a,line.csv,,10", "a,paper.csv,,14"], {}, "'a' is listed 2 times"),
        (["a,line.csv,x,10"], {}, "the lower 'x' is not a number"),
        (["a,line.csv,12,10"], {}, "lower 12 is above upper 10"),
        (["a,line.csv,,10", "b,lime.csv,,10"], {}, "lime.csv: there is no such file"),
        (
            ["mk01,line.csv,,10"],
            {"only": ["mk1"]},
            "no instance matches 'mk1'; did you mean 'mk01'",
        ),
    ],
)
def test_bad_input_is_refused_before_any_search(folder, searches, rows, options, message):
    with pytest.raises(InputError, match=message):
        benchmark(folder(*rows), **options)
    assert not searches


def test_a_folder_without_bounds_exits_2(tmp_path):
    done = command(tmp_path)
    assert done.exit_code == 2
    assert "there is no bounds.csv here" in done.stderr


def test_a_row_picks_one_of_a_files_instances(tmp_path):
    (tmp_path / "many.txt").write_text("instance a\n1 1\n0 3\ninstance b\n1 1\n0 5\n")
    rows = "instance,file,lower,upper,number\nb,many.txt,,,\nfirst,many.txt,,,"
    (tmp_path / "bounds.csv").write_text(rows + "1")
    times = [each.scenario.routing.option_time[0] for each in read_instances(tmp_path)]
    assert times == [5, 3]
    (tmp_path / "bounds.csv").write_text(rows)
    with pytest.raises(InputError, match="none is named 'first'; give its number"):
        read_instances(tmp_path)
