import pytest

from fmssim import save
from tests.builders import scenario_of
from tests.cli.terminal import answer, fmssim

TOOL = "[red]$a$</script>"
KEY = f"'\"{TOOL}\"'"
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


def test_each_basket_is_saved_so_that_the_other_commands_take_it(tmp_path):
    data = answer(
        f"{ADVISE} --set prices.tools.{KEY}=900 --budget 1e3 --out out --chart-format svg"
    )
    assert [(row["cost"], row["value"]) for row in data["baskets"]] == [(0, 20), (900, 10)]
    ((key, copies),) = data["baskets"][1]["settings"].items()
    assert answer("simulate out/basket-1.toml out/basket-1.json")["makespan"] == 10
    assert answer(f"verify cell.toml out/basket-1.json --set '{key}={copies}'")["verified"]
    fmssim("verify out/basket-0.toml out/basket-1.json", status=1)
    assert TOOL not in (tmp_path / "out/advice.html").read_text(encoding="utf-8")
    refused = fmssim("advise out/basket-1.toml --out out", status=2)
    assert "basket-1.toml" in refused.stderr


@pytest.mark.parametrize(
    ("budget", "words"),
    [("5", "--set prices.part_agv="), ("200.000", "200 or 200000"), ("80k", "without a unit")],
)
def test_a_budget_needs_prices_and_a_plain_number(budget, words):
    assert words in fmssim(f"{ADVISE} --budget {budget}", status=2).stderr
