"""On small tables, the verdict on operators agrees with trying every operator at every time."""

import random
from collections import Counter

from fmssim.analysis import unchecked, verify
from fmssim.model.schedule import OperationRecord, Schedule
from tests.builders import scenario_of

HORIZON = 60


def random_cell(rng):
    """Every operation is a part of its own, so each but a machine's first needs a changeover."""
    hours = [
        rng.choice([{}, {"start": rng.randint(0, 2), "duration": rng.randint(5, 9), "every": 10}])
        for _ in range(rng.randint(1, 2))
    ]
    machines = {
        name: {"operator": rng.choice(["setup"] * 3 + ["always"])} for name in ("m1", "m2", "m3")
    }
    window = {"start": rng.randint(2, 12), "duration": 1, "pauses": rng.random() < 0.5}
    return {
        "setup": {"changeover": rng.randint(1, 4), "part_load": rng.choice([0, 0, 1, 2])},
        "operators": [{"count": 1, **own} for own in hours],
        "machines": machines,
        "maintenance": [{"machine": "m1", **window}],
    }


def working_instants(cell, machine, operator):
    (window,) = cell["maintenance"]
    hours = cell["operators"][operator] if operator is not None else {}
    start, duration = hours.get("start", 0), hours.get("duration", 10)
    return [
        time
        for time in range(start, HORIZON)
        if (time - start) % 10 < duration
        and not (machine == "m1" and window["pauses"] and time == window["start"])
    ]


def random_rows(rng, cell):
    """Rows of machine, time, start and end. The end is right for some operator."""
    rows = []
    for machine, own in cell["machines"].items():
        free, stays = -cell["setup"]["changeover"], own["operator"] == "always"
        for _ in range(2):
            free += sum(cell["setup"].values()) + rng.randint(0, 6)
            operator = rng.randrange(len(cell["operators"])) if stays else None
            instants = [time for time in working_instants(cell, machine, operator) if time >= free]
            time = rng.randint(1, 2)
            rows.append((machine, time, instants[0], free := instants[time - 1] + 1))
    return rows


def ways(cell, row, free):
    """Each way to do the operation, as the operators' instants that it takes."""
    machine, time, start, end = row
    (window,), load = cell["maintenance"], cell["setup"]["part_load"]
    stays = cell["machines"][machine]["operator"] == "always"
    down = window["start"] if machine == "m1" and not window["pauses"] else None
    operators = range(len(cell["operators"]))
    for operator in operators:
        instants = working_instants(cell, machine, operator)
        setup = [one for one in instants if (free or 0) <= one < start][::-1][:load][::-1]
        work = [one for one in instants if start <= one < end]
        first = setup[0] if setup else start
        last_open = [one for one in working_instants(cell, machine, None) if one < start][-1:]
        if len(setup) < load or down in range(first, end):
            continue
        if stays and (len(work) != time or (work[0], work[-1]) != (start, end - 1)):
            continue
        if not stays and load and setup[-1:] != last_open:
            continue
        held = range(first, end if stays else setup[-1] + 1 if setup else first)
        taken = {(operator, one) for one in held}
        if free is None:
            yield taken
        for other in operators if free is not None else ():
            gap = [one for one in working_instants(cell, machine, other) if free <= one < first]
            for begin, last in zip(gap, gap[cell["setup"]["changeover"] - 1 :], strict=False):
                if down not in range(begin, last + 1):
                    yield taken | {(other, one) for one in range(begin, last + 1)}


def can_be_done(options, taken=frozenset()):
    return not options or any(
        can_be_done(options[1:], taken | way) for way in options[0] if taken.isdisjoint(way)
    )


def test_no_table_is_wrongly_rejected_and_none_wrongly_accepted_without_a_word(cases=80):
    rng, outcomes = random.Random(1), Counter()
    for _ in range(cases):
        rows = random_rows(rng, cell := random_cell(rng))
        scenario = scenario_of(
            [(f"p{i}", "1", row[0], "", row[1]) for i, row in enumerate(rows)], **cell
        )
        records = [
            OperationRecord(f"p{i}", "1", row[0], None, None, None, *row[2:])
            for i, row in enumerate(rows)
        ]
        schedule = Schedule(1, tuple(records))
        options = [
            {*map(frozenset, ways(cell, row, rows[i - 1][3] if i % 2 else None))}
            for i, row in enumerate(rows)
        ]
        possible = can_be_done(sorted(options, key=len))
        if verify(scenario, schedule):
            outcome = "rejected"
        else:
            left_open = any(
                "No assignment of the work" in one for one in unchecked(scenario, schedule)
            )
            outcome = "open" if left_open else "accepted"
        assert outcome != ("rejected" if possible else "accepted"), (cell, rows)
        outcomes[outcome] += 1
    assert min(outcomes["accepted"], outcomes["rejected"]) > 5 * outcomes["open"]
