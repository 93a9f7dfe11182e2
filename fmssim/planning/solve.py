"""One entry to every solver: check the request, run the solver, and record the planned values."""

import math
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from numbers import Real
from typing import Any

import numpy as np

from fmssim.model.errors import InputError, NoScheduleError, suggest
from fmssim.model.limits import check_count
from fmssim.model.plan import Plan, Search
from fmssim.model.plan.order import order_of
from fmssim.model.plan.steps import Kind
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import TOOLING_FEATURES, Feature
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Number
from fmssim.planning.cores import available_cores
from fmssim.planning.request import NO_TARGET, Progress, Request, Solver

# Each is a module of this package with a `search`, imported only when it is asked for.
SOLVERS = {
    "memetic": "search",
    "ea": "paper_ea",
    "rule": "construction.initial_solutions",
    "cpsat": "exact.cpsat",
    "milp": "exact.milp",
}
DEFAULT_SECONDS = 10


def solve(
    scenario: Scenario,
    *,
    solver: str | Solver = "memetic",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    start: Plan | None = None,
    assume_ideal: bool = False,
    parameters: Mapping[str, Any] | None = None,
    target: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Search for a plan that minimizes the scenario's objective.

    The search stops at the time or iteration limit, at the lower bound, at `target`, or on Ctrl-C.

    Args:
        scenario: The cell and the work to be done.
        solver: `"memetic"`, `"rule"`, `"ea"`, `"cpsat"`, `"milp"`, or your own function from a
            request to a `Plan`.
        time_limit: Seconds for the search. The default is 10 unless `iterations` is given.
        iterations: The iteration limit. Without a time limit, the result is reproducible.
        seed: The seed of the random numbers.
        workers: The number of cores to use. The default is all of them.
        start: A plan to start the search from. The result is no worse than this plan.
        assume_ideal: Plan as if transport, setups and the like took no time (see `Scenario.ideal`).
            The solver `"ea"` always does.
        parameters: Parameters of the solver, such as `{"rule": "EDD"}` for the solver `"rule"`.
        target: Stop once the objective value is at most this.
        progress: Called with an object that has the `stage`, the `fraction` done and the `best`
            objective value so far.

    Returns:
        The best plan found. Its `search` has the planned makespan, the objective value and the
        lower bound.

    Raises:
        InputError: If an argument is invalid, or the solver does not support a feature of the
            scenario.
        NoScheduleError: If no schedule exists, or none was found.
    """
    _check_time_limit(time_limit)
    check_count("iterations", iterations, 0)
    check_count("seed", seed, 0)
    check_count("workers", workers, 1)
    search, name = _find(solver)
    from fmssim.planning.bounds.objective import lower_bounds
    from fmssim.planning.construction.deadlocks import without_deadlock
    from fmssim.planning.construction.placement import on_fixed_mounts
    from fmssim.planning.decoding.planned_times import decode
    from fmssim.planning.feasibility import usable_options

    ideal = assume_ideal or solver == "ea"
    planned = scenario.ideal() if ideal else scenario
    shop, assumed_ideal = planned.shop, ideal and planned.lifted() != scenario.lifted()
    request = Request(
        scenario=planned,
        seed=int(seed),
        workers=workers or available_cores(),
        time_limit=DEFAULT_SECONDS if time_limit is None and iterations is None else time_limit,
        iterations=iterations,
        lower_bound=0,
        usable=np.zeros(0, dtype=bool),
        target=NO_TARGET if target is None else math.floor(target * shop.value_resolution + 1e-6),
        start=start.opened() if start and ideal else start,
        parameters=dict(parameters or {}),
        progress=progress,
    )
    with _interruptible(request):
        request.begin(lambda: import_module("scipy.optimize"))  # for the bound
        # A plan for the ideal shop must also run in the real one, so the real one limits it.
        request.usable = request.begin(lambda: usable_options(scenario.shop))
        if ideal and shop.tools_stay and Feature.KITS in scenario.features:
            # There a kit is one tool, so nothing else would keep a shared tool on its machine.
            request.usable = on_fixed_mounts(scenario.shop, request.usable)
        real_bound = lower_bound(scenario) if assumed_ideal else None
        request.lower_bound, request.makespan_bound = lower_bounds(shop, request.usable)
        plan = search(request)
        seconds = request.seconds
        if ideal:
            plan = request.begin(lambda: without_deadlock(scenario, planned, plan))
        elif start and (shop.operators or shop.places):
            plan = request.begin(lambda: _better_of(shop, plan, start))
        times = request.begin(lambda: decode(shop, plan))
    record = Search(
        solver=name,
        seed=request.seed,
        iterations=request.iteration,
        seconds=seconds,
        makespan=shop.time(times.makespan),
        value=shop.value(times.value),
        lower_bound=shop.value(request.lower_bound) if real_bound is None else real_bound,
        history=tuple(request.history),
        parameters=request.parameters,
        assumed_ideal=assumed_ideal,
        interrupted=request.interrupted,
    )
    renumbered = scenario.features & {Feature.KITS, Feature.UNLIMITED_COPIES}
    same_copies = shop.tools_stay and not renumbered
    return replace(plan.opened() if assumed_ideal and not same_copies else plan, search=record)


def _better_of(shop: Shop, found: Plan, start: Plan) -> Plan:
    """A search chooses operators and visits to the store anew, so it may lose to its start."""
    from fmssim.planning.decoding.planned_times import completed, decode

    def rank(plan: Plan) -> tuple[int, int]:
        times = decode(shop, plan)
        return times.value, times.makespan

    try:
        return min(found, completed(shop, start), key=rank)
    except NoScheduleError:  # the search has warned that it cannot be carried out
        return found


def lower_bound(scenario: Scenario) -> Number:
    """A value of the objective that no schedule with nominal times beats."""
    from fmssim.planning.bounds import lower_bound_ticks

    return scenario.shop.value(lower_bound_ticks(scenario.shop))


def planned_makespan(scenario: Scenario, plan: Plan) -> Number | None:
    """A plan's makespan according to the decoder, or None if it cannot be carried out.

    A plan that names no vehicle for a limited fleet, or no operator, was made as if those were
    free, so it is decoded under the paper's assumptions.
    """
    from fmssim.planning.decoding.planned_times import decode

    shop = scenario.shop
    try:
        named = " ".join(plan.columns)
        lacks_operators = shop.operators and "operator" not in named
        if lacks_operators or ("vehicle" not in named and _needs_vehicles(shop, plan)):
            plan = plan.opened("copy") if shop.features & TOOLING_FEATURES else plan
            shop = scenario.ideal().shop
        return shop.time(decode(shop, plan).makespan)
    except NoScheduleError:
        return None


def _needs_vehicles(shop: Shop, plan: Plan) -> bool:
    """Whether a limited fleet has work. Preloading may leave the tool AGVs with none."""
    parts, tools = (bool(f.size) and not f.instant for f in (shop.part_fleet, shop.tool_fleet))
    if parts or not tools or not shop.preloaded:
        return parts or tools
    return any(step.kind is Kind.TOOL_TRIP for step in order_of(shop, plan).steps)


def _find(solver: str | Solver) -> tuple[Solver, str]:
    if callable(solver):
        return solver, getattr(solver, "__name__", type(solver).__name__)
    if solver not in SOLVERS:
        raise InputError(f"solver: there is no solver '{solver}'; {suggest(str(solver), SOLVERS)}")
    return import_module(f"fmssim.planning.{SOLVERS[solver]}").search, solver


def _check_time_limit(seconds: float | None) -> None:
    if seconds is not None and not (isinstance(seconds, Real) and 0 <= seconds < math.inf):
        raise InputError(f"time_limit: {seconds!r} is not a time; give 0 or more seconds")


@contextmanager
def _interruptible(request: Request) -> Iterator[None]:
    """The first Ctrl-C asks the solver to stop; a second one interrupts it as usual."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield
        return

    def stop(number: int, frame: Any) -> None:
        request.interrupted = True
        signal.signal(signal.SIGINT, usual)
        request.show("stopping")

    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
