"""The suite's own logic, with stand-ins for the searches."""

import pytest
from click.testing import CliRunner

from fmssim.experiments.benchmark.instances import Instance
from tests.benchmarks.suite import __main__ as command
from tests.benchmarks.suite.jobs import PEER, lost_fraction, peer_sample
from tests.benchmarks.suite.plot import steps
from tests.benchmarks.suite.sets import SETS, Entry, tuned_on, tuning_patterns
from tests.builders import scenario_of

# The values by instance and seed. ssp's datD1-c20 is a tuning instance, and all best known are 100.
OURS = {"datD1-c20": (100, 104), "a": (99, 100), "b": (110, 110)}
PEERS = {"datD1-c20": 100, "a": None, "b": 105}


@pytest.fixture
def suite(tmp_path, monkeypatch):
    """Run the command, and return the runs that it made and its page."""
    folder, made = tmp_path / "sets" / "ssp", []
    folder.mkdir(parents=True)
    (folder / "one.csv").write_text("part,operation,machine,tool,time\np1,1,m1,l1,5\n")
    rows = [f"{name},one.csv,,100" for name in OURS]
    (folder / "bounds.csv").write_text("\n".join(["instance,file,lower,upper", *rows]))

    def run_job(job, workers, python, records):
        name = job.entry.instance.name
        made.append((name, job.side, job.seed))
        value = PEERS[name] if job.side == PEER else OURS[name][job.seed - 1]
        reason = "" if value else "the peer found no schedule"
        steal = 10**6 if (name, job.seed) == ("b", 2) else 0
        times = {"wall_seconds": 1, "steal_seconds": steal, "other_seconds": 0}
        return {"value": value, "reason": reason, "history": [(0.5, value)]} | times

    monkeypatch.setattr(command, "run_job", run_job)
    monkeypatch.setattr(command, "peer_python", lambda folder: None)
    monkeypatch.setattr(command, "save_figure", lambda figure, path: path.touch())

    def run(*options):
        made.clear()
        words = [str(tmp_path / "sets"), "--out", str(tmp_path / "out"), "--set", "ssp", *options]
        result = CliRunner().invoke(command.main, words, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return list(made), (tmp_path / "out" / "results.md").read_text(encoding="utf-8")

    return run


def test_tuning_instances_are_reported_apart_and_losses_stay_in(suite):
    made, page = suite("--seeds", "2")
    assert [seed for _, _, seed in made] == [1] * 6 + [2] * 3
    tables = dict(section.split("\n\n")[:2] for section in page.split("\n## ")[1:])
    assert "| ssp | 2 | 30 s | 2 | 4.75% | 10.00% (b) | 1 | 1 |" in tables["Held-out instances"]
    assert (
        "| ssp | 1 | 30 s | 2 | 2.00% | 2.00% (datD1-c20) | 0 | 1 |" in tables["Tuning instances"]
    )
    against = tables["Against PyJobShop, held-out instances"]
    assert "| ssp | 2 | 30 s | 10.00% | 5.00% | 1 | 1, 0, 1 |" in against


def test_only_missing_or_disturbed_runs_are_made_again(suite):
    assert "Against PyJobShop" not in suite("--seeds", "1", "--peer-seeds", "0")[1]
    assert suite("--seeds", "1")[0] == [(name, PEER, 1) for name in OURS]
    assert suite("--seeds", "2")[0] == [(name, "fmssim", 2) for name in OURS]
    assert suite("--seeds", "2", "--repeat-above", "0.05")[0] == [("b", "fmssim", 2)]


def test_the_sample_has_the_middle_of_each_third_by_size():
    def entry(size, **settings):
        rows = [("p1", str(step), "m1", None, 1) for step in range(size)]
        return Entry(Instance(size, scenario_of(rows, **settings), None, None), tuned_on=False)

    entries = [*map(entry, range(9, 0, -1)), entry(10, setup={"part_load": 1})]
    assert [own.instance.name for own in peer_sample(entries, 3)] == [2, 5, 8]
    assert [own.instance.name for own in peer_sample(entries[-3:], 3)] == [1, 2]


def test_the_tuning_list_covers_every_public_set_but_blocking():
    folders = {own.load.args[0] for own in SETS.values() if hasattr(own.load, "args")}
    assert folders ^ {folder for folder, _ in tuning_patterns()} == {"blocking"}
    assert tuned_on("ipmtc", "II-62_m3") and not tuned_on("ipmtc", "II-633_m6")


def test_a_line_runs_from_the_first_solution_to_the_time_limit():
    times, gaps = steps([(0.001, 150), (2, 110)], 110, 100, 10)
    assert (times.tolist(), gaps.round(6).tolist()) == ([0.01, 2, 10], [0.5, 0.1, 0.1])


def test_a_few_clock_ticks_do_not_count_as_lost_time():
    assert lost_fraction({"wall_seconds": 0.02, "steal_seconds": 0.01, "other_seconds": 0.02}) == 0
