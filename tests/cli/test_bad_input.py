"""Bad input exits 2 with one message, before any search and with nothing on stdout."""

import json
from pathlib import Path

import pytest

from tests.cli.terminal import fmssim

pytestmark = pytest.mark.usefixtures("cell", "no_search")

ROUTING = "part,operation,machine,tool,time\n"
PLAN = "part,operation,machine,tool,priority\n"
FILES = {
    "cross.csv": ROUTING + "a,1,m1,,1\na,2,m2,,1\nb,1,m2,,1\nb,2,m1,,1\n",
    "circle.csv": PLAN + "a,1,m1,,2\na,2,m2,,1\nb,1,m2,,2\nb,2,m1,,1\n",
    "pair.csv": PLAN + "a,1,m2,,1\na,2,m2,,2\nb,1,m2,,3\nb,2,m1,,4\n",
    "short.csv": PLAN + "a,1,m1,,1\na,2,m2,,2\nb,1,m2,,3\n",
    "negative.csv": ROUTING + "a,1,m1,,-3\n",
    "stations.csv": ",LU,m1,m9\nLU,0,1,1\nm1,1,0,1\nm9,1,1,0\n",
}


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("simulate cross.csv circle.csv", ["circle.csv", "cyclic", "a operation 1"]),
        ("simulate cross.csv pair.csv", ["pair.csv", "row 2", "m2"]),
        ("simulate cross.csv short.csv", ["short.csv", "b operation 2"]),
        ("run cross.csv --travel stations.csv", ["m2"]),
        ("run negative.csv", ["negative.csv", "row 2", "negative"]),
        ("run cross.csv --travel -1", ["transport.travel", "negative"]),
        ("run absent.toml", ["absent.toml", "no such file"]),
        ("simulate cross.csv absent.csv", ["absent.csv", "no such file"]),
        ("verify cross.csv absent.csv", ["absent.csv", "no such file"]),
        ("run cross.csv --start absent.csv", ["absent.csv", "no such file"]),
        ("report absent", ["absent", "no such file"]),
        ("report cross.csv", ["cross.csv", "JSON"]),
        ("run cross.csv --set transport.travle=1", ["did you mean 'travel'"]),
        ("run cross.csv --set pallets", ["KEY=VALUE"]),
        ("run cross.csv --column time", ["FIELD=HEADING"]),
        ("run cross.csv --time-limit nan", ["--time-limit"]),
        ("run cross.csv --seed -1", ["--seed", "0 or more"]),
        ("run cross.csv --replications 2000000", ["limit"]),
        ("run cross.csv --cluster tcp://127.0.0.1:1", ["replications"]),
        ("solve cross.csv", ["--save"]),
        ("solve cross.csv --save plan.ods", [".csv"]),
        ("generate p(x)", ["p(x)"]),
        ("rnu cross.csv", ["rnu"]),
    ],
)
def test_bad_input_gets_one_message(line, named):
    for name, text in FILES.items():
        Path(name).write_text(text)
    outcome = fmssim(line, 2)
    assert outcome.stdout == ""
    assert outcome.stderr.count("Error: ") == 1
    assert [word for word in named if word not in outcome.stderr] == []


@pytest.mark.parametrize("key", ["scenario", "plan", "operations", "seed", "lower_bound"])
@pytest.mark.parametrize(
    "damage", [lambda data, key: data.pop(key), lambda d, k: d.update({k: "x"})]
)
def test_a_damaged_result_is_refused_by_its_key(key, damage):
    data = json.loads(Path("earlier/result.json").read_text())
    damage(data, key)
    Path("damaged.json").write_text(json.dumps(data))
    assert key in fmssim("report damaged.json --out new", 2).stderr
