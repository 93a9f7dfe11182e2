"""The paper's time-indexed 0-1 model, corrected, and solved by branch and bound."""

from fmssim.model.plan import Plan
from fmssim.planning.exact.milp.scope import check_settings, check_size
from fmssim.planning.exact.search import search_exactly
from fmssim.planning.request import Request


def search(request: Request) -> Plan:
    """The best dispatch rule gives the horizon. An iteration is a node of the search tree."""
    check_settings(request.scenario)
    return search_exactly(request, "fmssim.planning.exact.milp.solver", check_size, solver="rule")
