import json

import pytest

from fmssim.formats import load
from fmssim.model.errors import InputError
from tests.formats.routing.forms.routes_of import routes_of

ROUTES = "p1: m1 3, m2 4; p2: m2 2, m1 3"
MATRICES = {"duration_matrix": [[3, 4], [2, 3]], "machines_matrix": [[0, 1], [1, 0]]}
PAIRS = [[[0, 3], [1, 4]], [[1, 2], [0, 3]]]
RECORDS = [[{"machine": machine, "duration": time} for machine, time in job] for job in PAIRS]


@pytest.fixture
def read(write):
    return lambda data, **options: load(
        write(json.dumps(data), "shop.json"), {f"read.{k}": v for k, v in options.items()}
    )


@pytest.mark.parametrize(
    "data",
    [
        {"name": "tiny", **MATRICES, "metadata": {"optimum": 7}},
        {"times": [[3, 4], [2, 3]], "machines": [[1, 2], [2, 1]]},
        {"n_jobs": 2, "jobs": RECORDS},
        {"jobs": [{"id": at, "operations": job} for at, job in enumerate(RECORDS)]},
        [{"machines": [0, 1], "durations": [3, 4]}, {"machines": [1, 0], "durations": [2, 3]}],
        {
            "format": "fjsp",
            "operations": [
                {"operation": at, **record} for at, record in enumerate(RECORDS[0] + RECORDS[1])
            ],
            "precedences": [[0, 1, 0], [2, 3, 1]],
        },
    ],
)
def test_the_ways_to_save_a_job_shop(read, data):
    scenario = read(data)
    assert (routes_of(scenario), scenario.warnings) == (ROUTES, ())


@pytest.mark.parametrize(
    "step",
    [
        [["Saw", 3], ["Drill", 3]],
        {"Saw": 3, "Drill": 3},
        {"name": "cut", "machines": ["Saw", "Drill"], "processingTime": 3},
        {"options": [{"machine_id": "Saw", "time": 3}, {"machine_id": "Drill", "time": 3}]},
    ],
)
def test_names_and_choices(read, step):
    assert routes_of(read({"jobs": {"gear": [step]}})) == "gear: Saw 3|Drill 3"


def test_the_order_in_a_pair_is_a_guess(read):
    scenario = read(PAIRS)
    assert routes_of(scenario) == ROUTES
    assert "--form time-first" in scenario.warnings[0]
    assert routes_of(read([[[5, 1]]], form="time-first")) == "p1: m1 5"


def test_records_are_a_table_and_times_alone_a_flow_shop(read):
    records = [{"job": "A", "step": 1, "machine": "Saw", "minutes": 3}]
    assert routes_of(read(records)) == "A: Saw 3"
    flow = read({"jobs": 3, "machines": 2, "processing_times": [[3, 4, 5], [6, 7, 8]]})
    assert routes_of(flow) == "p1: m1 3, m2 6; p2: m1 4, m2 7; p3: m1 5, m2 8"


def test_other_keys_are_read_or_named(read):
    others = {
        "release_dates_matrix": [[2, 0], [0, 0]],
        "due_dates": [9, 8],
        "deadlines_matrix": [[5, 9], [None, None]],
        "time_unit": "min",
        "vehicles": 2,
    }
    scenario = read(MATRICES | others)
    parts = scenario.settings.parts
    assert (parts["p1"].release, parts["p2"].due, scenario.settings.time_unit) == (2, 8, "min")
    assert "these keys are ignored: 'deadlines_matrix', 'vehicles'" in scenario.warnings[0]


def test_a_file_of_several_instances(read):
    data = {"a": MATRICES, "b": {"jobs": [RECORDS[1]]}}
    with pytest.raises(InputError, match=r"2 instances \(a, b\); choose one with --instance"):
        read(data)
    assert routes_of(read(data, instance="b")) == "p1: m2 2, m1 3"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (MATRICES | {"duration_matrix": [[3, 4], [2, "x"]]}, "job 2: the time 'x' is not a"),
        (
            MATRICES | {"duration_matrix": [[3], [2, 3]]},
            "job 1 has different numbers of machines and times",
        ),
        ({"jobs": [[{"machine": 0}]]}, "job 1, operation 1 has no time"),
        ({"jobs": [[{"machine": True, "time": 1}]]}, "job 1, operation 1: true is not a machine"),
        (
            {
                "operations": [{"operation": at, "machine": 0, "time": 1} for at in range(3)],
                "precedences": [[0, 2], [1, 2]],
            },
            "assemblies are not modelled",
        ),
    ],
)
def test_a_fault_is_named_with_its_job(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)
