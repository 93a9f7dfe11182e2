"""Results small enough to check on paper."""

from dataclasses import replace
from functools import cache

from fmssim.experiments.run import execute
from fmssim.model.plan import Generation, Search
from tests.builders import listed_plan, plan_of, scenario_of

SPECIAL_NAMES = ["</script>", "=1+1", "$a$", "[red]", "قطعه", "齿轮", "<r>x</r>", "<img src=x>"]


def result_of(rows, replications=None, plan=None, **settings):
    """Without a plan, every operation on its first option, in the routing's order."""
    scenario = scenario_of(rows, **settings)
    plan = plan_of(plan) if plan else listed_plan(scenario)
    return execute(scenario, plan, replications=replications, workers=1)


@cache
def small_cell():
    """One part AGV, unlimited tool AGVs, a setup of 1, and a break on m1 from 5 to 7.

    The AGV takes p1 to m1 (0-2), on to m2 (9-11), and comes back empty for p2 (11-13, 13-15).
    m1 has p1 from 2 to 9 and p2 from 15 to 21, m2 has p1 from 11 to 14. p2 is 1 late.
    """
    result = result_of(
        "p1 1 m1 l1 4; p1 2 m2 - 3; p2 1 m1 l2 5",
        name="Small cell",
        time_unit="min",
        transport={"travel": 2, "part_agvs": 1},
        setup={"tool_change": 1},
        maintenance=[{"machine": "m1", "start": 5, "duration": 2, "pauses": True}],
        parts={"p2": {"due": 20}},
    )
    history = (Generation(0, 0.0, 25, 28.0), Generation(4, 0.5, 21, 23.0))
    search = Search("memetic", 1, 4, 0.5, 21, 21, 14, history)
    plan = replace(result.plan, search=search)
    command = "fmssim run cell.toml --seed 1"
    return replace(result, plan=plan, planned_makespan=21, lower_bound=14, command=command)


@cache
def with_special_names():
    """Each special name is that of a part, its operation, its machine and its tool."""
    rows = [(name, name, name, name, 5) for name in SPECIAL_NAMES]
    return result_of(rows, name="</script> $a$", time_unit="$<b>$", transport={"travel": 1})


@cache
def stochastic():
    return result_of(
        "p1 1 m1 - 10; p2 1 m1 - 10",
        replications=30,
        variation={"processing": {"cv": 0.2}},
        breakdowns={"mtbf": 4, "mttr": 1},
        parts={"p2": {"due": 25}},
    )


@cache
def with_kits(tool_agvs=1):
    """Two slots, a tool change of 1, and one tool AGV that takes 2 for any drive.

    On m1, K1 is set up from 2 to 4 and ends at 8. For K2, a makes room for c, and b is renewed:
    8 to 12. It ends at 16. The round for K3 takes c to the crib (16-18), and c and d to m2 (18-20).
    K3 is set up until 22 and ends at 26.
    """
    return result_of(
        "p1 1 m1 K1 4; p1 2 m1 K2 4; p1 3 m2 K3 4",
        time_unit="min",
        tooling={"kits": {"K1": ["a", "b"], "K2": ["b", "c"], "K3": ["c", "d"]}, "slots": 2},
        tools={"b": {"life": 6, "renew": 3}},
        setup={"tool_change": 1},
        transport={"tool_travel": 2, "tool_agvs": tool_agvs},
    )


@cache
def with_many_tools(copies):
    """300 tools in 30 kits of 10, each used once, in turns on 2 machines with 50 slots."""
    kits = {f"K{k}": [f"T{10 * k + i}" for i in range(10)] for k in range(30)}
    return result_of(
        [(f"p{k}", "1", f"m{k % 2 + 1}", kit, 20) for k, kit in enumerate(kits)],
        tooling={"kits": kits, "slots": 50, "copies": copies, "preloaded": True},
        setup={"tool_change": 1},
    )


@cache
def on_the_floor(replications=None):
    """No travel, no store, one place at m1 and none at m2, and one operator from 0 to 8 every 20.

    m1 has p1 (0-1), p2 (1-2) and, after a changeover, p3 (4-5); p2 and p3 then block it until 7.
    m2 has p1 (1-7) and p2 (7-11). Its changeover for p3 waits until 20, and p3 ends at 23.
    """
    return result_of(
        "p1 1 m1 - 1; p1 2 m2 - 6; p2 1 m1 - 1; p2 2 m2 - 4; p3 1 m1 - 1; p3 2 m2 - 1",
        replications,
        time_unit="min",
        parts={"p1": {"family": "A", "fixture": "F"}, "p2": {"family": "A"}},
        fixtures={"F": 1},
        setup={"changeover": 2},
        operators=[{"duration": 8, "every": 20}],
        machines={"m1": {"places": 1}, "m2": {"places": 0}},
        buffers={"store": False},
    )
