import json

from click.testing import CliRunner

from fmssim.cli.main import main

TINY = ["study", "--only", "small0[12]", "--iterations", "1", "--seeds", "1", "--workers", "1"]


def test_the_study_writes_its_folder_and_resumes_from_it(tmp_path):
    command = [*TINY, "--out", str(tmp_path), "--chart-format", "svg"]
    first = CliRunner().invoke(main, command)
    assert first.exit_code == 0, first.output
    assert "Branch and bound proves the optimum of 2" in first.stdout
    charts = ("table4", "figure9", "figure10", "gantt", "policies", "travel")
    names = {"study.csv", "study.json", "study.html", "table4.csv", *(f"{c}.svg" for c in charts)}
    assert {file.name for file in tmp_path.glob("[!.]*") if file.suffix != ".jsonl"} == names
    assert (tmp_path / "study.html").read_text(encoding="utf-8").count("<svg") >= len(charts)

    saved = json.loads((tmp_path / "study.json").read_text())
    second = CliRunner().invoke(main, [*command, "--json"])
    assert "10 of 10 jobs are already in" in second.stderr
    assert json.loads(second.stdout) == saved
    assert [row["shape"] for row in saved["table4"]] == ["small01", "small02"]


def test_a_folder_that_cannot_be_written_is_refused_before_any_search(tmp_path):
    (tmp_path / "taken").touch()
    result = CliRunner().invoke(main, ["study", "--out", str(tmp_path / "taken")])
    assert result.exit_code == 2
    assert "cannot be written" in result.stderr
