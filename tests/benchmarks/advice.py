"""Measure advice: python -m tests.benchmarks.advice {exact,seeds,cluster} --help"""

import argparse
import tempfile
import time
from itertools import permutations
from pathlib import Path

import fmssim
from tests.every_basket import curve_of, priced_cell, true_curve

SCENARIOS = Path(__file__).parents[2] / "scenarios"
SHIPPED = ("paper-example-agv", "gearbox-cell", "gearbox-shifts", "housing-cell")
SEEDS = (1, 11, 21, 31, 41)  # advice uses three seeds in a row, so these runs share none
BUDGET = 300_000


def timed(function, *arguments, **keywords):
    began = time.perf_counter()
    return function(*arguments, **keywords), time.perf_counter() - began


def exact(options):
    """Hold the curves of small random cells to `cpsat` on every basket."""
    best = whole = baskets = 0
    for seed in range(options.first, options.first + options.cells):
        cell, budget, offers = priced_cell(seed, options.parts, options.purchases)
        curve, count = true_curve(cell, budget, offers)
        found = curve_of(
            fmssim.advise(cell, budget=budget, iterations=options.iterations, workers=1)
        )
        best, whole, baskets = (
            best + (found[-1] == curve[-1]),
            whole + (found == curve),
            baskets + count,
        )
        print(seed, cell.settings.objective, count, curve, "" if found == curve else f"not {found}")
    print(
        f"{options.cells} cells, {baskets} baskets: the best on {best}, the whole curve on {whole}"
    )


def with_prices(cell):
    """Invented prices for everything, unless the cell has its own."""
    if cell.settings.prices.model_dump(exclude_defaults=True):
        return cell
    shop = cell.shop
    prices = {
        "part_agv": 80_000,
        "tool_agv": 60_000,
        "pallet": 5_000,
        "operator": 70_000,
        "slot": 2_000,
        "tools": {tool: 3_000 * (1 + n % 4) for n, tool in enumerate(shop.tools)},
        "machines": {
            name: 150_000 + 40_000 * (n % 4) for n, name in enumerate(shop.machine_groups)
        },
        "fixtures": dict.fromkeys(cell.settings.fixtures, 8_000),
    }
    return cell.changed({"prices": prices})


def seeds(options):
    """Whether five seeds give one first recommendation, or else name each other's as tied."""
    for path in options.scenarios or [SCENARIOS / f"{name}.toml" for name in SHIPPED]:
        cell = fmssim.load(path)
        for mode in options.modes.split(","):
            priced = cell.changed({"prices": {}}) if mode == "plain" else with_prices(cell)
            budget, choices = BUDGET if mode == "budget" else None, []
            for seed in SEEDS:
                advice, seconds = timed(fmssim.advise, priced, budget=budget, seed=seed)
                choices.append(first_choices(advice))
                first, *tied = choices[-1] or ["no clear gain"]
                print(f"  seed {seed}, {seconds:.0f} s, noise {advice.noise:.3g}: {first}", end="")
                print(f" (tied with {len(tied)}){values_of(advice)}", flush=True)
            print(f"{Path(path).stem}, {mode}: {agreement(choices, bool(budget))}", flush=True)


def first_choices(advice):
    if advice.budget is None:
        return list(advice.first_choices)
    clear = (advice.baskets["verdict"] == "gain").any()
    return [advice.baskets["change"].iloc[-1], *advice.tied_baskets["change"]] if clear else []


def values_of(advice):
    if advice.budget is None:
        return f"; fleets {advice.smallest_fleets}"
    return f"; {advice.value} to {advice.baskets['value'].iloc[-1]}"


def agreement(choices, of_baskets):
    """Each seed tries other baskets, so their ties cannot be expected to name each other."""
    if len({tuple(own[:1]) for own in choices}) == 1:
        return "the same first recommendation"
    if of_baskets:
        return f"they differ, and {sum(len(own) == 1 for own in choices)} of 5 name no tie"
    denied = sum(bool(a and b) and b[0] not in a for a, b in permutations(choices, 2))
    return f"they differ; in {denied} of 20 pairs, one's first is not among the other's ties"


def cluster(options):
    """The seconds of a sweep and of advice, each with fixed work, on a local dask cluster."""
    from tests.experiments.parallel.test_cluster import running_cluster

    cell = with_prices(fmssim.load(SCENARIOS / "gearbox-cell.toml"))
    vary, limit = {"part_agvs": "1..4", "tool_agvs": "1..3"}, options.iterations
    jobs = {
        "sweep": lambda **on: fmssim.sweep(cell, vary, iterations=8 * limit, **on),
        "advice": lambda **on: fmssim.advise(cell, iterations=limit, **on),
        "advice with a budget": lambda **on: fmssim.advise(
            cell, budget=BUDGET, iterations=limit, **on
        ),
    }
    for workers in (1, 2):
        with tempfile.TemporaryDirectory() as folder, running_cluster(folder, workers) as dask:
            # Each worker first imports the package and loads the kernels.
            fmssim.sweep(cell, {"travel": "0..3"}, iterations=2, cluster=dask.address)
            for name, job in jobs.items():
                _, seconds = timed(job, cluster=dask.address)
                print(f"{name} on {workers} of the cluster's workers: {seconds:.1f} s", flush=True)


def main():
    parser = argparse.ArgumentParser()
    commands = parser.add_subparsers(required=True)
    for function, defaults in (
        (exact, {"first": 0, "cells": 40, "parts": 4, "purchases": 5, "iterations": 30}),
        (seeds, {"modes": "plain,prices,budget"}),
        (cluster, {"iterations": 3}),
    ):
        command = commands.add_parser(function.__name__, description=function.__doc__)
        command.set_defaults(run=function)
        for name, default in defaults.items():
            command.add_argument(f"--{name}", type=type(default), default=default)
        if function is seeds:
            command.add_argument("scenarios", nargs="*", help="by default, the shipped cells")
    options = parser.parse_args()
    options.run(options)


if __name__ == "__main__":
    main()
