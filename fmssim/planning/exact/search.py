"""An exact solver's run: find a starting plan, then run the model until a limit is reached."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from fmssim.model.errors import InputError, NoScheduleError
from fmssim.model.plan import Plan
from fmssim.planning.decoding.planned_times import decode
from fmssim.planning.exact.process import Failure, Message, ModelProcess, Notice
from fmssim.planning.exact.task import SolverUpdate, StartingPlan, Task
from fmssim.planning.exact.timing import compile_timing, horizon_of
from fmssim.planning.request import Request


class ExactSolver(NamedTuple):
    """`module` has the `solve_model` to run. `check_size` rejects a model that is too large."""

    name: str
    module: str
    check_size: Callable[[Task], None]
    find_start: Callable[[Request], StartingPlan | None]


def search_exactly(request: Request, solver: ExactSolver) -> Plan:
    """The better of the starting plan and the model's best. Raises `request.lower_bound`."""
    if request.parameters:
        raise InputError(
            f"{next(iter(request.parameters))}: the exact solvers have no parameters; remove it"
        )
    shop, usable = request.scenario.shop, request.usable
    # A model that is too large even with the shortest horizon is rejected before any search.
    shortest_horizon = request.lower_bound if shop.objective == "makespan" else 0
    solver.check_size(Task(shop, usable, shortest_horizon))
    if any(shop.windows):
        request.begin(lambda: compile_timing(shop))
    start = solver.find_start(request)
    plan, failure = start.plan if start else None, None
    if request.iterations != 0 and not _should_stop(request):
        task = Task(shop, usable, horizon_of(shop, usable, start), start, request.lower_bound)
        solver.check_size(task)
        with ModelProcess(solver.module) as process:
            better, failure = _run_model(request, process, task)
        plan = better or plan
    if failure:
        message = f"the solver {solver.name} ended early, because {failure.cause}"
        if plan is None:
            raise NoScheduleError(f"{message}; a schedule may still exist, so try another solver")
        warnings.warn(f"{message}; the result is the best plan found so far", stacklevel=1)
    if plan is None:
        raise NoScheduleError(
            "the search stopped before it found a schedule, but one may exist; "
            "allow more time or iterations"
        )
    return plan


def _should_stop(request: Request) -> bool:
    """Like `request.spent`, but without the iterations and the tie-break by makespan."""
    return request.halted or (request.best is not None and request.best <= request.good_enough)


def _run_model(
    request: Request, process: ModelProcess, task: Task
) -> tuple[Plan | None, Failure | None]:
    """The model's best plan if it beats the starting plan, and the model's failure if any."""
    message = request.begin(lambda: _wait_until_ready(request, process))
    if isinstance(message, Failure):
        return None, message
    if request.halted:
        return None, None
    process.solve(
        replace(
            task,
            seconds=request.seconds_left,
            iterations=request.iterations,
            seed=request.seed,
            workers=request.workers,
        )
    )
    plan = None
    while not _should_stop(request) and (message := process.receive()) is not Notice.DONE:
        if isinstance(message, Failure):
            return plan, message
        if not isinstance(message, SolverUpdate):
            request.show("searching")
        elif request.best is not None and message.bound > request.best:
            request.lower_bound = task.lower_bound  # its earlier bounds cannot be trusted either
            return plan, Failure("its bound contradicts a known plan, which is a bug in fmssim")
        else:
            plan = _record_update(request, message) or plan
    return plan, None


def _wait_until_ready(request: Request, process: ModelProcess) -> Message | None:
    """The process's first message, READY or a failure; None after Ctrl-C."""
    process.prepare(request.scenario.shop)
    message = None
    while message is None and not request.interrupted:
        message = process.receive()
    return message


def _record_update(request: Request, update: SolverUpdate) -> Plan | None:
    """Record an update's bound, and return its plan if that is the best so far."""
    operators = request.scenario.shop.operators
    if update.bound == math.inf and operators and not operators.hours:
        raise NoScheduleError(
            "no schedule exists without an operator, given the policy and the maintenance "
            "windows; give the operators a count of at least 1",
            proved=True,
        )
    if update.bound == math.inf:
        raise NoScheduleError(
            "no schedule satisfies the policy and fits between the maintenance windows; "
            "shorten or move a window, set its pauses = true, or use policy dynamic",
            proved=True,
        )
    request.lower_bound = max(request.lower_bound, int(update.bound))
    request.iteration = max(request.iteration, update.iterations)
    if update.plan is None:
        return None
    # The plan keeps the model's order but not its idle time, so its value may be lower.
    times = decode(request.scenario.shop, update.plan)
    rank = times.value, times.makespan
    if request.best is not None and rank >= (request.best, request.best_makespan or 0):
        return None
    request.record(request.iteration, times.value, times.value, times.makespan)
    return update.plan
