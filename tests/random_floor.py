"""Random changeovers, operators, fixtures and places for `random_cases.py`, and plans for them."""

from collections import defaultdict
from dataclasses import replace
from itertools import count

import numpy as np

from fmssim.model.scenario.routing import NO_FAMILY

FAMILIES = ("A", "B")
CHANGEOVER_TIMES = (0, 1, 1, 2, 3, 5, 0.5)
# Duration and period. No period divides that of the breaks, so some time is always left for work.
HOURS = ((6, 8), (4, 7), (10, 13), (4.5, 11), (4, 4))


def changeovers(rng, scenario):
    parts, families = scenario.routing.parts, [*FAMILIES, *scenario.routing.parts]

    def times():
        return rng.choices(CHANGEOVER_TIMES, k=len(families))

    def changeover():
        table = {"families": families, "times": [times() for _ in families]}
        return rng.choice([rng.choice(CHANGEOVER_TIMES), table, table | {"first": times()}])

    values = {f"parts.{part}.family": rng.choice([None, *FAMILIES]) for part in parts}
    if rng.random() < 0.3:
        values[f"machines.{rng.choice(scenario.shop.machines)}.changeover"] = changeover()
    scale = rng.choice([1, 1, 1, 0.5, 2])
    return values | {"setup.changeover": changeover(), "setup.changeover_scale": scale}


def with_routing_columns(rng, scenario):
    """The routing may get a `setup` column, and a `family` column."""
    routing, size = scenario.routing, len(scenario.routing.option_time)
    if rng.random() < 0.4:
        setups = np.array(rng.choices([0, *CHANGEOVER_TIMES], k=size), dtype=float)
        routing = replace(routing, option_setup=setups)
    if rng.random() < 0.3:
        family = np.array(rng.choices([NO_FAMILY, 0, 1], k=size))
        routing = replace(routing, families=FAMILIES, option_family=family)
    return replace(scenario, routing=routing)


def operators(rng, scenario):
    needs = [None, None, "setup", "always", "always", "never"]
    machines = {f"machines.{name}.operator": rng.choice(needs) for name in scenario.shop.machines}
    return machines | {"operators": [{"count": rng.choice([1, 1, 2, 3])}]}


def operator_hours(rng, scenario):
    def group():
        duration, every = rng.choice([*HOURS, (None, None)])
        start = rng.choice([0, 0, 2, 5.5])
        return {
            "count": rng.choice([1, 1, 2]),
            "start": start,
            "duration": duration,
            "every": every,
        }

    groups = [group() for _ in range(rng.randint(1, 2))]
    return operators(rng, scenario) | {"operators": groups}


def with_single_shift(rng, scenario):
    """One more operator, who leaves for good. Work that is late may then never be finished."""
    shift = {"start": rng.choice([0, 3]), "duration": rng.choice([2, 6, 15])}
    return scenario.changed({f"operators.{len(scenario.settings.operators)}": shift})


def leaving_time_for_all_work(scenario, values):
    """Further keys, so that with `values` no work waits for ever for an operator."""
    given = scenario.settings.model_dump()
    groups = values.get("operators", given["operators"])
    if not any(group.get("duration") for group in groups):
        return {}
    longest = 300 * max((len(kit.tools) for kit in scenario.shop.kits), default=1)
    return {
        "operators": [_coming_back(group) for group in groups],
        "maintenance": [
            window | {"every": longest} if window["every"] and not window["pauses"] else window
            for window in values.get("maintenance", given["maintenance"])
        ],
    }


def _coming_back(group):
    leaves = group.get("duration") and not group.get("every")
    return group | {"every": group["duration"] + 2} if leaves else group


def fixtures(rng, scenario):
    kinds = {
        f"parts.{p}.fixture": rng.choice([None, "F", "F", "G"]) for p in scenario.routing.parts
    }
    return kinds | {"fixtures": {"F": rng.choice([1, 1, 2]), "G": rng.choice([1, 2, "unlimited"])}}


def places(rng, scenario, store):
    own = {f"machines.{rng.choice(scenario.shop.machines)}.places": rng.choice([0, 1, "unlimited"])}
    general = {"buffers.places": rng.choice([0, 0, 0, 1, 1, 2])}
    return rng.choice([general, general, general | own]) | {"buffers.store": store}


def operator_columns(rng, shop, row):
    """Operators who never leave, also for work that turns out to need none."""
    staying = [n + 1 for n, hours in enumerate(shop.operators.hours) if hours.leaves is None]
    columns = {"operator": rng.choice(staying)}
    if shop.changeovers:
        columns["changeover_operator"] = rng.choice(staying)
        columns["changeover_priority"] = rng.choice([None, row.priority - rng.randint(0, 6) - 0.5])
    return columns


def random_walk(rng, shop, machines, with_early_trips):
    """The columns of each operation in a plan that keeps to pallets, fixtures and places.

    `machines` is by operation. Only `with_early_trips` may other steps come between a part's trip
    and its operation, and parts go to the store.
    """
    deadlocks = 0
    while True:
        walk, part = _Walk(rng, shop, machines), None
        while possible := [p for p in range(len(shop.parts)) if walk.can_go_on(p)]:
            # After a deadlock, parts are more often taken through one by one.
            if part not in possible or rng.random() > deadlocks / 10:
                part = rng.choice(possible)
            walk.go_on(part, with_early_trips)
        if all(walk.complete):
            return walk.columns
        deadlocks += 1


class _Walk:
    """Takes parts through the shop step by step, and numbers the steps."""

    def __init__(self, rng, shop, machines):
        self.rng, self.shop, self.machines = rng, shop, machines
        self.columns, self.number = [{} for _ in machines], count()
        self.next, self.end = shop.part_start[:-1].tolist(), shop.part_start[1:].tolist()
        self.station = [start.station for start in shop.part_starts]
        self.complete = [False] * len(shop.parts)
        self.room = shop.places.resource if shop.places else {}
        self.free = [list(range(1, (resource.units or 0) + 1)) for resource in shop.resources]
        self.held = defaultdict(dict)  # each part's unit of each resource

    def can_go_on(self, part):
        if self.next[part] == self.end[part]:
            return not self.complete[part]
        return all(self.free[need] for need in self._lacking(part)) or self._may_store(part)

    def go_on(self, part, with_early_trips):
        i, held, shop = self.next[part], self.held[part], self.shop
        if i == self.end[part]:
            self.columns[i - 1]["return_trip"] = next(self.number)
            return self._complete(part)
        lacking = self._lacking(part)
        is_blocked = not all(self.free[need] for need in lacking)
        if is_blocked or (with_early_trips and self._may_store(part) and self.rng.random() < 0.15):
            self.columns[i - 1] |= {"store": 1, "return_trip": next(self.number)}
            return self._move(part, shop.part_fleet.home)
        for need in lacking:
            held[need] = self.free[need].pop(self.rng.randrange(len(self.free[need])))
        if self.station[part] != self.machines[i]:
            self._move(part, self.machines[i])
            place = held.get(self.room.get(self.machines[i]))
            self.columns[i] |= {"part_trip": next(self.number), "place": place}
            if with_early_trips and self.rng.random() < 0.5:
                return None
        self.columns[i]["priority"] = next(self.number)
        self.columns[i] |= {shop.resources[n].kind.value: held[n] for n in shop.part_needs.of(part)}
        self.next[part] += 1
        if i + 1 == self.end[part] and (shop.part_fleet.instant or not shop.return_parts):
            self._complete(part)
        return None

    def _lacking(self, part):
        place = self.room.get(self.machines[self.next[part]])
        needs = [*self.shop.part_needs.of(part), *([] if place is None else [place])]
        return [need for need in needs if need not in self.held[part]]

    def _may_store(self, part):
        i, shop = self.next[part], self.shop
        has_just_finished = i > shop.part_start[part] and "part_trip" not in self.columns[i]
        is_at_machine = self.station[part] != shop.part_fleet.home
        return bool(shop.places and shop.places.store and has_just_finished and is_at_machine)

    def _move(self, part, station):
        if (place := self.room.get(self.station[part])) is not None:
            self.free[place].append(self.held[part].pop(place))
        self.station[part] = station

    def _complete(self, part):
        self.complete[part] = True
        for need, unit in self.held.pop(part, {}).items():
            self.free[need].append(unit)
