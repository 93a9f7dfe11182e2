"""The record plans in `records/`, each named INSTANCE-VALUE.csv.

Our own instances are in `instances/`. The public ones are not part of the repository: they are
looked for in and below the folder FMSSIM_INSTANCES, or else `shared` beside the checkout.
"""

import csv
import os
from functools import cache
from pathlib import Path

import pytest

import fmssim
from fmssim.analysis import totals
from tests.builders import scenario_of

HERE = Path(__file__).resolve().parent
RECORDS = sorted(path for path in (HERE / "records").rglob("[!.]*") if path.is_file())
each_record = pytest.mark.parametrize("record", RECORDS, ids=lambda path: path.stem)


@cache
def files_at_hand():
    """Our own instances come first."""
    named = os.environ.get("FMSSIM_INSTANCES")
    assert not named or Path(named).is_dir(), f"FMSSIM_INSTANCES: there is no folder {named}"
    folders = HERE / "instances", Path(named) if named else HERE.parents[2] / "shared"
    return [path for folder in folders for path in sorted(folder.rglob("*.*"))]


def find_instances(name):
    """The files with this name. A scenario file hides the routing file beside it."""
    found = [path for path in files_at_hand() if path.stem == name]
    by_suffix = ([p for p in found if p.suffix == s] for s in (".toml", ".fjs", ".txt", ".csv"))
    return next(filter(None, by_suffix), [])


def best_known(instance):
    """The value in the bounds.csv beside an instance, or None if there is none."""
    bounds = instance.with_name("bounds.csv")
    rows = csv.DictReader(bounds.read_text().splitlines()) if bounds.exists() else ()
    return next(
        (float(r["upper"]) for r in rows if r["file"] == instance.name and r["upper"]), None
    )


def test_each_instance_has_one_record():
    assert len({path.stem.rpartition("-")[0] for path in RECORDS}) == len(RECORDS) >= 27


@each_record
def test_a_record_is_a_complete_plan_that_cannot_deadlock(record):
    """Without its instance, a plan runs in a shop that has just its options, each of time 1."""
    assert int(record.stem.rpartition("-")[2]) > 0
    plan = fmssim.load_plan(record)
    assert len(plan.assignments) == len(record.read_text().splitlines()) - 1
    rows = sorted(plan.assignments, key=lambda row: (row.part, int(row.operation)))
    for part in {row.part for row in rows}:
        numbers = [int(row.operation) for row in rows if row.part == part]
        assert numbers == list(range(1, len(numbers) + 1))
    scenario = scenario_of([(*row[:4], 1) for row in rows])
    assert not fmssim.verify(scenario, fmssim.simulate(scenario, plan.opened()))


@each_record
def test_a_record_has_its_value_on_its_instance(record):
    name, _, value = record.stem.rpartition("-")
    instances = find_instances(name)
    if not instances:
        pytest.skip("the instance is not at hand; set FMSSIM_INSTANCES to a folder that has it")
    instance = instances[0]
    scenario = fmssim.load(instance)
    schedule = fmssim.simulate(scenario, fmssim.load_plan(record))
    assert not fmssim.verify(scenario, schedule)
    assert totals(scenario, schedule)["value"] == int(value)
    limits = [upper for upper in map(best_known, instances) if upper is not None]
    assert all(int(value) < upper for upper in limits), "the plan is no longer a record"
