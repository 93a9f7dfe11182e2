"""Valid and invalid schedules of any size under each constraint, to measure the verifier.

Their plans take no search, so that nothing has to be compiled.
"""

import datetime
import random
import sys
from collections import Counter
from dataclasses import replace

import fmssim
from fmssim import analysis
from fmssim.model.plan import Assignment, Plan
from fmssim.model.schedule import OperationRecord, Schedule
from tests.builders import scenario_of

STEPS = 5  # the operations of each part
FAMILIES = ["A", "B", "C", "D"]
NIGHT = {"start": 160, "duration": 80, "every": 240, "pauses": True}
SERVICE = {"start": 100, "duration": 15, "every": 700}
TOOL_CHANGE = {"setup.tool_change": 2}


def transport(machines):
    return {"travel": 2, "part_agvs": machines // 2, "tool_agvs": machines // 2}


def changeovers(parts):
    families = {f"p{n}": {"family": FAMILIES[n % len(FAMILIES)]} for n in range(parts)}
    return {"setup.changeover": 3, "parts": families}


def kits(machines):
    """Each name in the tool column is a kit of three tools, which it shares with other kits."""
    count = 2 * machines
    return {f"l{n}": [f"t{(n + step) % count}" for step in (0, 1, 3)] for n in range(count)}


# For each constraint, the settings that switch it on, from the numbers of parts and machines.
CONSTRAINTS = {
    "none": lambda p, m: {},
    "transport": lambda p, m: transport(m) | {"transport.return_parts": True},
    "setups": lambda p, m: TOOL_CHANGE | {"setup.part_load": 1, "tooling.copies": 2},
    "shifts": lambda p, m: {"maintenance": [NIGHT, SERVICE]},
    "calendar": lambda p, m: {
        "time_unit": "min",
        "start": datetime.datetime(2027, 3, 1, 6),
        "calendar": {"open": ["Mon-Fri 06:00-14:00"]},
    },
    "breakdowns": lambda p, m: {"breakdowns": {"mtbf": 200, "mttr": 10}},
    "kits": lambda p, m: transport(m) | TOOL_CHANGE | {"tooling.kits": kits(m)},
    "magazines": lambda p, m: (
        TOOL_CHANGE | {"tooling": {"slots": 5, "preloaded": True, "copies": "unlimited"}}
    ),
    "tool life": lambda p, m: (
        TOOL_CHANGE | {"tools": {f"l{n}": {"life": 50, "renew": 3} for n in range(2 * m)}}
    ),
    "changeovers": lambda p, m: changeovers(p),
    "operators": lambda p, m: (
        changeovers(p)
        | TOOL_CHANGE
        | {"operators": [{"count": m // 2, "duration": 400, "every": 480}]}
    ),
    "pallets": lambda p, m: transport(m) | {"pallets": m},
    "fixtures": lambda p, m: {
        "fixtures": dict.fromkeys(FAMILIES, m // 2),
        "parts": {f"p{n}": {"fixture": FAMILIES[n % len(FAMILIES)]} for n in range(p)},
    },
    "places": lambda p, m: transport(m) | {"buffers": {"places": 1, "store": False}},
    "store": lambda p, m: transport(m) | {"buffers": {"places": 0, "store": True}},
    "re-planned": lambda p, m: transport(m) | TOOL_CHANGE | {"tooling.slots": 3},
}


def large_run(constraint, operations, machines):
    """A scenario with twice as many tools as machines, and its simulated schedule.

    Several constraints can be joined with "+".
    """
    names = constraint.split("+")
    rng, parts = random.Random(1), operations // STEPS
    tools = [f"l{n % (2 * machines)}" for n in rng.sample(range(operations), operations)]
    rows = [
        (f"p{part}", str(step), f"m{machine}", tools.pop(), rng.randint(5, 20))
        for part in range(parts)
        for step, machine in enumerate(rng.sample(range(machines), STEPS))
    ]
    scenario = scenario_of(rows)
    for name in names:
        scenario = scenario.changed(CONSTRAINTS[name](parts, machines))
    together = 1 if "places" in names else machines  # parts; more could deadlock
    plan = Plan(
        tuple(
            Assignment(*row[:4], i // STEPS // together * STEPS + i % STEPS)
            for i, row in enumerate(rows)
        )
    )
    schedule = fmssim.simulate(scenario, plan)
    return scenario, replace(schedule, now=schedule.end // 2 if "re-planned" in names else None)


def plain_table(schedule):
    """Only each operation's part, label, machine, tool, start and end."""
    rows = (OperationRecord(*r[:4], None, None, r.start, r.end) for r in schedule.operation_records)
    return Schedule(schedule.resolution, tuple(rows), now=schedule.now)


def crowded(schedule):
    """Every operation starts in a tenth of the time, so that most of them overlap others."""

    def earlier(record):
        shift = record.start - record.start // 10
        setup = record.setup_start and max(0, record.setup_start - shift)
        return record._replace(
            setup_start=setup, start=record.start - shift, end=record.end - shift
        )

    return replace(schedule, operation_records=tuple(map(earlier, schedule.operation_records)))


# For some constraints, settings that a valid schedule violates throughout.
TIGHTER = {
    "transport": lambda m: {"part_agvs": 1, "tool_agvs": 1},
    "setups": lambda m: {"setup.tool_change": 9},
    "kits": lambda m: {"travel": 9},
    "magazines": lambda m: {"tooling.slots": 1},
    "tool life": lambda m: {f"tools.l{n}.life": 20 for n in range(2 * m)},
    "changeovers": lambda m: {"setup.changeover": 9},
    "operators": lambda m: {"operators.0.count": m // 10 + 1},
    "pallets": lambda m: {"pallets": m // 2},
    "fixtures": lambda m: {"fixtures": dict.fromkeys(FAMILIES, m // 10 + 1)},
    "places": lambda m: {"buffers.places": 0},
    "store": lambda m: {"buffers.store": False},
}


def cases(constraint, operations, machines):
    """A scenario and a schedule for each form. The first two are valid."""
    scenario, schedule = large_run(constraint, operations, machines)
    table = plain_table(schedule)
    found = {"full": (scenario, schedule), "plain": (scenario, table)}
    found["overlaps"] = scenario, crowded(schedule)
    if constraint in TIGHTER:
        found["too tight"] = scenario.changed(TIGHTER[constraint](machines)), table
    return found


def verifier_steps(scenario, schedule):
    """How often each line of Python runs in one verification, and the violations found."""
    assert scenario.shop  # is built on first use, and is not the verifier's work
    steps, earlier = [], sys.gettrace()

    def count(frame, *_):
        steps.append((frame.f_code.co_filename, frame.f_lineno))
        return count

    sys.settrace(count)
    try:
        violations = analysis.verify(scenario, schedule)
    finally:
        sys.settrace(earlier)
    return Counter(steps), violations
