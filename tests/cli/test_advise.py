import pytest

from fmssim import save
from tests.builders import scenario_of
from tests.cli.terminal import answer, fmssim

TOOL = "[red]$a$</script>"
ADVISE = "advise cell.toml --iterations 1 --workers 1"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = f"p1 1 m1 {TOOL} 9; p2 1 m2 {TOOL} 9"
    save(scenario_of(rows, time_unit="min", transport={"travel": 1}), "cell.toml")


def test_the_answer_comes_in_sentences_a_table_and_a_chart_with_names_as_text(tmp_path):
    done = fmssim(f"{ADVISE} --out out --chart-format svg")
    assert f"One more copy of tool {TOOL} saves 10 min (50.0%)." in done.stdout
    page, chart, table = (
        (tmp_path / f"out/advice.{suffix}").read_text(encoding="utf-8")
        for suffix in ("html", "svg", "csv")
    )
    assert TOOL not in page
    assert "tool [red]$a$&lt;/script&gt; saves 10 min" in page
    assert "$a$" in chart
    assert f"one more copy of tool {TOOL}," in table


def test_json_is_one_object():
    data = answer(ADVISE)
    assert (data["format"], data["makespan"], data["additions"][0]["gain"]) == (1, 20, 10)
    assert data["assumptions"][0]["cost"] is None
    assert data["smallest_fleets"] == {"part_agvs": 1, "tool_agvs": 1}
