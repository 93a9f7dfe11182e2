"""Job shops with few places, and a search of all ways to carry out a plan in one."""

from functools import cache

from fmssim.model.plan import Plan
from tests.builders import scenario_of
from tests.random_cases import full_plan, open_plan


def crowded_shop(rng, parts, machines, operations, places, store=False, tools=()):
    """Each operation has one option, and a part may stay at a machine or come back to it."""
    rows = [
        (f"p{part}", str(step), f"m{rng.randrange(machines)}", rng.choice([None, *tools]), 1)
        for part in range(parts)
        for step in range(operations)
    ]
    transport = {"travel": 1, "tool_travel": 0} if store else {}
    return scenario_of(rows, buffers={"places": places, "store": store}, transport=transport)


def plan_for_unlimited_places(rng, scenario):
    return open_plan(rng, scenario.changed({"buffers": {}}).shop)


def feasible_open_plan(rng, scenario) -> Plan:
    """Its parts may have to go to a machine ahead of their turn, but it does not say so."""
    return full_plan(rng, scenario.shop).opened()


def can_be_carried_out(scenario, plan):
    """Whether some order of trips keeps the plan's order on parts, machines and tools.

    The shop has no store, the plan's priorities are all different, and each tool has one copy.
    """
    rows = sorted(plan.assignments, key=lambda row: row.priority)
    parts, room = scenario.shop.parts, scenario.settings.buffers.places + 1
    routes = [[row for row in rows if row.part == part] for part in parts]
    earlier = {
        row: [
            (parts.index(other.part), routes[parts.index(other.part)].index(other))
            for other in rows[:position]
            if other.machine == row.machine or (row.tool and other.tool == row.tool)
        ]
        for position, row in enumerate(rows)
    }

    def changed(values, index, value):
        return (*values[:index], value, *values[index + 1 :])

    @cache
    def can_finish(done, stations):
        left = [(part, own[done[part]]) for part, own in enumerate(routes) if own[done[part] :]]
        for part, row in left:  # an operation that can be done never stands in the way
            if stations[part] == row.machine and all(done[p] > n for p, n in earlier[row]):
                station = None if row == routes[part][-1] else row.machine
                return can_finish(
                    changed(done, part, done[part] + 1), changed(stations, part, station)
                )
        return not left or any(
            can_finish(done, changed(stations, part, row.machine))
            for part, row in left
            if stations[part] != row.machine and stations.count(row.machine) < room
        )

    return can_finish((0,) * len(parts), (None,) * len(parts))
