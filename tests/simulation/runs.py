"""Short ways to run a small cell and to read what happened."""

from dataclasses import replace

from fmssim.analysis import verify
from fmssim.simulation import simulate
from tests.builders import listed_plan, plan_of, scenario_of


def run(rows, plan=None, *, columns=None, rule=None, initial=None, **settings):
    """A verified schedule; without a `plan`, operations go in the routing's order."""
    scenario = scenario_of(rows, **settings)
    if initial:
        scenario = replace(scenario, initial_state=initial)
    plan = plan_of(plan, **columns or {}) if plan else listed_plan(scenario)
    schedule = simulate(scenario, plan, vehicle_rule=rule)
    assert verify(scenario, schedule) == []
    return schedule


def times(schedule):
    """Setup start, start and end, by names such as "p1.2"."""
    return {
        f"{row['part']}.{row['operation']}": (row["setup_start"], row["start"], row["end"])
        for row in schedule.rows(schedule.operation_records)
    }


def changeovers(schedule):
    """Start and end of each changeover that takes time, by the name of its operation."""
    return {
        f"{row['part']}.{row['operation']}": (row["changeover_start"], row["changeover_end"])
        for row in schedule.rows(schedule.operation_records)
        if row.get("changeover_start") is not None
    }


def starts(schedule):
    return {name: start for name, (_, start, _) in times(schedule).items()}


def trips(schedule, fleet="part"):
    """Vehicle, item, from, to, start and end of each trip, by vehicle and then by time."""
    rows = [row for row in schedule.rows(schedule.trip_records) if row["fleet"] == fleet]
    rows.sort(key=lambda row: row["vehicle"] or 0)
    return [
        tuple(row[key] for key in ("vehicle", "item", "from", "to", "start", "end")) for row in rows
    ]


def tool_events(schedule):
    rows = schedule.rows(schedule.tool_records)
    keys = ("time", "machine", "action", "tool", "operation")
    return [tuple(row[key] for key in keys) for row in rows]


def stops(schedule):
    rows = schedule.rows(schedule.downtime_records)
    return [(row["kind"], row["start"], row["end"]) for row in rows]


def line(**positions):
    """A travel table for stations that lie along one aisle."""
    offsets = positions.values()
    return {"stations": list(positions), "times": [[abs(a - b) for b in offsets] for a in offsets]}
