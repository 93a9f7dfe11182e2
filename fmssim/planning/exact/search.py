"""An exact solver's run: find a plan to beat, then follow the model until the budget is spent."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

from fmssim.model.errors import InputError, NoScheduleError
from fmssim.model.plan import Plan, Search
from fmssim.planning.decoding.planned_times import decode
from fmssim.planning.exact.process import DONE, LOST, READY, SILENT, ModelProcess
from fmssim.planning.exact.task import Finding, Start, Task
from fmssim.planning.exact.timing import compile_timing, horizon_of
from fmssim.planning.feasibility import usable_options
from fmssim.planning.request import Request
from fmssim.planning.solve import solve


def search_exactly(
    request: Request, module: str, check_size: Callable[[Task], None], **starter: Any
) -> Plan:
    """Solve with `module.prove`, from the plan that `solve` finds with the options `starter`."""
    if request.parameters:
        raise InputError(
            f"{next(iter(request.parameters))}: the exact solvers have no parameters; leave it out"
        )
    shop = request.scenario.shop
    usable = usable_options(shop)
    check_size(Task(shop, usable, horizon=request.lower_bound * (shop.objective == "makespan")))
    if any(shop.windows):
        request.begin(lambda: compile_timing(shop))
    start = _starting_plan(request, starter)
    plan = start.plan if start else None
    if request.iterations != 0 and not _settled(request):
        task = Task(shop, usable, horizon_of(shop, usable, start), start, request.lower_bound)
        check_size(task)
        with ModelProcess(module) as process:
            plan = _follow(request, process, task) or plan
    if plan is None:
        raise NoScheduleError(
            "the search was stopped before it had a schedule, though one may exist; "
            "allow more time or iterations"
        )
    return plan


def _settled(request: Request) -> bool:
    """As `spent`, but the model counts its own iterations."""
    return request.halted or (request.best is not None and request.best <= request.good_enough)


def _starting_plan(request: Request, options: dict[str, Any]) -> Start | None:
    """None if the starter finds no plan, which the model may yet do."""
    shop, before = request.scenario.shop, request.seconds
    try:
        plan = solve(
            request.scenario,
            seed=request.seed,
            workers=request.workers,
            start=request.start,
            target=shop.time(request.good_enough),
            progress=lambda progress: request.show(progress.stage),
            **options,
        )
    except NoScheduleError as error:
        if error.proved:
            raise
        request.began += max(request.seconds - before - options.get("time_limit", 0), 0)
        return None
    search, decoded = cast(Search, plan.search), decode(shop, plan)
    request.began += request.seconds - before - search.seconds  # the rest was compiling
    request.interrupted |= search.interrupted
    request.history += [point._replace(seconds=before + point.seconds) for point in search.history]
    request.record(search.iterations, decoded.value, decoded.value)
    return Start(replace(plan, search=None), decoded.value, decoded.setup_start.tolist())


def _follow(request: Request, process: ModelProcess, task: Task) -> Plan | None:
    """The best plan that the model reports, if it beats the start."""
    request.begin(lambda: _await_imports(request, process))
    if request.halted:
        return None
    budget: dict[str, Any] = {"seconds": request.seconds_left, "iterations": request.iterations}
    process.send(replace(task, seed=request.seed, workers=request.workers, **budget))
    plan = None
    while not _settled(request):
        message = process.receive()
        if isinstance(message, Finding):
            plan = _take(request, message) or plan
        elif message == SILENT:
            request.show("searching")
        elif message == DONE:
            break
        elif message == LOST:
            warnings.warn("the solver ended early, perhaps for want of memory", stacklevel=1)
            break
    return plan


def _await_imports(request: Request, process: ModelProcess) -> None:
    process.send(request.scenario.shop)
    while not request.interrupted and (message := process.receive()) != READY:
        if message == LOST:
            raise NoScheduleError("the solver's process could not start; install fmssim anew")


def _take(request: Request, finding: Finding) -> Plan | None:
    """Note a finding, and give its plan if that is the best so far."""
    if finding.bound == math.inf:
        raise NoScheduleError(
            "no plan fits all operations within the policy and between the maintenance windows; "
            "shorten or move a window, let it pause the work, or use policy dynamic",
            proved=True,
        )
    request.lower_bound = max(request.lower_bound, int(finding.bound))
    request.iteration = max(request.iteration, finding.iterations)
    if finding.plan is None:
        return None
    # The plan keeps the model's order but not its idle time, so it may do better than promised.
    value = decode(request.scenario.shop, finding.plan).value
    if request.best is not None and value >= request.best:
        return None
    request.record(request.iteration, value, value)
    return finding.plan
