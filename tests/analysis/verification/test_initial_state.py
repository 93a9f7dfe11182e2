"""Each case is a schedule that starts as early as its initial state allows, and one edit to it."""

import pytest

from fmssim.analysis import verify
from tests.analysis.initial_states import starting_from
from tests.analysis.schedules import schedule_of
from tests.builders import scenario_of

ONE = "p1 1 m1 - 5"
TWO = "p1 1 m1 - 5; p2 1 m2 - 5"
CHAIN = "p1 1 m1 - 3; p1 2 m2 - 3"
SHARING = "p1 1 m1 l1 5; p2 1 m2 l1 5"
COPIES = {"tools": {"l1": {"copies": 2}}}
TRAVEL = {"transport": {"travel": 4}}
ONE_VEHICLE = {"transport": {"travel": 4, "part_agvs": 1}}
TOOL_TRAVEL = {"transport": {"tool_travel": 2}}
PRELOADED = {"transport": {"tool_travel": 2, "tools_preloaded": True}}

# The routing, the settings, the initial state, and the schedule as "operations | trips".
VALID = {
    "part": (ONE, {"parts": {"p1": {"release": 1}}}, "p1 3", "p1 1 m1 - 3 8"),
    "part's trip": (ONE, TRAVEL, "p1 3", "p1 1 m1 - 7 12 | part - p1 LU m1 3 7"),
    "part at its machine": (ONE, TRAVEL, "p1 2 m1", "p1 1 m1 - 2 7 |"),
    "part elsewhere": (
        TWO,
        TRAVEL,
        "p1 1 m2; p2 0 m2",
        "p1 1 m1 - 5 10; p2 1 m2 - 0 5 | part - p1 m2 m1 1 5",
    ),
    "part elsewhere, unlisted": (TWO, TRAVEL, "p1 1 m2; p2 0 m2", "p1 1 m1 - 5 10; p2 1 m2 - 0 5"),
    "return": (
        ONE,
        {"transport": {"travel": 4, "return_parts": True}},
        "p1 0 m1",
        "p1 1 m1 - 0 5 | part - p1 m1 LU 5 9",
    ),
    "machine": (CHAIN, {}, "m2 4", "p1 1 m1 - 0 3; p1 2 m2 - 4 7"),
    "machine and setup": (ONE, {"setup": {"part_load": 2}}, "m1 4", "p1 1 m1 - 6 11"),
    "copy": (SHARING, COPIES, "l1#2 3", "p1 1 m1 l1 0 5 copy=1; p2 1 m2 l1 3 8 copy=2"),
    "unnamed copy": (SHARING, COPIES, "l1#2 3", "p1 1 m1 l1 0 5; p2 1 m2 l1 3 8"),
    "both copies in use": (
        SHARING + "; p3 1 m3 l1 5",
        COPIES,
        "l1#2 3",
        "p1 1 m1 l1 0 5; p2 1 m2 l1 3 8; p3 1 m3 l1 5 10",
    ),
    "copy's trip": (
        SHARING,
        TOOL_TRAVEL,
        "l1 1 m2",
        "p1 1 m1 l1 3 8; p2 1 m2 l1 10 15 | tool - l1 m2 m1 1 3; tool - l1 m1 m2 8 10",
    ),
    "copy that is not preloaded": (
        SHARING,
        PRELOADED | COPIES,
        "l1#1 0 LU",
        "p1 1 m1 l1 2 7 copy=1; p2 1 m2 l1 0 5 copy=2 | tool - l1 LU m1 0 2 copy=1",
    ),
    "unnamed copy at its machine": (
        SHARING,
        TOOL_TRAVEL | COPIES,
        "l1#2 0 m2",
        "p1 1 m1 l1 2 7; p2 1 m2 l1 0 5",
    ),
    "vehicle": (
        ONE,
        ONE_VEHICLE,
        "part-agv#1 2 m1",
        "p1 1 m1 - 10 15 | part 1 - m1 LU 2 6; part 1 p1 LU m1 6 10",
    ),
    "waiting vehicle": (
        ONE,
        ONE_VEHICLE,
        "part-agv#1 2; p1 3",
        "p1 1 m1 - 7 12 | part 1 p1 LU m1 3 7 waiting_since=2",
    ),
    "vehicle, unlisted": (ONE, ONE_VEHICLE, "part-agv#1 2", "p1 1 m1 - 6 11"),
    "second vehicle, unlisted": (
        TWO,
        {"transport": {"travel": 4, "part_agvs": 2}},
        "part-agv#2 2",
        "p1 1 m1 - 4 9; p2 1 m2 - 6 11",
    ),
    "pallet": (
        TWO,
        {"pallets": 1},
        "pallet#1 2",
        "p1 1 m1 - 2 7 pallet=1; p2 1 m2 - 7 12 pallet=1",
    ),
    "unnamed pallet": (TWO, {"pallets": 1}, "pallet#1 2", "p1 1 m1 - 2 7; p2 1 m2 - 7 12"),
    "pallet from the first setup": (
        CHAIN + "; p2 1 m3 - 2",
        {"pallets": 1, **TRAVEL},
        "p1 0 m1; p2 0 m3",
        "p2 1 m3 - 0 2; p1 1 m1 - 2 5; p1 2 m2 - 9 12 | part - p1 m1 m2 5 9",
    ),
    "pallet from the first setup, unlisted": (
        TWO,
        {"pallets": 1, **TRAVEL},
        "p1 0 m1; p2 0 m2",
        "p1 1 m1 - 0 5; p2 1 m2 - 5 10",
    ),
}

# The valid case, the text to replace in it and its replacement, the rule, and part of the message.
BROKEN = [
    ("part", "3 8", "2 7", "availability", "(m1, 2-7) starts before its part is available at 3"),
    ("part's trip", "3 7", "2 6", "availability", "starts before part p1 is available at 3"),
    ("part at its machine", "2 7", "1 6", "availability", "is available at 2"),
    ("part at its machine", "7 |", "7 | part - p1 LU m1 0 4", "trip", "unnecessary for part p1"),
    ("part elsewhere", "m2 m1", "LU m1", "trip", "needs a trip from m2 to m1"),
    ("part elsewhere, unlisted", "5 10", "4 9", "trip", "ready at 1 and needs 4 to travel from m2"),
    ("return", "m1 LU", "m1 crib", "return", "needs a trip from m1 to LU"),
    ("machine", "4 7", "3 6", "availability", "starts before machine m2 is available at 4"),
    ("machine and setup", "6 11", "5 10", "setup", "starts before machine m1 is available at 4"),
    ("copy", "3 8", "2 7", "availability", "starts before tool l1#2 is available at 3"),
    ("unnamed copy", "3 8", "2 7", "availability", "until 3 the cell has 1 of its 2 copies"),
    ("both copies in use", "5 10", "3 8", "copies", "tool l1 has 2 copies, but is on m1"),
    ("copy's trip", "1 3;", "0 2;", "availability", "starts before tool l1 is available at 1"),
    ("copy's trip", "m2 m1", "crib m1", "trip", "needs a trip from m2 to m1"),
    ("copy that is not preloaded", "tool - l1 LU m1 0 2 copy=1", "", "trip", "from LU to m1"),
    ("unnamed copy at its machine", "2 7", "1 6", "trip", "no copy of tool l1 can arrive in time"),
    ("vehicle", "2 6", "1 5", "availability", "1-5) starts before part AGV 1 is available at 2"),
    ("vehicle", "part 1 - m1 LU 2 6;", "", "empty-leg", "is at m1, and makes no empty trip"),
    ("waiting vehicle", "since=2", "since=1", "vehicle", "cannot have been waiting since 1"),
    ("vehicle, unlisted", "6 11", "5 10", "availability", "part p1 has no vehicle until 2"),
    ("second vehicle, unlisted", "6 11", "5 10", "availability", "has 1 of its 2 vehicles"),
    ("pallet", "2 7", "1 6", "availability", "p1 (1-6) starts before pallet 1 is available at 2"),
    ("unnamed pallet", "2 7", "1 6", "availability", "p1 (1-6) needs a pallet, but none is free"),
    ("pallet from the first setup", "- 2 5", "- 1 4", "pallets", "p2 (0-2) and p1 (1-12)"),
    ("pallet from the first setup, unlisted", "5 10", "4 9", "pallets", "p1 (0-5) and p2 (4-9)"),
]


def read(case, old="", new=""):
    routing, settings, state, text = VALID[case]
    assert old in text
    scenario = starting_from(scenario_of(routing, **settings), state)
    return scenario, schedule_of(*text.replace(old, new).split("|"))


@pytest.mark.parametrize("case", VALID)
def test_a_schedule_that_keeps_to_the_initial_state_is_valid(case):
    assert verify(*read(case)) == []


@pytest.mark.parametrize(("case", "old", "new", "rule", "words"), BROKEN)
def test_a_schedule_that_ignores_the_initial_state_gets_one_violation(case, old, new, rule, words):
    found = verify(*read(case, old, new))
    assert [violation.rule for violation in found] == [rule]
    assert words in found[0].message


@pytest.mark.parametrize("state", ["m1 2", "p1 2"])
def test_start_times_are_converted_to_a_finer_schedules_ticks(state):
    scenario = starting_from(scenario_of(ONE), state)
    assert verify(scenario, schedule_of("p1 1 m1 - 4 14", resolution=2)) == []
    (found,) = verify(scenario, schedule_of("p1 1 m1 - 3 13", resolution=2))
    assert found.message.endswith("is available at 2")
