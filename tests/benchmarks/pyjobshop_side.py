"""Solve one instance with PyJobShop. Runs in the peer's environment, so it imports none of ours.

Reads a request as JSON from standard input. Writes CP-SAT's log to standard output, and then the
answer as one line of JSON.
"""

import json
import sys
import time
from importlib.metadata import version

from pyjobshop_models import build


def main():
    request = json.load(sys.stdin)
    began = time.perf_counter()
    model, options, trips = build(request)
    result = model.solve(
        time_limit=request["seconds"],
        display=False,
        num_workers=request["workers"],
        random_seed=request["seed"],
        log_search_progress=True,
    )
    tasks = result.best.tasks if result.objective < float("inf") else []
    start_of = {
        id(model.modes[task.mode]): task.start // request["scale"] for task in tasks if task.present
    }

    def starts(choices):
        chosen = (choice for choice in choices if all(id(mode) in start_of for mode in choice[1]))
        return [(item, start_of[id(modes[0])]) for item, modes in chosen]

    answer = {
        "version": version("pyjobshop"),
        "solver_seconds": result.runtime,
        "seconds": time.perf_counter() - began,
        "tasks": [[k, start, start + request["options"][k][3]] for k, start in starts(options)],
        "trips": [[*trip, start] for trip, start in starts(trips)],
    }
    print(f"\n{json.dumps(answer)}")


if __name__ == "__main__":
    main()
