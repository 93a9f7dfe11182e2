"""On small tables, the verdict on places is that of trying every move at every instant."""

import random

import pytest

from fmssim.analysis import unchecked, verify
from fmssim.analysis.timeline.full_timeline import FullTimeline
from fmssim.model.schedule import OperationRecord, Schedule
from tests.builders import scenario_of

MACHINES = ("m1", "m2", "m3")


def random_table(rng, parts, travel):
    """Each part's operations as (machine, start, end). Only the places can be at fault."""
    table, free = [[] for _ in range(parts)], dict.fromkeys(MACHINES, 0)
    for part in rng.sample([*range(parts)] * 3, 3 * parts - rng.randint(0, 2)):
        machine = rng.choice(MACHINES)
        station, _, ready = table[part][-1] if table[part] else ("LU", 0, 0)
        start = max(free[machine], ready + travel * (station != machine)) + rng.choice([0, 0, 1])
        free[machine] = start + rng.choice([0, 1, 1, 2])
        table[part].append((machine, start, free[machine]))
    return table


def moves_of(operations, state, now, travel, store):
    """A part's state is its station, when it may leave, and the operations that it has come for."""
    station, ready, done = state
    if ready > now or station == "out":
        return
    if done == len(operations):
        yield "out", 0, done
        return
    machine, start, end = operations[done]
    if now + travel * (station != machine) <= start:
        yield machine, end, done + 1
    if store and station != "LU":
        yield "LU", now + travel, done


def can_move(table, places, travel, store):
    states = {(("LU", 0, 0),) * len(table)}
    for now in range(max(own[-1][2] for own in table) + 1):
        queue = list(states)
        for state in queue:
            for part, own in enumerate(table):
                for moved in moves_of(own, state[part], now, travel, store):
                    after = (*state[:part], moved, *state[part + 1 :])
                    there = sum(one[0] == moved[0] for one in after)
                    if after not in states and there <= places.get(moved[0], len(table)) + 1:
                        states.add(after)
                        queue.append(after)
        states = {
            state
            for state in states
            if all(
                done == len(own) or own[done][1] > now
                for own, (_, _, done) in zip(table, state, strict=True)
            )
        }
    return bool(states)


def read(table, places, travel, store):
    rows = [(f"p{p}", str(i), *one) for p, own in enumerate(table) for i, one in enumerate(own)]
    scenario = scenario_of(
        [(*row[:3], "", row[4] - row[3]) for row in rows],
        buffers={"store": store},
        machines={
            name: {"places": n} for name, n in places.items() if any(name in r for r in rows)
        },
        transport={"travel": travel},
    )
    records = (OperationRecord(*row[:3], None, None, None, *row[3:]) for row in rows)
    return scenario, Schedule(1, tuple(records))


@pytest.mark.parametrize(
    ("choice", "travel", "store"),
    [([0], 0, False), ([0, 1, 1], 0, False), ([0, 1, 9], 1, False), ([0, 0, 1], 1, True)],
)
def test_a_table_is_rejected_exactly_if_no_moves_fit(choice, travel, store, cases=25):
    rng, verdicts = random.Random(1), set()
    for _ in range(cases):
        table = random_table(rng, rng.randint(2, 4), travel)
        places = {machine: rng.choice(choice) for machine in MACHINES}
        scenario, schedule = read(table, places, travel, store)
        found = verify(scenario, schedule)
        assert {one.rule for one in found} <= {"places"}
        assert (not found) == can_move(table, places, travel, store), (table, places)
        verdicts.add(not found)
        if not found and scenario.shop.places:
            assert not any("places" in sentence for sentence in unchecked(scenario, schedule))
            timeline = FullTimeline(scenario, schedule)
            trips = [trip.record for part in range(len(table)) for trip in timeline.trips_of(part)]
            assert verify(scenario, Schedule(1, schedule.operation_records, tuple(trips))) == []
    assert verdicts == {True, False}
