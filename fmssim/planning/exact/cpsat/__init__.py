"""An interval model of every deterministic setting, solved by CP-SAT."""

import importlib
from typing import Any

from fmssim.model.errors import InputError
from fmssim.model.plan import Plan
from fmssim.planning.exact.cpsat.size import check_size
from fmssim.planning.exact.search import search_exactly
from fmssim.planning.request import Request

START_SHARE = 0.1
LONGEST_START_SECONDS = 10
MAX_START_ITERATIONS = 200


def search(request: Request) -> Plan:
    """Start from the memetic plan. An iteration is a hundredth of CP-SAT's unit of work."""
    try:
        importlib.import_module("ortools")
    except ImportError:
        raise InputError(
            "the solver cpsat needs OR-Tools; install it with: pip install 'fmssim[exact]'"
        ) from None
    budget: dict[str, Any] = {"iterations": MAX_START_ITERATIONS}
    if request.time_limit is not None:
        budget["time_limit"] = min(START_SHARE * request.time_limit, LONGEST_START_SECONDS)
    if request.iterations is not None:
        budget["iterations"] = min(request.iterations, MAX_START_ITERATIONS)
    module = "fmssim.planning.exact.cpsat.solver"
    return search_exactly(request, module, check_size, solver="memetic", **budget)
