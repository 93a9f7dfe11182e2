"""Whatever a file holds, the outcome is valid data or one clear message."""

import json
import random
import re

import pytest

from fmssim.formats import (
    load,
    load_plan,
    load_schedule,
    plan_to_data,
    scenario_to_data,
    scenario_toml,
    schedule_to_data,
)
from fmssim.model.errors import InputError
from tests.builders import listed_plan, scenario_of
from tests.formats.results.test_schedules import RUN
from tests.formats.spreadsheets import HEADER, WORKBOOKS, rows_of, save

ROUNDS = 40
CELL = scenario_of(
    "p 1 m1 t 5; p 2 m2 - 1.5",
    transport={"travel": 2, "part_agvs": 1},
    maintenance=[{"start": 1, "duration": 2}],
    tools={"t": {"copies": 2}},
)
ROUTING = f"Title\n{HEADER} (min),unit\np,1,m1,t,5,s\n,,m2,,0:01:30,\nq,2,m1,-,2.5,h\nTotal,,,,9"
PIECES = [
    *',;\t|"\n\r\0-#.:/=[]{}\\ M0',
    *[
        "",
        "\n\n",
        ",,",
        "-1",
        "1e999",
        "nan",
        "9" * 30,
        "9" * 5000,
        "1,234",
        "1:30",
        "1e-300",
        "²",
        "۵٫",
        "é",
    ],
    *[
        "part",
        "operation",
        "machine",
        "tool",
        "time",
        "from",
        "to",
        "LU",
        "m1",
        "min",
        "Total",
        "sep=",
        "\ufeff",
    ],
    *["true", "null", '""', "[]", "{}", '"\\ud800"', "[" * 2000, "1979-05-27"],
]


def travel(path):
    routing = CELL.routing.to_frame()
    return load(routing, {"travel": path, "time_unit": "min"})


def schedule(path):
    return load_schedule(path, CELL)


SAMPLES = {
    "long.csv": (ROUTING, load),
    "wide.csv": (",,m1,,m2\npart,operation,l1,l2,l1\np,1,5,M,2\n,2,-,3,", load),
    "pairs.csv": ("part;op;m1/l1;m2/l1;note\np;1;5,5;;a\np;2;1;2;b", load),
    "matrix.csv": ("from,LU,m1,m2\nLU,0,1,2\nm1,3,,4\nm2,5,6,0", travel),
    "drives.csv": ("from,to,time\nLU,m1,1\n,m2,2\nm1,LU,3\n,m2,4\nm2,LU,5\n,m1,6", travel),
    "plan.csv": ("part,operation,machine,tool,priority,copy\np,1,m1,t,1,2\n,2,m2,,2,", load_plan),
    "schedule.csv": ("part,operation,machine,tool,start,end\np,1,m1,t,0,5\n,2,m2,,5,6.5", schedule),
    "jsp.txt": ("2 2\n0 5 1 3\n1 4 0 2", load),
    "workers.txt": ("1 2 3\n1 2 1 2 1 5 3 6 2 1 2 7", load),
    "transport.txt": ("1 1 2\n1 1 1 5\n0 1\n2 0", load),
    "cell.toml": (scenario_toml(CELL), load),
    "cell.json": (json.dumps({"scenario": scenario_to_data(CELL, defaults=False)}), load),
    "plan.json": (json.dumps({"plan": plan_to_data(listed_plan(CELL))}), load_plan),
    "result.json": (json.dumps(schedule_to_data(RUN)), schedule),
}


def mutated(text, rng):
    tokens = re.findall(r'"\w*"|\w+|.', text, re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        at, length = rng.randrange(len(tokens) + 1), rng.choice([0, 1, 1, 1, 1, 2, 8, 99])
        tokens[at : at + length] = [rng.choice(rng.choice([PIECES, tokens]))]
    return "".join(tokens).encode("utf-8")


def is_refused(read, path):
    try:
        read(path)
    except InputError as error:
        assert len(str(error).splitlines()) <= 12, path.read_bytes()
        return True
    return False


@pytest.mark.parametrize("name", SAMPLES)
def test_edited_text(write, name):
    (text, read), rng = SAMPLES[name], random.Random(name)
    assert not is_refused(read, write(text, name))
    assert sum(is_refused(read, write(mutated(text, rng), name)) for _ in range(ROUNDS))


@pytest.mark.parametrize("kind", ["csv", *WORKBOOKS])
def test_damaged_bytes(tmp_path, write, kind):
    intact, rng = (
        save(tmp_path / f"sound.{kind}", rows_of(ROUTING)).read_bytes(),
        random.Random(1),
    )
    refused = 0
    for _ in range(ROUNDS):
        content = bytearray(intact)
        for at in rng.sample(range(len(content)), 3):
            content[at] = rng.randrange(256)
        refused += is_refused(load, write(bytes(content), f"damaged.{kind}"))
    assert refused
