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
    model, option_modes, trip_modes = build(request)
    result = model.solve(
        time_limit=request["seconds"],
        display=False,
        num_workers=request["workers"],
        random_seed=request["seed"],
        log_search_progress=True,
        **request.get("parameters", {}),
    )
    tasks = result.best.tasks if result.objective < float("inf") else []
    start_of = {
        id(model.modes[task.mode]): task.start // request["scale"] for task in tasks if task.present
    }
    starts = [(k, start_of[id(m)]) for k, m in enumerate(option_modes) if id(m) in start_of]
    answer = {
        "version": version("pyjobshop"),
        "solver_seconds": result.runtime,
        "seconds": time.perf_counter() - began,
        "tasks": [[k, start, start + request["options"][k][3]] for k, start in starts],
        "trips": [[*trip, start_of[id(mode)]] for trip, mode in trip_modes if id(mode) in start_of],
    }
    print(f"\n{json.dumps(answer)}")


if __name__ == "__main__":
    main()
