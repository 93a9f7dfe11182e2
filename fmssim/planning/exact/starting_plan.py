"""The plan that an exact model has to beat, found by a heuristic solver."""

import math
from dataclasses import replace

from fmssim.model.errors import NoScheduleError
from fmssim.planning.decoding.planned_times import decode
from fmssim.planning.exact.task import StartingPlan
from fmssim.planning.request import Progress, Request, Solver


def find_starting_plan(
    request: Request, heuristic: Solver, seconds: float = math.inf, iterations: int | None = None
) -> StartingPlan | None:
    """Run a heuristic for a part of the search time, and record its search in `request`.

    None if the heuristic finds no plan; the model may still find one.
    """

    def synchronize(progress: Progress) -> None:
        """Pass the heuristic's progress to the user, and Ctrl-C to the heuristic."""
        request.began = own.began
        request.show(progress.stage)
        own.interrupted = request.interrupted

    # Both requests count seconds from the same moment, so that their histories line up.
    time_limit = None if seconds == math.inf else request.seconds + seconds
    own = replace(
        request, time_limit=time_limit, iterations=iterations, history=[], progress=synchronize
    )
    try:
        plan = heuristic(own)
        planned = own.begin(lambda: decode(request.scenario.shop, plan))
    except NoScheduleError as error:
        if error.proved:
            raise
        return None
    request.history += own.history
    request.record(own.iteration, planned.value, planned.value, planned.makespan)
    return StartingPlan(plan, planned.value, planned.setup_start.tolist())
