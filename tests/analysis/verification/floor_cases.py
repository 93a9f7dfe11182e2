"""Valid schedules with the rules of the floor."""

from tests.analysis.initial_states import starting_from
from tests.analysis.schedules import schedule_of
from tests.analysis.verification.cases import Valid
from tests.builders import scenario_of
from tests.floor_examples import with_setups


def changeover(start, end, operator=None):
    named = f" changeover_operator={operator}" if operator else ""
    return f"changeover_start={start} changeover_end={end}{named}"


def window(start, duration, **more):
    return {"maintenance": [{"start": start, "duration": duration, **more}]}


def buffers(places, store=False, travel=0, **transport):
    return {
        "buffers": {"places": places, "store": store},
        "transport": {"travel": travel, **transport},
    }


IN_TURN = "a 1 m1 - 3; b 1 m1 - 3"
SIDE_BY_SIDE = "a 1 m1 - 5; b 1 m2 - 5"
TWO_QUEUES = f"{IN_TURN}; c 1 m2 - 3; d 1 m2 - 3"
CROSSING = "a 1 m1 - 3; a 2 m2 - 3; b 1 m2 - 3; b 2 m1 - 3"
BLOCKING = "a 1 m1 - 1; a 2 m2 - 5; b 1 m1 - 1; b 2 m2 - 5; c 1 m1 - 9"
FOUR = {"setup": {"changeover": 4}}
TABLE = {"families": ["a", "b"], "times": [[1, 2], [5, 0]], "first": [3, 0]}
ONE = {"operators": [{"count": 1}]}
LOADING = {"setup": {"part_load": 2}}
DAYS = {"operators": [{"count": 1, "duration": 6, "every": 20}]}
SHIFTS = {"operators": [{"count": 1, "duration": 8}, {"count": 1, "start": 6, "duration": 8}]}
ALWAYS = {"machines": {"m1": {"operator": "always"}}}
FIXTURES = {"fixtures": {"F": 2}, "parts": {name: {"fixture": "F"} for name in "abc"}}
THREE = "a 1 m1 - 5; b 1 m2 - 5; c 1 m3 - 5"
BY_LU = {"stations": ["LU", "m1", "m2"], "times": [[0, 1, 1], [1, 0, 9], [1, 9, 0]]}

VALID = {
    "changeover": Valid(IN_TURN, FOUR, f"a 1 m1 - 0 3; b 1 m1 - 9 12 {changeover(4, 8)}"),
    "table": Valid(
        f"{IN_TURN}; a 2 m1 - 1; a 3 m1 - 1",
        {"setup": {"changeover": TABLE}},
        f"a 1 m1 - 3 6 {changeover(0, 3)}; b 1 m1 - 8 11 {changeover(6, 8)};"
        f"a 2 m1 - 16 17 {changeover(11, 16)}; a 3 m1 - 18 19 {changeover(17, 18)}",
    ),
    "setup column": Valid(
        "a 1 m1 - 2",
        {"parts": {"a": {"quantity": 2}}, "setups": [6]},
        f"a#1 1 m1 - 6 8 {changeover(0, 6)}; a#2 1 m1 - 20 22",
    ),
    "paused changeover": Valid(
        IN_TURN,
        FOUR | window(5, 2, pauses=True),
        f"a 1 m1 - 0 3; b 1 m1 - 12 15 {changeover(3, 9)}",
    ),
    "changeover before maintenance": Valid(
        IN_TURN, FOUR | window(7, 2), f"a 1 m1 - 0 3; b 1 m1 - 14 17 {changeover(3, 7)}"
    ),
    "unlisted changeover": Valid(
        IN_TURN, {"setup": {"changeover": 4, "part_load": 1}}, "a 1 m1 - 1 4; b 1 m1 - 9 12"
    ),
    "unlisted around maintenance": Valid(
        IN_TURN, FOUR | window(5, 2), "a 1 m1 - 0 3; b 1 m1 - 11 14"
    ),
    "unlisted overnight": Valid(IN_TURN, FOUR | DAYS, "a 1 m1 - 0 3; b 1 m1 - 21 24"),
    "tie": Valid(
        "a 1 m1 - 3; b 1 m1 - 0; c 1 m1 - 0",
        FOUR | {"parts": {"c": {"family": "b"}}},
        f"a 1 m1 - 0 3; c 1 m1 - 7 7; b 1 m1 - 7 7 {changeover(3, 7)}",
    ),
    "one operator": Valid(
        SIDE_BY_SIDE,
        LOADING | ONE,
        "a 1 m1 - 2 7 setup=0 operator=1; b 1 m2 - 4 9 setup=2 operator=1",
    ),
    "never": Valid(
        SIDE_BY_SIDE,
        LOADING | ONE | {"machines": {"m2": {"operator": "never"}}},
        "a 1 m1 - 2 7 setup=0 operator=1; b 1 m2 - 2 7 setup=0",
    ),
    "no setup": Valid(
        "a 1 m1 - 5; a 2 m1 - 5",
        LOADING | DAYS,
        "a 1 m1 - 2 7 setup=0 operator=1; a 2 m1 - 7 12 setup=7",
    ),
    "setup overnight": Valid("a 1 m1 - 5", LOADING | DAYS, "a 1 m1 - 21 26 setup=5 operator=1"),
    "changeovers in turn": Valid(
        TWO_QUEUES,
        FOUR | ONE,
        f"a 1 m1 - 0 3; c 1 m2 - 0 3; b 1 m1 - 7 10 {changeover(3, 7, 1)};"
        f"d 1 m2 - 30 33 {changeover(7, 11, 1)}",
    ),
    "changeover overnight": Valid(
        IN_TURN, FOUR | DAYS, f"a 1 m1 - 0 3; b 1 m1 - 30 33 {changeover(3, 21, 1)}"
    ),
    "held overnight": Valid(
        SIDE_BY_SIDE,
        LOADING | DAYS,
        "a 1 m1 - 21 26 setup=5 operator=1; b 1 m2 - 23 28 setup=21 operator=1",
    ),
    "held through a break": Valid(
        SIDE_BY_SIDE,
        LOADING | ONE | window(1, 3, machine="m1", pauses=True),
        "a 1 m1 - 5 10 setup=0 operator=1; b 1 m2 - 7 12 setup=5 operator=1",
    ),
    "always": Valid(
        SIDE_BY_SIDE,
        LOADING | ALWAYS | DAYS,
        "a 1 m1 - 2 21 setup=0 operator=1; b 1 m2 - 23 28 setup=21 operator=1",
    ),
    "always, from the morning": Valid(
        "a 1 m1 - 5", LOADING | ALWAYS | DAYS, "a 1 m1 - 20 25 setup=4 operator=1"
    ),
    "always, at random": Valid(
        "a 1 m1 - 5",
        ALWAYS
        | DAYS
        | window(1, 1, pauses=True)
        | {"variation": {"processing": {"cv": 0.3}}, "breakdowns": {"mtbf": 9, "mttr": 2}},
        "a 1 m1 - 0 23 setup=0 operator=1 drawn=7 | | m1 break 1 2; m1 breakdown 5 9",
    ),
    "always, before maintenance": Valid(
        "a 1 m1 - 5",
        ALWAYS | DAYS | window(10, 2) | {"variation": {"processing": {"cv": 0.3}}},
        "a 1 m1 - 1 4 operator=1 drawn=3",
    ),
    "unnamed operator": Valid(SIDE_BY_SIDE, LOADING | ONE, "a 1 m1 - 2 7; b 1 m2 - 4 9"),
    "unnamed by day": Valid("a 1 m1 - 5", LOADING | DAYS, "a 1 m1 - 6 11"),
    "unnamed, always": Valid("a 1 m1 - 5", ALWAYS | DAYS, "a 1 m1 - 3 22"),
    "unnamed shifts": Valid(SIDE_BY_SIDE, LOADING | SHIFTS, "a 1 m1 - 8 13; b 1 m2 - 9 14"),
    "no relief": Valid("a 1 m1 - 5", ALWAYS | SHIFTS, "a 1 m1 - 3 8"),
    "three changeovers": Valid(
        f"{TWO_QUEUES}; e 1 m3 - 3; f 1 m3 - 3",
        FOUR | ONE,
        "a 1 m1 - 0 3; c 1 m2 - 0 3; e 1 m3 - 0 3; b 1 m1 - 14 17; d 1 m2 - 14 17; f 1 m3 - 15 18",
    ),
    "between two setups": Valid(
        f"{IN_TURN}; c 1 m2 - 3",
        ONE | {"setup": {"changeover": 4, "part_load": 1}},
        "a 1 m1 - 1 4; b 1 m1 - 12 15; c 1 m2 - 7 10",
    ),
    "no gap long enough": Valid(
        f"{IN_TURN}; c 1 m2 - 3; d 1 m3 - 3",
        ONE | {"setup": {"changeover": 4, "part_load": 1}},
        "a 1 m1 - 1 4; c 1 m2 - 7 10; d 1 m3 - 10 13; b 1 m1 - 15 18",
    ),
    "tools kept for the night": Valid(
        "a 1 m1 l1 2; b 1 m1 l2 2; c 1 m1 l3 2; d 1 m1 l1 2; e 1 m1 l2 2",
        {
            "setup": {"tool_change": 1},
            "machines": {"m1": {"slots": 2}},
            "operators": [{"count": 1, "duration": 10, "every": 20}],
        },
        "a 1 m1 l1 1 3; b 1 m1 l2 4 6; c 1 m1 l3 7 9; d 1 m1 l1 12 14; e 1 m1 l2 21 23",
    ),
    "changeover and tools": Valid(
        "a 1 m1 l1 2; b 1 m1 l2 2; c 1 m1 l3 2; d 1 m1 l1 2; e 1 m1 l2 2",
        {"setup": {"tool_change": 1, "changeover": 4}, "machines": {"m1": {"slots": 2}}},
        "a 1 m1 l1 1 3; b 1 m1 l2 8 10; c 1 m1 l3 15 17; d 1 m1 l1 21 23; e 1 m1 l2 28 30",
    ),
    "fixtures": Valid(
        THREE, FIXTURES, "a 1 m1 - 0 5 fixture=1; b 1 m2 - 0 5 fixture=2; c 1 m3 - 5 10 fixture=1"
    ),
    "unnamed fixtures": Valid(
        THREE, FIXTURES | {"transport": {"travel": 1}}, "a 1 m1 - 1 6; b 1 m2 - 1 6; c 1 m3 - 7 12"
    ),
    "blocking": Valid(
        BLOCKING,
        buffers(0),
        "a 1 m1 - 0 1; a 2 m2 - 1 6; b 1 m1 - 1 2; b 2 m2 - 6 11; c 1 m1 - 7 16 |"
        "part - a LU m1 0 0; part - b LU m1 1 1; part - a m1 m2 1 1; part - b m1 m2 6 6;"
        "part - c LU m1 7 7",
    ),
    "swap with a place": Valid(
        f"{CROSSING}; c 1 m1 - 1",
        buffers(0) | {"machines": {"m1": {"places": 1}}},
        "a 1 m1 - 0 3; b 1 m2 - 0 3; a 2 m2 - 3 6; b 2 m1 - 3 6; c 1 m1 - 6 7 |"
        "part - a LU m1 0 0; part - b LU m2 0 0; part - c LU m1 3 3; part - a m1 m2 3 3;"
        "part - b m2 m1 3 3",
    ),
    "passing through": Valid(
        "a 1 m1 - 3; a 2 m2 - 0; a 3 m3 - 3; b 1 m2 - 3; b 2 m4 - 3",
        buffers(0),
        "a 1 m1 - 0 3; b 1 m2 - 0 3; a 2 m2 - 3 3; a 3 m3 - 3 6; b 2 m4 - 4 7 |"
        "part - a LU m1 0 0; part - b LU m2 0 0; part - a m1 m2 3 3; part - a m2 m3 3 3;"
        "part - b m2 m4 3 3",
    ),
    "store": Valid(
        CROSSING,
        buffers(0, True, 1),
        "a 1 m1 - 1 4; b 1 m2 - 1 4; b 2 m1 - 5 8; a 2 m2 - 6 9 |"
        "part - a LU m1 0 1; part - b LU m2 0 1; part - b m2 m1 4 5; part - a m1 LU 4 5;"
        "part - a LU m2 5 6",
    ),
    "unlisted blocking": Valid(
        BLOCKING,
        buffers(0),
        "a 1 m1 - 0 1; a 2 m2 - 1 6; b 1 m1 - 1 2; b 2 m2 - 6 11; c 1 m1 - 6 15",
    ),
    "unlisted crossing": Valid(
        CROSSING, buffers(0), "a 1 m1 - 0 3; a 2 m2 - 9 12; b 1 m2 - 12 15; b 2 m1 - 15 18"
    ),
    "unlisted rotation": Valid(
        "a 1 m1 - 3; a 2 m2 - 3; b 1 m2 - 3; b 2 m3 - 3; c 1 m3 - 3; c 2 m1 - 3",
        buffers(0) | {"machines": {"m3": {"places": 1}}},
        "a 1 m1 - 0 3; b 1 m2 - 0 3; c 1 m3 - 0 3; a 2 m2 - 3 6; b 2 m3 - 3 6; c 2 m1 - 3 6",
    ),
    "unlisted places": Valid(
        "a 1 m2 - 9; b 1 m1 - 1; b 2 m2 - 1; c 1 m1 - 1; c 2 m2 - 1; d 1 m1 - 1; d 2 m2 - 1;"
        "e 1 m1 - 1",
        buffers(1),
        "a 1 m2 - 0 9; b 1 m1 - 0 1; c 1 m1 - 1 2; d 1 m1 - 2 3; b 2 m2 - 9 10; c 2 m2 - 10 11;"
        "d 2 m2 - 11 12; e 1 m1 - 9 10",
    ),
    "unlisted store": Valid(
        CROSSING, buffers(0, True, 1), "a 1 m1 - 1 4; b 1 m2 - 1 4; b 2 m1 - 5 8; a 2 m2 - 6 9"
    ),
    "sooner by the store": Valid(
        "a 1 m1 - 3; a 2 m2 - 3", buffers(0, True, BY_LU), "a 1 m1 - 1 4; a 2 m2 - 6 9"
    ),
    "no vehicle needed": Valid(IN_TURN, buffers(0, part_agvs=0), "a 1 m1 - 0 3; b 1 m1 - 3 6"),
}


def read(case, old="", new="", state=None, **changes):
    routing, settings, text = VALID[case]
    assert old in text
    settings = settings | changes
    setups = settings.pop("setups", None)
    scenario = scenario_of(routing, **settings)
    scenario = with_setups(scenario, setups) if setups else scenario
    scenario = starting_from(scenario, state) if state else scenario
    return scenario, schedule_of(*text.replace(old, new).split("|"))
