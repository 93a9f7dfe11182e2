"""Measure the speeds that the manual gives: python -m tests.benchmarks.speed"""

import tempfile
import time
from pathlib import Path

import fmssim

CELL = {"travel": 4, "part_agvs": 8, "tool_agvs": 8, "setup.tool_change": 2}


def timed(function, *arguments, **keywords):
    began = time.perf_counter()
    return function(*arguments, **keywords), time.perf_counter() - began


def time_stages(parts, folder):
    """Print the seconds for each stage of a run, with ten operations for each part."""
    shape = f"p({parts})o(10)m(40)l(60)"
    fmssim.save(fmssim.generate(shape, options=6), folder / f"{parts}.csv")
    ideal, reading = timed(fmssim.load, folder / f"{parts}.csv")
    cell = ideal.changed(CELL)
    plan = fmssim.solve(cell, solver="rule", parameters={"rule": "first-come"})
    _, without = timed(fmssim.simulate, ideal, plan.opened())
    schedule, simulating = timed(fmssim.simulate, cell, plan)
    _, verifying = timed(fmssim.verify, cell, schedule)
    _, saving = timed(fmssim.save, fmssim.execute(cell, plan), folder / str(parts))
    print(
        f"{10 * parts:,} operations: read {reading:.2f} s, simulate {without:.2f} s without "
        f"transport and {simulating:.2f} s with, verify {verifying:.2f} s, report {saving:.1f} s"
    )


def compare_cores():
    scenario = fmssim.generate("p(20)o(10)m(10)l(15)", options=2)
    counts = [fmssim.solve(scenario, time_limit=4, workers=n).search.iterations for n in (1, 2)]
    print(f"iterations in 4 s: {counts[0]} on one core, {counts[1]} on two")


if __name__ == "__main__":
    compare_cores()
    with tempfile.TemporaryDirectory() as scratch:
        for count in (500, 5000):
            time_stages(count, Path(scratch))
