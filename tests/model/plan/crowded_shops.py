"""Job shops with few places, and a search of all ways to carry out a plan in one."""

from collections import Counter
from functools import cache

from tests.builders import plan_of, scenario_of
from tests.random_cases import open_plan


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


def tight_plan(rng, scenario):
    """An open plan from a run with no tools that fills the machines, often ahead of turn."""
    shop, room = scenario.shop, scenario.settings.buffers.places + 1
    routes = [[] for _ in shop.parts]
    for (part, label), i in shop.operation_index.items():
        routes[shop.part_of[i]].append((part, label, shop.machines[shop.option_machine[i]]))
    waiting, stations, rows = list(range(len(routes))), {}, []
    while stations or waiting:
        part = rng.choice([*stations, *waiting[-1:] * 3])
        moved = stations | {part: routes[part][0][2]}
        if moved != stations:
            if [*moved.values()].count(moved[part]) <= room and _can_be_emptied(
                moved, routes, room
            ):
                stations, waiting = moved, waiting if part in stations else waiting[:-1]
        elif rng.random() < 0.3:
            rows.append((*routes[part].pop(0), None, len(rows)))
            if not routes[part]:
                del stations[part]
    return plan_of(rows)


def _can_be_emptied(stations, routes, room):
    """Whether the parts can be finished one after the other."""
    left = dict(stations)
    while left:
        load = Counter(left.values())
        free = [p for p in left if all(load[m] - (m == left[p]) < room for *_, m in routes[p])]
        if not free:
            return False
        left = {part: station for part, station in left.items() if part not in free}
    return True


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
