"""Measure the speeds that the manual gives.

    python -m tests.benchmarks.speed [out] [verify] [stages]

`out` compares whole commands with and without --out. `verify` compares the verifier at two sizes
under each constraint. `stages` times each stage of a run, and the search on one and two cores.
Without an argument, `out` and `verify` are measured, in about four minutes.
"""

import gc
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
import psutil

import fmssim
from tests.benchmarks.large_shops import CONSTRAINTS, cases

CELL = {"travel": 4, "part_agvs": 8, "tool_agvs": 8, "setup.tool_change": 2}
FLEETS = ("--travel", "4", "--part-agvs", "8", "--tool-agvs", "8")
SEARCHES = {"--solver rule": ("--solver", "rule"), "default search": ()}
OPERATIONS, MACHINES = 500, 6  # of the verifier's smaller schedules


def timed(function, *arguments, **keywords):
    began = time.perf_counter()
    return function(*arguments, **keywords), time.perf_counter() - began


def routing_file(parts, folder):
    """With ten operations for each part."""
    shape = f"p({parts})o(10)m(40)l(60)"
    fmssim.save(fmssim.generate(shape, options=6), folder / f"{parts}.csv")
    return folder / f"{parts}.csv"


def command_seconds(*arguments):
    """The elapsed time and the CPU time of `fmssim run` in a process of its own."""
    command = [sys.executable, "-m", "fmssim", "run", *arguments]
    before = sum(psutil.Process().cpu_times()[2:4])  # of child processes; always 0 on some systems
    _, elapsed = timed(subprocess.run, command, check=True, capture_output=True)
    return elapsed, sum(psutil.Process().cpu_times()[2:4]) - before


def compare_out(folder):
    """At 2,000 operations the short runs are repeated, and the fastest of each kind is used."""
    files = {parts: routing_file(parts, folder) for parts in (200, 2000)}
    for search in SEARCHES.values():  # compiles, if necessary
        command_seconds(files[200], *FLEETS, *search)
    print("operations  search           bare s  --out s  ratio  ratio of CPU time")
    for parts, file in files.items():
        for name, search in SEARCHES.items():
            bare, saving = [], []
            for _ in range(3 if parts == 200 and search else 1):
                bare.append(command_seconds(file, *FLEETS, *search))
                saving.append(command_seconds(file, *FLEETS, *search, "--out", folder / "out"))
                shutil.rmtree(folder / "out")
            (without, own), (with_out, more) = min(bare), min(saving)
            cpu = f"{more / own:.2f}" if own else "unknown"
            times = f"{without:7.1f}  {with_out:7.1f}  {with_out / without:5.2f}"
            print(f"{10 * parts:10,}  {name:15} {times}  {cpu}", flush=True)


def verifier_seconds(scenario, schedule, calls):
    """The CPU time of one call, including that for freeing what it has built."""
    assert scenario.shop  # is built on first use, and is not the verifier's work
    gc.collect(1)
    began = time.process_time()
    for _ in range(calls):
        fmssim.verify(scenario, schedule)
        gc.collect(1)
    return (time.process_time() - began) / calls


def compare_verifier(_):
    print(
        f"Verifying {OPERATIONS:,} operations on {MACHINES} machines takes these milliseconds. Ten "
        "times the operations\ntake this many times as long on the same machines, and on ten times "
        "the machines and tools."
    )
    sizes = (OPERATIONS, MACHINES), (10 * OPERATIONS, MACHINES), (10 * OPERATIONS, 10 * MACHINES)
    for constraint in CONSTRAINTS:
        small, *large = (cases(constraint, *size) for size in sizes)
        cells = []
        gc.collect()  # a full collection would otherwise fall into the first measurement
        for form, case in small.items():
            seconds = verifier_seconds(*case, calls=4)
            fixed, growing = (verifier_seconds(*own[form], calls=1) / seconds for own in large)
            cells.append(f"{form} {1000 * seconds:3.0f} ms {fixed:4.1f} {growing:4.1f}")
        print(f"{constraint:12}", " | ".join(cells), flush=True)


def time_stages(folder):
    scenario = fmssim.generate("p(20)o(10)m(10)l(15)", options=2)
    counts = [fmssim.solve(scenario, time_limit=4, workers=n).search.iterations for n in (1, 2)]
    print(f"iterations in 4 s: {counts[0]} on one core, {counts[1]} on two")
    for parts in (500, 5000):
        ideal, reading = timed(fmssim.load, routing_file(parts, folder))
        cell = ideal.changed(CELL)
        plan = fmssim.solve(cell, solver="rule", parameters={"rule": "first-come"})
        _, without = timed(fmssim.simulate, ideal, plan.opened())
        schedule, simulating = timed(fmssim.simulate, cell, plan)
        _, verifying = timed(fmssim.verify, cell, schedule)
        _, saving = timed(fmssim.save, fmssim.execute(cell, plan), folder / str(parts))
        print(
            f"{10 * parts:,} operations: read {reading:.2f} s, simulate {without:.2f} s without "
            f"transport and {simulating:.2f} s with, verify {verifying:.2f} s, "
            f"report {saving:.1f} s"
        )


MEASUREMENTS = {"out": compare_out, "verify": compare_verifier, "stages": time_stages}


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(list(MEASUREMENTS)))
def main(names):
    with tempfile.TemporaryDirectory() as scratch:
        for name in names or ("out", "verify"):
            MEASUREMENTS[name](Path(scratch))


if __name__ == "__main__":
    main()
