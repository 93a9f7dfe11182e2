"""Valid schedules under the tooling rules, and edits to them that break exactly one rule."""

from tests.analysis.schedules import schedule_of
from tests.analysis.verification.cases import Valid
from tests.builders import scenario_of
from tests.simulation.runs import line

KITS = {"ab": ["a", "b"], "bc": ["b", "c"], "abc": ["a", "b", "c"]}
SHARING_B = "p1 1 m1 ab 5; p2 1 m2 bc 5"
ABA = "p1 1 m1 a 3; p1 2 m1 b 3; p1 3 m1 a 3"
ABCAB = "p1 1 m1 a 1; p1 2 m1 b 1; p1 3 m1 c 1; p1 4 m1 a 1; p1 5 m1 b 1"
THRICE = "p1 1 m1 a 4; p1 2 m1 a 4; p1 3 m1 a 4"
COLLECT = "p1 1 m1 a 1; p1 2 m2 b 1; p1 3 m3 ab 1"
PASSED_ON = "p1 1 m1 a 2; p1 2 m2 a 2"
LIFE = {"tools": {"a": {"life": 10, "renew": 3}}}


def tooled(change=0, more=(), **tooling):
    return {"tooling": tooling, "setup": {"tool_change": change}, **dict(more)}


def carried(**transport):
    travel = line(LU=0, m1=1, m2=3, m3=7, crib=9)
    return {"transport": {"tool_travel": travel, "tools_preloaded": True, **transport}}


# The text is: operations | trips | downtime | tool records.
VALID = {
    "kits": Valid(SHARING_B, tooled(), "p1 1 m1 ab 0 5; p2 1 m2 bc 5 10"),
    "kit copies": Valid(
        SHARING_B,
        tooled(more={"tools": {"b": {"copies": 2}}}),
        "p1 1 m1 ab 0 5 copies=1,1; p2 1 m2 bc 0 5 copies=2,1",
    ),
    "unlimited": Valid(
        "p1 1 m1 a 5; p2 1 m2 a 5",
        tooled(copies="unlimited"),
        "p1 1 m1 a 0 5; p2 1 m2 a 0 5 ||| m1 a 1 in 0 p1 1; m2 a 2 in 0 p2 1",
    ),
    "kit changes": Valid(
        "p1 1 m1 ab 1; p1 2 m1 bc 1",
        tooled(2),
        "p1 1 m1 ab 4 5; p1 2 m1 bc 7 8 ||| m1 a 1 in 0 p1 1; m1 b 1 in 0 p1 1;"
        "m1 a 1 out 5 p1 2; m1 c 1 in 5 p1 2",
    ),
    "identical machines": Valid(
        "p1 1 m1 - 5; p2 1 m1 - 5",
        {"machines": {"m1": {"count": 2}}},
        "p1 1 m1#1 - 0 5; p2 1 m1#2 - 0 5",
    ),
    "magazine": Valid(
        ABCAB,
        tooled(1, slots=2),
        "p1 1 m1 a 1 2 setup=0; p1 2 m1 b 3 4 setup=2; p1 3 m1 c 5 6 setup=4;"
        "p1 4 m1 a 6 7 setup=6; p1 5 m1 b 8 9 setup=7 ||| m1 a 1 in 0 p1 1; m1 b 1 in 2 p1 2;"
        "m1 b 1 out 4 p1 3; m1 c 1 in 4 p1 3; m1 c 1 out 7 p1 5; m1 b 1 in 7 p1 5",
    ),
    "preloaded": Valid(
        ABA + "; p2 1 m2 c 1",
        tooled(2, slots=2, preloaded=True),
        "p1 1 m1 a 0 3; p1 2 m1 b 3 6; p1 3 m1 a 6 9; p2 1 m2 c 0 1 |||"
        "m1 a 1 preloaded 0; m1 b 1 preloaded 0; m2 c 1 preloaded 0",
    ),
    "preloaded without slots": Valid(
        "p1 1 m1 a 3; p1 2 m1 b 3",
        tooled(preloaded=True),
        "p1 1 m1 a 0 3; p1 2 m1 b 3 6 ||| m1 a 1 preloaded 0; m1 a 1 out 3 p1 2; m1 b 1 in 3 p1 2",
    ),
    "preloaded in one slot": Valid(
        "p1 1 m1 a 3; p1 2 m1 b 3",
        tooled(preloaded=True, slots=1),
        "p1 1 m1 a 0 3; p1 2 m1 b 3 6 ||| m1 a 1 preloaded 0; m1 a 1 out 3 p1 2; m1 b 1 in 3 p1 2",
    ),
    "passed on": Valid(
        PASSED_ON,
        tooled(slots=2, preloaded=True),
        "p1 1 m1 a 0 2; p1 2 m2 a 2 4 ||| m1 a 1 in 0 p1 1; m1 a 1 out 2; m2 a 1 in 2 p1 2",
    ),
    "picked up": Valid(
        PASSED_ON,
        tooled(more={"transport": {"tool_travel": 3, "tools_preloaded": True}}, slots=2),
        "p1 1 m1 a 0 2; p1 2 m2 a 5 7 | tool - a m1 m2 2 5 ||"
        "m1 a 1 in 0 p1 1; m1 a 1 out 2; m2 a 1 in 5 p1 2",
    ),
    "life": Valid(
        THRICE,
        LIFE,
        "p1 1 m1 a 0 4; p1 2 m1 a 4 8; p1 3 m1 a 11 15 setup=8 |||"
        "m1 a 1 in 0 p1 1; m1 a 1 renewed 8 p1 3",
    ),
    "early renewal": Valid(
        THRICE,
        LIFE,
        "p1 1 m1 a 0 4; p1 2 m1 a 7 11; p1 3 m1 a 11 15 |||m1 a 1 in 0 p1 1; m1 a 1 renewed 4 p1 2",
    ),
    "unusable options": Valid(
        "p1 1 m1 a 4; p1 1 m2 abc 4; p1 1 m3 a 11", tooled(more=LIFE, slots=2), "p1 1 m1 a 0 4"
    ),
    "round": Valid(
        COLLECT,
        tooled(more=carried(handling=1, travel=0)),
        "p1 1 m1 a 2 3; p1 2 m2 b 5 6; p1 3 m3 ab 20 21 |"
        "part - p1 LU m1 0 2; part - p1 m1 m2 3 5; part - p1 m2 m3 6 8;"
        "tool - ab m1 m2 3 6 for=p1.3; tool - ab m2 m3 6 12 for=p1.3",
    ),
    "round by vehicle": Valid(
        COLLECT,
        tooled(more=carried(tool_agvs=2)),
        "p1 1 m1 a 0 1; p1 2 m2 b 1 2; p1 3 m3 ab 20 21 | tool 1 - crib m2 0 6;"
        "tool 1 ab m2 m1 6 8 for=p1.3; tool 1 ab m1 m3 8 14 for=p1.3",
    ),
    "unlisted round": Valid(
        COLLECT, tooled(more=carried()), "p1 1 m1 a 0 1; p1 2 m2 b 1 2; p1 3 m3 ab 7 8"
    ),
    "unlisted rounds": Valid(
        "p1 1 m1 ab 1; p2 1 m2 bc 1",
        tooled(more={"transport": {"tool_travel": 4, "tool_agvs": 1}}, copies="unlimited"),
        "p1 1 m1 ab 4 5; p2 1 m2 bc 12 13",
    ),
    "table of a magazine": Valid(
        ABCAB,
        tooled(1, slots=2),
        "p1 1 m1 a 1 2; p1 2 m1 b 3 4; p1 3 m1 c 5 6; p1 4 m1 a 6 7; p1 5 m1 b 8 9",
    ),
    "table with time to spare": Valid(
        ABCAB,
        tooled(1, slots=2),
        "p1 1 m1 a 1 2; p1 2 m1 b 3 4; p1 3 m1 c 5 6; p1 4 m1 a 7 8; p1 5 m1 b 9 10",
    ),
    "table with setups": Valid(
        ABA,
        tooled(2, slots=2),
        "p1 1 m1 a 2 5 setup=0; p1 2 m1 b 7 10 setup=5; p1 3 m1 a 12 15 setup=10",
    ),
    "preloaded table": Valid(
        "p1 1 m1 a 1; p1 2 m1 b 1; p1 3 m1 c 1",
        tooled(1, slots=2, preloaded=True),
        "p1 1 m1 a 0 1; p1 2 m1 b 1 2; p1 3 m1 c 3 4",
    ),
    "table with an early renewal": Valid(
        THRICE, LIFE, "p1 1 m1 a 0 4; p1 2 m1 a 7 11; p1 3 m1 a 11 15"
    ),
}

# The case, the text to replace and its replacement, the rule, and words of the message.
BROKEN = [
    ("kits", "5 10", "4 9", "tool", "tool b is on m1"),
    ("kits", "m2 bc", "m2 ab", "option", "the routing allows m2 with bc"),
    ("kit copies", "copies=2,1", "copies=1,1", "tool", "tool b#1 is on m1"),
    ("kit copies", "copies=2,1", "copies=3,1", "copies", "copy 3 of tool b"),
    ("kit copies", "copies=2,1", "copies=2,1,1", "copies", "lists 3 copies, but needs 2 tools"),
    ("kit copies", "copies=2,1", "copy=3", "copies", "no tool of its kit has"),
    ("unlimited", "m2 a 0 5", "m2 a 0 5 copy=1", "copies", "m2 has copy 2"),
    ("unlimited", "m2 a 2 in", "m2 a 1 in", "tool-record", "m2 has copy 2"),
    ("identical machines", "m1#2", "m1#1", "machine", "machine m1#1 runs"),
    ("identical machines", "m1#2", "m1#3", "option", "m1#3"),
    ("unusable options", "m1 a 0 4", "m2 abc 0 4", "slots", "needs 3 tools at once"),
    ("unusable options", "m1 a 0 4", "m3 a 0 11", "life", "its full life is 10"),
    ("magazine", "m1 a 1 in", "m9 a 1 in", "tool-record", "unknown machine 'm9'"),
    ("magazine", "m1 a 1 in", "m1 z 1 in", "tool-record", "unknown tool 'z'"),
    ("magazine", "m1 a 1 in", "m1 a 1 on", "tool-record", "the action 'on'"),
    ("magazine", "m1 a 1 in", "m1 a 2 in", "tool-record", "which has 1 copy"),
    ("magazine", "in 0 p1 1", "in 0 p1 7", "tool-record", "unknown operation '7'"),
    ("magazine", "in 0 p1 1", "in 0", "tool-record", "the record gives no operation"),
    ("magazine", "in 2 p1 2", "in 3 p1 2", "tool-record", "that setup starts at 2"),
    ("magazine", "m1 a 1 in", "m1 c 1 in", "tool-record", "does not use it"),
    ("magazine", "m1 a 1 in", "m1 a 1 renewed", "tool-record", "does not wear out"),
    ("passed on", "m2 a 1 in", "m1 a 1 in", "tool-record", "runs on m2"),
    ("passed on", "out 2", "out -1", "tool-record", "before time 0"),
    ("preloaded", "c 1 preloaded 0", "c 1 preloaded 1", "tool-record", "is at time 0"),
    ("preloaded", "c 1 preloaded 0", "c 1 preloaded 0 p2 1", "tool-record", "part of a setup"),
    ("magazine", "m1 c 1 in 4 p1 3;", "", "magazine", "needs tool c in the magazine"),
    ("magazine", "m1 b 1 out 4", "m1 a 1 out 4", "magazine", "it is unloaded at 4"),
    ("magazine", "m1 b 1 out 4", "m1 c 1 out 4", "magazine", "is not in the magazine"),
    ("magazine", "in 4 p1 3;", "in 4 p1 3; m1 a 1 in 6 p1 4;", "magazine", "already is"),
    ("magazine", "m1 b 1 out 4 p1 3;", "", "slots", "holds 3 copies during p1 operation 3"),
    ("magazine", "8 9 setup=7", "9 10 setup=7", "setup", "a setup of 2, but needs 1 to mount b"),
    ("kit changes", "m1 a 1 out 5 p1 2;", "", "slots", "without `slots`"),
    (
        "kit changes",
        "out 5 p1 2;",
        "out 5 p1 2; m1 b 1 out 5 p1 2; m1 b 1 in 5 p1 2;",
        "magazine",
        "still mounted",
    ),
    ("kit changes", "4 5", "2 3", "setup", "needs 4 to mount a and mount b"),
    ("passed on", "m1 a 1 out 2;", "", "magazine", "still in the magazine of m1"),
    ("passed on", "out 2", "out 1", "magazine", "it is unloaded at 1"),
    ("picked up", "out 2", "out 3", "magazine", "it is picked up by 2"),
    ("magazine", "a 1 in 0 p1 1", "a 1 preloaded 0", "preloading", "tooling.preloaded"),
    (
        "passed on",
        "m1 a 1 in 0 p1 1;",
        "m2 a 1 preloaded 0; m2 a 1 out 0; m1 a 1 in 0 p1 1;",
        "preloading",
        "its first use is p1 operation 1",
    ),
    (
        "preloaded without slots",
        "m1 a 1 preloaded 0",
        "m1 b 1 preloaded 0",
        "preloading",
        "no first operation there",
    ),
    (
        "preloaded in one slot",
        "m1 b 1 in 3 p1 2",
        "m1 b 1 preloaded 0",
        "slots",
        "2 copies are preloaded",
    ),
    ("life", "; m1 a 1 renewed 8 p1 3", "", "life", "only 2 is left and it is not renewed"),
    ("life", "11 15", "10 14", "setup", "needs 3 to renew a"),
    ("early renewal", "renewed 4 p1 2", "renewed 0 p1 1", "life", "p1 operation 3"),
    ("round", "6 12 for=p1.3", "6 12", "trip", "not linked to an operation"),
    ("round", "6 12 for=p1.3", "6 12 for=p1.2", "trip", "not linked to an operation"),
    ("round", "tool - ab m1 m2 3 6 for=p1.3;", "", "round", "does not stop at m1, where tool a"),
    ("round", "m2 3 6", "m2 3 7", "round", "leaves m2 before it arrives there at 7"),
    ("round", "m2 m3 6 12", "m2 LU 6 10", "round", "instead of to m3"),
    (
        "round",
        "tool - ab m1",
        "tool - ab LU m1 0 2 for=p1.3; tool - ab m1",
        "round",
        "no tool to pick up",
    ),
    ("round", "m2 m3 6 12", "m2 m1 6 9 for=p1.3; tool - ab m1 m3 9 17", "round", "at m1 twice"),
    ("round", "m2 3 6", "m2 2 5", "trip", "(m1, 2-3) ends, which uses tool a"),
    ("round", "6 12", "15 21", "trip", "starts before the trip of kit ab"),
    ("round", "6 12", "6 11", "travel", "takes 5, but needs 6"),
    (
        "round",
        "m2 3 6 for=p1.3; tool - ab m2 m3 6 12",
        "m2 3 7 for=p1.3; tool - ab m2 m3 7 13",
        "travel",
        "takes 4, but needs 3",
    ),
    (
        "round",
        "m1 m2 3 6 for=p1.3; tool - ab m2 m3 6 12",
        "m2 m1 6 9 for=p1.3; tool - ab m1 m3 9 17",
        "round",
        "farthest from m3",
    ),
    (
        "round by vehicle",
        "tool 1 ab m1",
        "tool 2 - crib m1 0 8; tool 2 ab m1",
        "round",
        "one vehicle must make it",
    ),
    (
        "round by vehicle",
        "m2 0 6;tool 1 ab m2 m1 6 8 for=p1.3; tool 1 ab m1 m3 8 14",
        "m1 0 8; tool 1 ab m1 m2 8 10 for=p1.3; tool 1 ab m2 m3 10 14",
        "round",
        "nearest to crib",
    ),
    ("unlisted round", "7 8", "6 7", "trip", "kit ab cannot arrive before 7"),
    ("unlisted rounds", "12 13", "5 6", "fleet", "kit ab and kit bc must be in transit"),
    ("table of a magazine", "8 9", "7 8", "slots", "with 2 slots, m1 cannot keep enough"),
    ("table of a magazine", "5 6;", "4 5;", "setup", "leaves no time for setup"),
    ("table with setups", "12 15", "11 14", "setup", "no choice of tool changes fits"),
    ("preloaded table", "3 4", "2 3", "slots", "p1 operation 3"),
    ("table with an early renewal", "7 11", "6 10", "life", "only 2 is left"),
]


def read(case, old="", new=""):
    routing, settings, text = VALID[case]
    assert not old or text.count(old) == 1
    operations, trips, downtime, tools = [*text.replace(old, new).split("|"), *[None] * 3][:4]
    scenario = scenario_of(routing, **_with_used_kits(routing, settings))
    return scenario, schedule_of(operations, trips, downtime, tools)


def _with_used_kits(routing, settings):
    kits = {name: tools for name, tools in KITS.items() if f" {name} " in routing}
    return settings | {"tooling": settings.get("tooling", {}) | {"kits": kits}}
