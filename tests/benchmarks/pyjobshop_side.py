"""Solve one instance with PyJobShop. Runs in the peer's environment, so it imports none of ours.

Reads a request as JSON from standard input, and writes the answer as JSON to standard output.
"""

import json
import sys
import time
from importlib.metadata import version
from itertools import pairwise

from pyjobshop import Model


def build(request):
    """A task for each operation, and a mode for each option, in their order.

    Each tool is a renewable resource, and so are the operators.
    """
    model, scale = Model(), request["scale"]
    machines = [model.add_machine() for _ in range(request["machines"])]
    tools = [model.add_renewable(capacity=copies) for copies in request["copies"]]
    operators = model.add_renewable(capacity=request["operators"]) if request["attended"] else None
    tasks, follows, blocks = [], set(), request["blocks"]
    limit = {"latest_end": request["horizon"] * scale} if request["horizon"] else {}
    spans = pairwise(request["part_start"])
    for (first, last), due, weight in zip(spans, request["due"], request["weight"], strict=True):
        job = model.add_job(weight=weight, due_date=due)
        tasks += [
            model.add_task(job, allow_idle=blocks and i + 1 < last, **limit)
            for i in range(first, last)
        ]
        follows.update(range(first + 1, last))
    visits = [set() for _ in tasks]
    for operation, machine, _, _ in request["options"]:
        visits[operation].add(machine)
    overlaps = {i - 1 for i in follows if blocks and not visits[i - 1] & visits[i]}
    modes = [{} for _ in tasks]
    for operation, machine, tool, ticks in request["options"]:
        needs = [tools[tool]] if tool >= 0 else []
        needs += [operators] if ticks and machine in request["attended"] else []
        modes[operation][machine] = model.add_mode(
            tasks[operation],
            [machines[machine], *needs],
            ticks * scale + (operation in overlaps),
            [0] + [1] * len(needs),
        )
    for i in sorted(follows):
        if not blocks:
            model.add_end_before_start(tasks[i - 1], tasks[i])
        elif i - 1 in overlaps:
            model.add_end_at_start(tasks[i - 1], tasks[i], -1)
        else:
            model.add_end_at_start(tasks[i - 1], tasks[i])
            add_leaving(model, machines, tasks[i - 1], modes[i - 1], modes[i])
    for machine, operations, times in request["changeovers"]:
        add_changeovers(model, machines[machine], [tasks[i] for i in operations], times)
    if request["objective"] == "tardiness":
        model.set_objective(weight_total_tardiness=1)
    return model


def add_leaving(model, machines, task, modes, next_modes):
    """The overlap as a task of its own, which takes no time if the part stays on its machine."""
    leaving = model.add_task()
    model.add_end_at_start(task, leaving)
    for machine, mode in modes.items():
        allowed = [model.add_mode(leaving, machines[machine], 1)]
        if machine in next_modes:
            allowed.append(model.add_mode(leaving, [], 0))
            model.add_mode_dependency(allowed[-1], [next_modes[machine]])
        model.add_mode_dependency(mode, allowed)


def add_changeovers(model, machine, tasks, times):
    """The last row of `times` is for an unused machine. It follows an empty task at time 0."""
    previous = list(tasks)
    if any(times[-1]):
        previous.append(model.add_task(latest_start=0))
        model.add_mode(previous[-1], machine, 0)
    for before, row in zip(previous, times, strict=False):
        for after, ticks in zip(tasks, row, strict=True):
            if ticks and before is not after:
                model.add_setup_time(machine, before, after, ticks)


def main():
    request = json.load(sys.stdin)
    began = time.perf_counter()
    result = build(request).solve(
        time_limit=request["seconds"],
        display=False,
        num_workers=request["workers"],
        random_seed=request["seed"],
    )
    found = result.objective < float("inf")
    tasks = result.best.tasks[: request["part_start"][-1]] if found else []
    starts = [(task.mode, task.start // request["scale"]) for task in tasks]
    answer = {
        "version": version("pyjobshop"),
        "solver_seconds": result.runtime,
        "seconds": time.perf_counter() - began,
        "tasks": [[k, start, start + request["options"][k][3]] for k, start in starts],
    }
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main()
