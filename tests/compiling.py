"""A scenario for each type of problem and each search, with which the kernels' cache is filled."""

from fmssim.formats import generate
from fmssim.planning import solve

AGVS = {"travel": 2, "part_agvs": 1}
MAGAZINES = {"tooling.slots": 2, "setup.tool_change": 1}
FLOW_TIME = {"objective": "flow-time"}
OPERATOR = {"operators": [{"count": 1}], "machines.m1.operator": "always"}
CHANGEOVERS = {"setup.changeover": 2}
# The searches of one group share inner functions, which a process compiles only once.
GROUPS = [
    [{}, AGVS, FLOW_TIME, {"travel": 2}, FLOW_TIME | {"travel": 2}],
    [AGVS | OPERATOR, OPERATOR, CHANGEOVERS, CHANGEOVERS | FLOW_TIME],
    [AGVS | MAGAZINES | OPERATOR],
    [AGVS | MAGAZINES, {"buffers": {"places": 0, "store": False}}],
]


def compile_share(worker, workers):
    shop = generate("p(6)o(3)m(3)l(4)")
    for group in GROUPS[worker::workers]:
        for changes in group:
            solve(shop.changed(changes), iterations=1, workers=1)
