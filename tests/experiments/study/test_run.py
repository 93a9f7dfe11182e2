import json

import pytest

from fmssim.experiments.study import measure
from fmssim.experiments.study.result import POLICIES, TOOL_TRAVEL
from fmssim.experiments.study.run import study
from fmssim.experiments.study.shapes import SHAPES
from fmssim.experiments.trial import Budget
from fmssim.model.errors import InputError

# One part alone: every solver's optimum is the sum of its shortest times, and is proved at once.
TINY = {"only": "small01", "iterations": 1, "seeds": 2, "workers": 1}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    return folder, study(journal=folder, **TINY)


def test_the_shapes_are_those_of_table_4():
    small = [shape for shape in SHAPES.values() if shape.size == "small"]
    gaps = [shape.ea / shape.exact - 1 for shape in small]
    assert (len(small), len(SHAPES)) == (16, 27)
    assert (round(sum(gaps) / 16, 3), round(max(gaps), 3)) == (0.049, 0.169)
    shop = measure.instance("large11", 1).shop
    assert (len(shop.parts), len(shop.machines), len(shop.tools)) == (16, 4, 6)


def test_no_two_instances_share_their_times():
    instances = [measure.instance(name, seed) for name in SHAPES for seed in (1, 2)]
    assert len({tuple(each.shop.option_time[:16]) for each in instances}) == len(instances)


def test_every_solver_finds_the_optimum_of_a_single_part(finished):
    shop = measure.instance("small01", 1).shop
    optimum = shop.option_time.reshape(2, -1).min(axis=1).sum()
    (row,) = finished[1].table4.to_dict("records")
    assert {row[name] for name in ("bound", "best", "milp", "ea", "memetic")} == {optimum}
    assert row["milp_proved"] and finished[1].verified


def test_each_experiment_has_its_rows(finished):
    counts = finished[1].runs["experiment"].value_counts().to_dict()
    assert counts == {"solvers": 1 + 2 * 2, "policies": 3, "travel": 1 + len(TOOL_TRAVEL)}
    assert [search.iterations for search in finished[1].curves.values()] == [700, 700]


def test_a_killed_study_does_only_what_is_missing(finished, tmp_path):
    (journal,) = finished[0].glob("*.jsonl")
    *kept, last = journal.read_text().strip().splitlines()
    (tmp_path / journal.name).write_text("\n".join([*kept, last[:20]]))
    steps = []
    again = study(journal=tmp_path, progress=lambda *step: steps.append(step), **TINY)
    assert steps == [(6, 7), (7, 7)]
    assert again.rows[:-1] == finished[1].rows[:-1]
    assert again.rows[-1]["makespan"] == json.loads(last)[1]["rows"][0]["makespan"]


def test_every_policy_gets_its_proven_optimum():
    """The planner alone gives part movement 56 here, even with ten iterations."""
    rows = measure.Job("policies", "small05", 1, 1, Budget(None, 1), 60).rows()
    assert [row["policy"] for row in rows] == list(POLICIES)
    assert [(row["makespan"], row["lower_bound"]) for row in rows] == [(55, 55), (58, 58), (54, 54)]
    assert all(row["verified"] for row in rows)


def test_shorter_tool_travel_is_never_worse():
    rows = measure.Job("travel", "small05", 1, 1, Budget(None, 1), 60).rows()
    makespans = [row["makespan"] for row in rows]
    assert makespans == sorted(makespans, reverse=True)
    assert rows[0]["tool_moves"] == 0 < rows[-1]["tool_moves"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"only": ["small01", "huge*"]}, "no shape matches 'huge\\*'"),
        ({"seeds": 0}, "seeds: 0"),
        ({"seeds": 10**9}, "exceed the limit"),
        ({"time_limit": -1}, "positive number of seconds"),
        ({"exact_time_limit": float("nan")}, "positive number of seconds"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        study(**options)
