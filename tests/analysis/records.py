"""Records of what happened, written out by hand or cut from random runs."""

import random
from dataclasses import replace
from functools import cache

from fmssim.analysis import history
from fmssim.model.record import Record
from fmssim.model.scenario.features import SIMULATION_ONLY, Feature
from fmssim.simulation import simulate
from tests import random_cases
from tests.analysis.schedules import schedule_of

RUNS = 24


def past_of(scenario, rows, at):
    """The history of a table, whose rows are as for `schedule_of`. An end of -1 is open."""
    schedule = schedule_of(rows)
    numbers = tuple(range(2, len(schedule.operation_records) + 2))
    return history(scenario, Record(schedule, "record.csv", numbers), at)


def replanned(now, *tables, unused=(), **named):
    """A schedule as for `schedule_of`, with a present."""
    return replace(schedule_of(*tables, **named), now=now, unused_changeovers=tuple(unused))


def column(records, *fields):
    return [tuple(getattr(record, field) for field in fields) for record in records]


@cache
def random_run(seed):
    """A scenario, its simulated run, and an instant at which something begins or ends."""
    rng = random.Random(seed)
    if seed % 2:
        scenario = random_cases.random_tooled_scenario(rng, random_cases.AROUND_TOOLS)
    else:
        features = random_cases.AROUND_THE_FLOOR | SIMULATION_ONLY | {Feature.TOOL_TRANSPORT}
        scenario = random_cases.random_floor_scenario(rng, features)
    plan = rng.choice([random_cases.open_plan, random_cases.full_plan])(rng, scenario.shop)
    schedule = simulate(scenario, plan)
    work = *schedule.operation_records, *schedule.trip_records
    return (
        scenario,
        schedule,
        rng.choice([time for one in work for time in (one.start + 1, one.end)]),
    )
