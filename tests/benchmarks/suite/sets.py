"""The benchmark sets, their time limits, and the instances that were used in tuning."""

import csv
from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import fmssim
from fmssim.experiments.benchmark.instances import BOUNDS_FILE, Instance, read_instances
from fmssim.model.errors import InputError, refuse, suggest
from tests.benchmarks import floor_shops
from tests.benchmarks.suite import generated

TUNING_FILE = Path(__file__).with_name("tuning.csv")
TINY_SETTINGS = {
    "unchanged": {},
    "a break of 0.01 every 100": {
        "maintenance": [{"start": 100, "duration": 0.01, "every": 100, "pauses": True}]
    },
    "part_load 0.001": {"setup.part_load": 0.001},
    "travel 0.001": {"transport.travel": 0.001},
}
TINY_SETTINGS_ON = {"brandimarte": "mk10", "table4": "large11", "fjssp-w": "Hurinkrdata28"}


class Entry(NamedTuple):
    instance: Instance
    tuned_on: bool


class BenchmarkSet(NamedTuple):
    """`load` takes the folder of sets. Without `with_peer`, PyJobShop does not run on the set."""

    seconds: float
    load: Callable[[Path], list[Entry]]
    with_peer: bool = True


@cache
def tuning_patterns():
    with TUNING_FILE.open(encoding="utf-8", newline="") as file:
        return [(row["folder"], row["instance"]) for row in csv.DictReader(file)]


def tuned_on(folder, name):
    return any(own == folder and fnmatchcase(name, pattern) for own, pattern in tuning_patterns())


def read_folder(name, root, only=()):
    """The instances of the folder with this name below `root`: those of bounds.csv, or all."""
    folders = sorted(path for path in root.rglob(name) if path.is_dir())
    if len(folders) != 1:
        raise InputError(
            f"{root}: there are {len(folders)} folders named {name} below it; "
            "exactly one is needed, or choose other sets with --set"
        )
    (folder,) = folders
    files = sorted(folder.glob("*.toml"))
    if (folder / BOUNDS_FILE).exists() or not files:
        instances = read_instances(folder, only)
    else:
        instances = [Instance(file.stem, fmssim.load(file), None, None) for file in files]
    return [Entry(instance, tuned_on(name, instance.name)) for instance in instances]


def with_tiny_settings(root):
    """Settings that hardly constrain a schedule should leave its makespan almost unchanged."""
    entries = []
    for folder, name in TINY_SETTINGS_ON.items():
        ((plain, tuned),) = read_folder(folder, root, [name])
        for label, settings in TINY_SETTINGS.items():
            changed = Instance(f"{name}, {label}", plain.scenario.changed(settings), None, None)
            entries.append(Entry(changed, tuned))
    return entries


def _folders(seconds, *names):
    return {name: BenchmarkSet(seconds, partial(read_folder, name)) for name in names}


def _table4(size):
    return partial(read_folder, "table4", only=[f"{size}*"])


def _held_out(make):
    return lambda root: [Entry(instance, tuned_on=False) for instance in make()]


SETS = {
    "small-shapes": BenchmarkSet(1, _table4("small")),
    "large-shapes-1s": BenchmarkSet(1, _table4("large"), with_peer=False),
    "large-shapes": BenchmarkSet(10, _table4("large")),
    **_folders(10, "fjssp-w", "brandimarte", "dauzere", "jobshop"),
    **_folders(3, "bilge-ulusoy"),
    **_folders(10, "deroussi-norre"),
    **_folders(30, "mkt", "large-transport"),
    **_folders(10, "cells", "rcpms", "tardiness"),
    **_folders(30, "ipmtc", "ssp", "ssp-npm", "kmwe"),
    **_folders(10, "changeovers", "operators", "blocking"),
    "tiny-settings": BenchmarkSet(10, with_tiny_settings, with_peer=False),
    "new-large-shapes": BenchmarkSet(1, _held_out(generated.large_shapes), with_peer=False),
    **{
        f"new-{kind}": BenchmarkSet(10, _held_out(partial(generated.floor, kind)))
        for kind in floor_shops.KINDS
    },
    "new-5000": BenchmarkSet(30, _held_out(generated.five_thousand_operations), with_peer=False),
}


def chosen_sets(patterns):
    """The sets whose names match any of the patterns, or all sets."""
    unmatched = [p for p in patterns if not any(fnmatchcase(name, p) for name in SETS)]
    refuse("--set", [f"no set matches '{p}'; {suggest(p, SETS)}" for p in unmatched])
    return {
        name: own
        for name, own in SETS.items()
        if not patterns or any(fnmatchcase(name, pattern) for pattern in patterns)
    }
