"""The paper's time-indexed 0-1 model, corrected, and solved by branch and bound."""

from functools import partial

from fmssim.model.plan import Plan
from fmssim.model.scenario.features import SIMULATION_ONLY, Feature, Features
from fmssim.planning.construction.initial_solutions import search as rule_search
from fmssim.planning.exact import cpsat
from fmssim.planning.exact.milp.size import check_size
from fmssim.planning.exact.search import ExactSolver, search_exactly
from fmssim.planning.exact.starting_plan import find_starting_plan
from fmssim.planning.request import Request

SUPPORTED: Features = SIMULATION_ONLY | {
    Feature.PARTS_STAY,
    Feature.TOOLS_STAY,
    Feature.TOOL_AGV_LIMIT,  # without TOOL_TRANSPORT the limit is 0, so no tool ever travels
    Feature.MAINTENANCE,
    Feature.BREAKS,
}


def search(request: Request) -> Plan:
    """Start from the best dispatching rule's plan. An iteration is a node of the search tree."""
    or_cpsat = "--solver cpsat or " if cpsat.supports(request.scenario.shop) else ""
    request.check_supported("milp", SUPPORTED, f"use {or_cpsat}--solver memetic")
    find_start = partial(find_starting_plan, heuristic=rule_search)
    solver = ExactSolver("milp", f"{__name__}.solver", check_size, find_start)
    return search_exactly(request, solver)
