"""An interval model of operations, changeovers, setups and trips, solved by CP-SAT."""

import importlib
import math
import re

from fmssim.model.errors import InputError
from fmssim.model.plan import Plan
from fmssim.model.scenario.features import SIMULATION_ONLY, Feature, Features
from fmssim.model.scenario.shop import Shop
from fmssim.planning.exact.cpsat.size import check_size
from fmssim.planning.exact.search import ExactSolver, search_exactly
from fmssim.planning.exact.starting_plan import find_starting_plan
from fmssim.planning.exact.task import StartingPlan
from fmssim.planning.request import Request
from fmssim.planning.search import search as memetic_search

SUPPORTED: Features = SIMULATION_ONLY | {
    Feature.TOOL_COPIES,
    Feature.UNLIMITED_COPIES,
    Feature.KITS,
    Feature.MACHINE_TOOL_CHANGES,
    Feature.PARTS_STAY,
    Feature.TOOLS_STAY,
    Feature.TOOL_CHANGES,
    Feature.PART_LOADING,
    Feature.CHANGEOVERS,
    Feature.OPERATORS,
    Feature.FIXTURES,
    Feature.PLACES,
    Feature.PART_TRANSPORT,
    Feature.TOOL_TRANSPORT,
    Feature.RETURN_TRIPS,
    Feature.PART_AGV_LIMIT,
    Feature.TOOL_AGV_LIMIT,
    Feature.PALLET_LIMIT,
    Feature.RELEASE_DATES,
    Feature.MAINTENANCE,
    Feature.BREAKS,
    Feature.TARDINESS,
    Feature.FLOW_TIME,
    Feature.LATE_PARTS,
    Feature.MAX_LATENESS,
    Feature.WEIGHTS,
}
MIN_ORTOOLS = (9, 15)

# The memetic search for a starting plan gets this share of the time, within these limits.
START_SHARE = 0.1
MAX_START_SECONDS = 10
MAX_START_ITERATIONS = 200


def search(request: Request) -> Plan:
    """Start from the memetic plan. An iteration is 0.01 of CP-SAT's deterministic time unit."""
    request.check_supported("cpsat", SUPPORTED, "use --solver memetic")
    if kit := _kit_with_rounds(request.scenario.shop):
        raise InputError(
            f"the solver cpsat does not support tool rounds, which the kit {kit} needs because "
            "tool transport takes time; use --solver memetic"
        )
    if machine := _machine_with_places(request.scenario.shop):
        raise InputError(
            f"the solver cpsat does not support a limit of 1 or more buffer places, "
            f"which {machine} has; "
            'set its places to 0 or "unlimited", or use --solver memetic'
        )
    _check_ortools()
    solver = ExactSolver("cpsat", f"{__name__}.solver", check_size, _find_start)
    return search_exactly(request, solver)


def supports(shop: Shop) -> bool:
    """Whether the model supports all the constraints of this shop."""
    return shop.features <= SUPPORTED and not (_kit_with_rounds(shop) or _machine_with_places(shop))


def _machine_with_places(shop: Shop) -> str | None:
    capacity = shop.places.capacity if shop.places else {}
    return next((shop.machines[machine] for machine, parts in capacity.items() if parts > 1), None)


def _kit_with_rounds(shop: Shop) -> str | None:
    if Feature.TOOL_TRANSPORT not in shop.features:
        return None
    return next((kit.name for kit in shop.kits if len(kit.tools) > 1), None)


def _check_ortools() -> None:
    try:
        version = importlib.import_module("ortools").__version__
    except (ImportError, AttributeError):  # uninstalling can leave an empty package behind
        raise InputError(
            "the solver cpsat needs OR-Tools; install it with: pip install 'fmssim[exact]'"
        ) from None
    if tuple(map(int, re.findall(r"\d+", version))) < MIN_ORTOOLS:
        needed = ".".join(map(str, MIN_ORTOOLS))
        raise InputError(
            f"the solver cpsat needs OR-Tools {needed} or later, but {version} is installed; "
            f'upgrade it with: pip install "ortools>={needed}"'
        )


def _find_start(request: Request) -> StartingPlan | None:
    seconds, iterations = math.inf, MAX_START_ITERATIONS
    if request.time_limit is not None:
        seconds = min(START_SHARE * request.time_limit, MAX_START_SECONDS)
    if request.iterations is not None:
        iterations = min(request.iterations, iterations)
    return find_starting_plan(request, memetic_search, seconds, iterations)
