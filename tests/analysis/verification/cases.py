"""Each case is a valid schedule, and one edit to it that breaks exactly one rule."""

from typing import NamedTuple

from tests.analysis.schedules import schedule_of
from tests.builders import scenario_of


class Valid(NamedTuple):
    routing: str
    settings: dict
    text: str  # operations | trips | downtime


def window(**more):
    return {"maintenance": [{"start": 4, "duration": 3, **more}]}


def travel(**more):
    return {"transport": {"travel": 4, **more}}


ONE = "p1 1 m1 - 5"
TWO = "p1 1 m1 - 5; p2 1 m2 - 5"
SHARING = "p1 1 m1 l1 5; p2 1 m2 l1 5"
THREE = SHARING + "; p3 1 m3 l1 5"
COPIES = {"tools": {"l1": {"copies": 2}}}
CHANGE = {"setup": {"tool_change": 2}}
STOCHASTIC = {"variation": {"processing": {"cv": 0.3}}}
FAILING = {"breakdowns": {"mtbf": 10, "mttr": 2}}
ONE_WAY = {"stations": ["LU", "m1", "m2"], "times": [[0, 1, 9], [9, 0, 1], [1, 9, 0]]}

VALID = {
    "chain": Valid("p1 1 m1 - 3; p1 2 m2 - 3", {}, "p1 1 m1 - 0 3; p1 2 m2 - 3 6"),
    "queue": Valid("p1 1 m1 - 3; p2 1 m1 - 0", {}, "p1 1 m1 - 0 3; p2 1 m1 - 3 3"),
    "shared tool": Valid(SHARING, {}, "p1 1 m1 l1 0 5; p2 1 m2 l1 5 10"),
    "named copies": Valid(SHARING, COPIES, "p1 1 m1 l1 0 5 copy=1; p2 1 m2 l1 0 5 copy=2"),
    "unnamed copies": Valid(THREE, COPIES, "p1 1 m1 l1 0 5; p2 1 m2 l1 0 5; p3 1 m3 l1 5 10"),
    "release": Valid(ONE, {"parts": {"p1": {"release": 2}}}, "p1 1 m1 - 2 7"),
    "quantity": Valid(ONE, {"parts": {"p1": {"quantity": 2}}}, "p1#1 1 m1 - 0 5; p1#2 1 m1 - 5 10"),
    "parts stay": Valid(
        "p1 1 m1 - 3; p1 2 m1 - 3; p1 2 m2 - 3",
        {"policy": "tool-movement"},
        "p1 1 m1 - 0 3; p1 2 m1 - 3 6",
    ),
    "tools stay": Valid(
        SHARING,
        {"policy": "part-movement", **COPIES},
        "p1 1 m1 l1 0 5 copy=1; p2 1 m2 l1 5 10 copy=2",
    ),
    "unnamed copies stay": Valid(
        THREE + "; p3 1 m1 l1 5",
        {"policy": "part-movement", **COPIES},
        "p1 1 m1 l1 0 5; p2 1 m2 l1 0 5; p3 1 m1 l1 5 10",
    ),
    "same tool": Valid(
        "p1 1 m1 l1 3; p1 2 m1 l1 3", CHANGE, "p1 1 m1 l1 2 5 setup=0; p1 2 m1 l1 6 9 setup=6"
    ),
    "tool used elsewhere": Valid(
        "p1 1 m1 l1 1; p2 1 m2 l1 1; p3 1 m1 l1 1",
        CHANGE,
        "p1 1 m1 l1 2 3 setup=0; p2 1 m2 l1 5 6 setup=3; p3 1 m1 l1 8 9 setup=6",
    ),
    "both setups": Valid(
        "p1 1 m1 l1 3; p1 2 m1 - 3",
        {"setup": {"tool_change": 2, "part_load": 1}},
        "p1 1 m1 l1 3 6 setup=0; p1 2 m1 - 6 9 setup=6",
    ),
    "unlisted setup": Valid(
        "p1 1 m1 l1 3; p2 1 m1 l2 3", CHANGE, "p1 1 m1 l1 2 5; p2 1 m1 l2 7 10"
    ),
    "setup over a break": Valid(
        "p1 1 m1 l1 3",
        {**CHANGE, **window(pauses=True), "parts": {"p1": {"release": 3}}},
        "p1 1 m1 l1 8 11",
    ),
    "maintenance": Valid("p1 1 m1 - 6", window(every=10), "p1 1 m1 - 7 13"),
    "zero length at a window": Valid("p1 1 m1 - 0", window(), "p1 1 m1 - 4 4"),
    "setup after maintenance": Valid("p1 1 m1 l1 6", CHANGE | window(), "p1 1 m1 l1 9 15"),
    "break": Valid("p1 1 m1 - 6", window(pauses=True), "p1 1 m1 - 0 9 || m1 break 4 7"),
    "ends as a break starts": Valid("p1 1 m1 - 4", window(pauses=True), "p1 1 m1 - 0 4"),
    "overrun": Valid(
        "p1 1 m1 - 4; p2 1 m1 - 1",
        STOCHASTIC | window(),
        "p1 1 m1 - 0 6 drawn=6; p2 1 m1 - 9 10 drawn=1 || m1 maintenance 6 9",
    ),
    "short draw": Valid("p1 1 m1 - 4", STOCHASTIC | window(), "p1 1 m1 - 0 2 drawn=2"),
    "breakdown": Valid(TWO, FAILING, "p1 1 m1 - 0 7; p2 1 m2 - 0 5 || m1 breakdown 1 3"),
    "unlisted breakdown": Valid(ONE, FAILING, "p1 1 m1 - 0 7"),
    "reliable": Valid(ONE, {}, "p1 1 m1 - 0 5 ||"),
    "pallet": Valid(TWO, {"pallets": 1}, "p1 1 m1 - 0 5; p2 1 m2 - 5 10"),
    "named pallets": Valid(
        TWO + "; p3 1 m1 - 1",
        {"pallets": 2},
        "p1 1 m1 - 0 5 pallet=1; p2 1 m2 - 0 5 pallet=2; p3 1 m1 - 5 6 pallet=1",
    ),
    "pallet during a trip": Valid(
        TWO,
        {"pallets": 1, **travel()},
        "p1 1 m1 - 4 9; p2 1 m2 - 13 18 | part - p1 LU m1 0 4; part - p2 LU m2 9 13",
    ),
    "pallet and return": Valid(
        TWO, {"pallets": 1, **travel(return_parts=True)}, "p1 1 m1 - 4 9; p2 1 m2 - 17 22"
    ),
    "pallet and vehicle": Valid(
        TWO,
        {"pallets": 1, **travel(part_agvs=1)},
        "p1 1 m1 - 4 9; p2 1 m2 - 13 18 |"
        "part 1 p1 LU m1 0 4; part 1 - m1 LU 4 8; part 1 p2 LU m2 9 13",
    ),
    "handling": Valid(ONE, travel(handling=1), "p1 1 m1 - 7 12 | part - p1 LU m1 0 6"),
    "return": Valid(
        ONE, travel(return_parts=True), "p1 1 m1 - 4 9 | part - p1 LU m1 0 4; part - p1 m1 LU 9 13"
    ),
    "late pick-up": Valid(
        ONE, {"parts": {"p1": {"release": 2}}, **travel()}, "p1 1 m1 - 6 11 | part - p1 LU m1 2 6"
    ),
    "one vehicle": Valid(
        TWO,
        travel(part_agvs=1),
        "p1 1 m1 - 4 9; p2 1 m2 - 13 18 |"
        "part 1 p1 LU m1 0 4; part 1 - m1 LU 4 8; part 1 p2 LU m2 9 13 waiting_since=8",
    ),
    "two vehicles": Valid(
        TWO,
        travel(part_agvs=2),
        "p1 1 m1 - 4 9; p2 1 m2 - 4 9 | part 1 p1 LU m1 0 4; part 2 p2 LU m2 0 4",
    ),
    "one way": Valid(
        TWO,
        travel(travel=ONE_WAY, part_agvs=1),
        "p1 1 m1 - 1 6; p2 1 m2 - 19 24 |"
        "part 1 p1 LU m1 0 1; part 1 - m1 LU 1 10; part 1 p2 LU m2 10 19",
    ),
    "tool trips": Valid(
        SHARING,
        travel(travel=0, tool_travel=2),
        "p1 1 m1 l1 2 7; p2 1 m2 l1 9 14 | tool - l1 crib m1 0 2; tool - l1 m1 m2 7 9",
    ),
    "preloaded": Valid(
        "p1 1 m1 l1 5", travel(travel=0, tool_travel=2, tools_preloaded=True), "p1 1 m1 l1 2 7 |"
    ),
    "drawn drive": Valid(
        ONE,
        {"variation": {"travel": {"cv": 0.3}}, **travel(handling=1)},
        "p1 1 m1 - 5 10 | part - p1 LU m1 0 5 drawn=3",
    ),
    "unlisted trips": Valid("p1 1 m1 - 3; p1 2 m2 - 3", travel(), "p1 1 m1 - 4 7; p1 2 m2 - 11 14"),
    "unlisted fleet": Valid(TWO, travel(part_agvs=1), "p1 1 m1 - 4 9; p2 1 m2 - 12 17"),
    "unlisted copies travel": Valid(
        THREE,
        COPIES | travel(travel=0, tool_travel=2, tools_preloaded=True),
        "p1 1 m1 l1 0 5; p2 1 m2 l1 0 5; p3 1 m3 l1 7 12",
    ),
    "no tool vehicles": Valid(
        SHARING + "; p2 1 m1 l1 5",
        travel(travel=0, tool_travel=2, tools_preloaded=True, tool_agvs=0),
        "p1 1 m1 l1 0 5; p2 1 m1 l1 9 14",
    ),
    "tie in any order": Valid(
        "p1 1 m1 l1 0; p2 1 m1 l2 0; p3 1 m1 l2 3; p4 1 m1 l1 3",
        {"tools": {"l2": {"change": 2}}},
        "p3 1 m1 l2 2 5; p1 1 m1 l1 5 5; p2 1 m1 l2 5 5; p4 1 m1 l1 5 8",
    ),
    "trips of zero length": Valid(
        "p1 1 m1 - 0; p1 2 m2 - 0; p1 3 m1 - 0",
        travel(travel={**ONE_WAY, "times": [[0, 1, 1], [1, 0, 0], [1, 0, 0]]}, part_agvs=1),
        "p1 3 m1 - 1 1; p1 2 m2 - 1 1; p1 1 m1 - 1 1 |"
        "part 1 p1 LU m1 0 1; part 1 p1 m1 m2 1 1; part 1 p1 m2 m1 1 1",
    ),
    "tie in the listed order": Valid(
        "p1 1 m1 - 0; p2 1 m1 l1 0", CHANGE, "p2 1 m1 l1 5 5; p1 1 m1 - 5 5 |"
    ),
    "tie within a part": Valid(
        "p1 1 m1 - 2; p1 2 m1 - 0; p1 3 m1 - 0",
        {"setup": {"part_load": 1}},
        "p1 1 m1 - 1 3 setup=0; p1 3 m1 - 3 3 setup=3; p1 2 m1 - 3 3 setup=3 |",
    ),
    "trips of unnamed copies": Valid(
        SHARING,
        COPIES | travel(travel=0, tool_travel=2),
        "p1 1 m1 l1 2 7 copy=1; p2 1 m2 l1 2 7 copy=2 |"
        "tool - l1 crib m1 0 2; tool - l1 crib m2 0 2",
    ),
    "setups of unnamed copies": Valid(
        "p1 1 m1 - 1; p2 1 m1 l1 1; p3 1 m1 l1 1",
        COPIES | CHANGE,
        "p1 1 m1 - 0 1; p2 1 m1 l1 3 4 setup=1; p3 1 m1 l1 7 8 setup=5",
    ),
    "unnamed copies without vehicles": Valid(
        THREE + "; p3 1 m1 l1 5",
        COPIES | travel(travel=0, tool_travel=2, tools_preloaded=True, tool_agvs=0),
        "p1 1 m1 l1 0 5; p2 1 m2 l1 0 5; p3 1 m1 l1 9 14",
    ),
    "setup and maintenance": Valid("p1 1 m1 l1 3", CHANGE | window(), "p1 1 m1 l1 9 12 setup=7"),
    "setup before a break": Valid(
        "p1 1 m1 l1 3", CHANGE | window(pauses=True), "p1 1 m1 l1 7 10 setup=2"
    ),
    "setup after a trip": Valid(
        ONE, {"setup": {"part_load": 2}, **travel()}, "p1 1 m1 - 6 11 setup=4 | part - p1 LU m1 0 4"
    ),
    "pallet and listed return": Valid(
        TWO,
        {"pallets": 1, **travel(return_parts=True)},
        "p1 1 m1 - 4 9; p2 1 m2 - 17 22 | part - p1 LU m1 0 4; part - p1 m1 LU 9 13;"
        "part - p2 LU m2 13 17; part - p2 m2 LU 22 26",
    ),
}

# The valid case, the text to replace in it and its replacement, the rule, and part of the message.
BROKEN = [
    ("chain", "; p1 2 m2 - 3 6", "", "operations", "p1 operation 2 is missing"),
    ("chain", "p1 2", "p1 9", "operations", "p1 has no operation '9'"),
    ("chain", "p1", "q", "operations", "no part 'q'"),
    ("chain", "3 6", "3 6; p1 2 m2 - 3 6", "operations", "more than once"),
    ("quantity", "p1#1", "p1", "operations", "its copies are p1#1"),
    ("chain", "m2", "m1", "option", "runs on m1 with no tool, but the routing allows m2"),
    ("chain", "m2 -", "m9 l9", "option", "runs on m9 with l9"),
    ("shared tool", "m2 l1", "m2 -", "option", "allows m2 with l1"),
    ("chain", "0 3", "-1 2", "times", "before time 0"),
    ("chain", "3 6", "6 3", "times", "ends at 3, before it starts at 6"),
    ("chain", "3 6", "3 6 setup=4", "times", "before its setup does"),
    ("chain", "3 6", "3 7", "duration", "processed for 4, but the routing gives 3"),
    ("chain", "3 6", "3 5 drawn=2", "duration", "the routing gives 3"),
    ("chain", "3 6", "2 5", "order", "p1 operation 2 (m2, 2-5) starts before p1 operation 1"),
    ("chain", "0 3", "9 12", "order", "(m1, 9-12) ends"),
    ("queue", "3 3", "1 1", "machine", "m1 runs p1 operation 1 (0-3) and p2 operation 1 (1-1)"),
    ("shared tool", "5 10", "4 9", "tool", "tool l1 is on m1"),
    ("named copies", "copy=2", "copy=1", "tool", "tool l1#1 is on m1"),
    ("named copies", "copy=2", "copy=3", "copies", "copy 3 of tool l1, which has 2 copies"),
    ("unnamed copies", "5 10", "4 9", "copies", "has 2 copies, but is on m1"),
    ("release", "2 7", "1 6", "release", "release at 2"),
    ("parts stay", "2 m1", "2 m2", "policy", "part p1 stays on one machine"),
    ("tools stay", "copy=2", "copy=1", "policy", "tool l1#1 stays on one machine"),
    ("unnamed copies stay", "p3 1 m1", "p3 1 m3", "policy", "2 copies, for one machine each"),
    ("same tool", "setup=0", "setup=1", "setup", "a setup of 1, but needs 2 to mount l1"),
    ("same tool", "setup=6", "setup=5", "setup", "a setup of 1, but needs 0"),
    ("tool used elsewhere", "setup=6", "setup=8", "setup", "needs 2"),
    ("both setups", "setup=0", "setup=1", "setup", "needs 3 to mount l1 and load p1"),
    ("unlisted setup", "7 10", "6 9", "setup", "no time for setup"),
    ("unlisted setup", "2 5", "1 4", "setup", "before time 0"),
    ("setup over a break", "8 11", "7 10", "setup", "(m1, 2-10) starts before its part's release"),
    ("setup after maintenance", "9 15", "8 14", "setup", "the maintenance of 4-7"),
    ("maintenance", "7 13", "0 6", "maintenance", "runs into the maintenance of 4-7"),
    ("maintenance", "7 13", "6 12", "maintenance", "starts during the maintenance of 4-7"),
    ("maintenance", "7 13", "109 115", "maintenance", "114-117"),
    ("zero length at a window", "4 4", "5 5", "maintenance", "starts during"),
    ("break", "0 9", "0 6", "break", "ends during the break of 4-7"),
    ("break", "0 9", "4 13", "break", "starts during"),
    ("break", "0 9", "2 8", "duration", "processed for 3 excluding pauses of 3"),
    ("break", "m1 break 4 7", "", "downtime", "the break of 4-7 on m1 is not listed"),
    ("ends as a break starts", "0 4", "0 7", "break", "ends during"),
    ("overrun", "9 10", "8 9", "maintenance", "starts during the maintenance of 6-9"),
    ("overrun", "drawn=6", "drawn=5", "duration", "its sampled time is 5"),
    ("overrun", "6 9", "6 8", "downtime", "8-9 on m1 is not listed"),
    ("short draw", "0 2", "1 3", "maintenance", "at its nominal time"),
    ("breakdown", "0 7", "0 5", "duration", "excluding pauses of 2"),
    ("breakdown", "1 3", "1 3; m2 breakdown 5 6", "breakdown", "not lie within"),
    ("unlisted breakdown", "0 7", "0 4", "duration", "the routing gives 5"),
    ("reliable", "0 5 ||", "0 7 || m1 breakdown 1 3", "breakdown", "has no breakdowns"),
    ("reliable", "0 5 ||", "2 7 || m1 maintenance 0 2", "downtime", "is not in the scenario"),
    ("reliable", "||", "|| m9 break 0 2", "downtime", "unknown machine"),
    ("reliable", "||", "| part - p1 LU m1 0 0 |", "fleet", "make no trips"),
    ("pallet", "5 10", "4 9", "pallets", "p1 (0-5) and p2 (4-9) are in progress at once"),
    ("named pallets", "pallet=2", "pallet=1", "pallets", "pallet 1 holds p1"),
    ("named pallets", "pallet=2", "pallet=3", "pallets", "on pallet 3"),
    ("pallet during a trip", "9 13", "8 12", "pallets", "p2 (8-18)"),
    ("pallet and return", "17 22", "16 21", "pallets", "p1 (0-13) and p2 (12-25)"),
    ("pallet and vehicle", "9 13", "7 11", "vehicle", "at once"),
    ("handling", "0 6", "0 4", "travel", "takes 4, but needs 6"),
    ("handling", "0 6", "2 8", "trip", "starts before the trip of part p1 (LU to m1, 2-8) ends"),
    ("handling", "part - p1 LU m1 0 6", "", "trip", "needs a trip from LU to m1"),
    ("handling", "LU m1", "crib m1", "trip", "but makes the trip of part p1 (crib to m1"),
    ("handling", "LU m1", "dock m1", "trip", "unknown station 'dock'"),
    ("handling", "- p1 LU", "- p7 LU", "trip", "unknown part 'p7'"),
    ("handling", "0 6", "0 6; part - - m1 LU 6 10", "fleet", "make no empty trips"),
    ("return", "; part - p1 m1 LU 9 13", "", "return", "for its return"),
    ("return", "9 13", "8 12", "trip", "starts before p1 operation 1 (m1, 4-9) ends"),
    ("late pick-up", "2 6", "1 5", "release", "before its release at 2"),
    ("one vehicle", "part 1 - m1 LU 4 8;", "", "empty-leg", "is at m1, and makes no empty trip"),
    ("one vehicle", "4 8;", "4 7;", "travel", "the empty trip (m1 to LU, 4-7) takes 3"),
    ("one vehicle", "4 8;", "3 7;", "vehicle", "part AGV 1 makes"),
    ("one vehicle", "since=8", "since=7", "vehicle", "cannot have been waiting since 7"),
    (
        "one vehicle",
        "since=8",
        "since=8; part 1 - m2 LU 13 17",
        "empty-leg",
        "does not need the empty trip",
    ),
    ("two vehicles", "part 2", "part 1", "vehicle", "at once"),
    ("two vehicles", "part 2", "part 3", "fleet", "part AGV 3, but the fleet has 2 vehicles"),
    ("two vehicles", "part 2", "part -", "fleet", "no vehicle"),
    ("one way", "m1 LU 1 10", "m1 LU 1 2", "travel", "needs 9"),
    (
        "one way",
        "m1 LU 1 10",
        "m1 m2 1 2; part 1 - m2 LU 2 3",
        "empty-leg",
        "does not need the empty trip",
    ),
    ("tool trips", "7 9", "6 8", "trip", "the trip of tool l1 (m1 to m2, 6-8) starts before"),
    ("tool trips", "tool - l1 crib m1 0 2;", "", "trip", "tool l1 needs a trip from crib to m1"),
    ("tool trips", "7 9", "7 9 copy=2", "trip", "no such copy"),
    ("preloaded", "|", "| tool - l1 crib m1 0 2", "trip", "unnecessary for tool l1"),
    ("drawn drive", "drawn=3", "drawn=4", "travel", "takes 5, but needs 6"),
    ("drawn drive", "0 5 drawn=3", "0 1", "travel", "at least 2"),
    ("unlisted trips", "11 14", "10 13", "trip", "needs 4 to travel from m1 to m2"),
    ("unlisted trips", "4 7", "0 3", "trip", "from LU to m1"),
    ("unlisted fleet", "12 17", "5 10", "fleet", "must be in transit at 1"),
    ("unlisted copies travel", "7 12", "6 11", "trip", "no copy of tool l1 can arrive in time"),
    ("no tool vehicles", "p2 1 m1", "p2 1 m2", "fleet", "there are no tool AGVs"),
    ("named copies", "copy=2", "copy=0", "copies", "copy 0 of tool l1"),
    ("breakdown", "1 3", "1 3; m2 break 6 5", "downtime", "ends before it starts"),
    ("breakdown", "0 5 ||", "3 8 || m2 breakdown 0 1;", "breakdown", "not lie within"),
    ("handling", "0 6", "6 0", "trip", "trip 1 starts at 6 and ends at 0"),
    ("one vehicle", "since=8", "since=10", "vehicle", "cannot have been waiting since 10"),
    (
        "two vehicles",
        "part 2",
        "part 2 - LU LU 0 0; part 2",
        "empty-leg",
        "does not need the empty trip",
    ),
    (
        "tie in the listed order",
        "p2 1 m1 l1 5 5; p1 1 m1 - 5 5",
        "p1 1 m1 - 5 5; p2 1 m1 l1 5 5",
        "setup",
        "machine m1 runs",
    ),
    ("setups of unnamed copies", "setup=1", "setup=3", "setup", "needs 2 to mount l1"),
    ("setups of unnamed copies", "setup=5", "setup=4", "setup", "a setup of 3, but needs 0-2"),
    ("unnamed copies without vehicles", "p3 1 m1", "p3 1 m3", "trip", "no copy of tool l1"),
    ("setup and maintenance", "9 12 setup=7", "2 5 setup=0", "maintenance", "runs into"),
    ("setup before a break", "7 10", "5 10", "break", "starts processing during"),
    ("setup after a trip", "0 4", "1 5", "trip", "(m1, 4-11) starts before the trip"),
    ("pallet and listed return", "13 17", "12 16", "pallets", "p1 (0-13) and p2 (12-26)"),
]


def read(case, old="", new=""):
    routing, settings, text = VALID[case]
    assert old in text
    return scenario_of(routing, **settings), schedule_of(*text.replace(old, new).split("|"))
