"""`order_of` against a slow, plain twin, which follows docs/rules.md and docs/floor.md.

The decoder and the simulation share `order_of`, so their agreement says nothing about it. The twin
does not choose open places; test_open_places.py checks those.
"""

import random
from collections import Counter

import pytest

from fmssim.model.plan import OPTIONAL_COLUMNS, Plan
from fmssim.model.plan.order import order_of
from fmssim.model.plan.precedence import CircularPlanError
from fmssim.model.scenario.features import FLOOR_FEATURES, SIMULATION_ONLY, Feature
from fmssim.model.scenario.tooling import SLOTS_UNSET
from tests.random_cases import full_plan, random_scenario
from tests.random_tooling import with_some_copies_open

OF_PART = ("PART_TRIP", "OPERATION", "RETURN")


def take_in_turn(items, queues):
    """Again and again, the first item that is at the front of all its queues. None if circular."""
    left, taken = list(items), []
    while left:
        behind = {item for queue in queues for item in [i for i in queue if i in left][1:]}
        free = [item for item in left if item not in behind]
        if not free:
            return None
        left.remove(free[0])
        taken.append(free[0])
    return taken


def grouped(items, key):
    """One queue for each key but None."""
    keys = {key(item) for item in items} - {None}
    return [[item for item in items if key(item) == k] for k in keys]


def postpone(rows, needs, counts):
    """The operations within the limits on pallets and fixtures, and the units of each part."""
    free = {need: list(range(counts[need])) for own in needs.values() for need in own}
    units_of, order, held_back = {}, [], []
    for row in rows:
        held_back.append(row)
        while held_back:
            ready = [r for r in held_back if r.part in units_of]
            served = [r.part for r in held_back if all(free[need] for need in needs[r.part])]
            if ready:
                held_back.remove(ready[0])
                order.append(ready[0])
                if all(r in order for r in rows if r.part == ready[0].part):
                    for need, unit in units_of[ready[0].part]:
                        free[need].append(unit)
            elif served:
                units_of[served[0]] = [(need, free[need].pop(0)) for need in needs[served[0]]]
            else:
                break
    return order, units_of


def shared(items, keys):
    """One queue for each key, where an item may have several."""
    every_key = {key for item in items for key in keys(item)}
    return [[item for item in items if key in keys(item)] for key in every_key]


class Twin:
    """A step is a pair of a kind and a row of the plan."""

    def __init__(self, shop, plan):
        self.shop = shop
        self.rows = sorted(plan.assignments, key=lambda row: shop.operation_index[row[:2]])
        self.by_priority = sorted(self.rows, key=lambda row: row.priority)
        self.queues = grouped(self.rows, lambda row: row.part)
        self.queues += grouped(self.by_priority, lambda row: row.machine)
        self.ranked = take_in_turn(self.by_priority, self.queues)
        self.needs = {part: shop.part_needs.of(p) for p, part in enumerate(shop.parts)}
        self.units_of = {
            row.part: [
                (n, getattr(row, shop.resources[n].kind.value)) for n in self.needs[row.part]
            ]
            for row in self.rows
        }
        self.open_units = any(unit is None for own in self.units_of.values() for _, unit in own)
        self.has_named_places = False
        self.open_tools = {t for row in self.rows for t, n in self.named(row).items() if not n}

    def steps(self):
        """The order, or None if the plan is circular."""
        if self.ranked is None:
            return None
        parts = list(dict.fromkeys(row.part for row in self.ranked))
        if self.open_units:
            counts = [resource.units for resource in self.shop.resources]
            operations, units_of = postpone(self.ranked, self.needs, counts)
            parts = list(dict.fromkeys(row.part for row in operations))
        else:
            units_of = self.units_of
            by_part = [row for part in parts for row in self.rows if row.part == part]
            on_units = shared(by_part, lambda row: units_of[row.part])
            operations = take_in_turn(self.by_priority, self.queues + on_units)
        if operations is None:
            return None
        self.in_magazines = self.preloaded(operations)
        listed = self.listed = self.with_trips(operations)
        of_parts = [s for p in parts for s in listed if s[1].part == p and s[0] in OF_PART]
        unit_queues = shared(of_parts, lambda step: units_of[step[1].part])
        if self.open_units:
            firsts = [next(s for s in of_parts if s[1].part == p) for p in parts]
            unit_queues += shared(firsts, lambda step: self.needs[step[1].part])
        queues = self.queues_of(listed) + unit_queues
        if self.shop.places:
            in_places = self.place_queues(listed)
            self.has_named_places = bool(in_places and take_in_turn(listed, queues + in_places))
            queues += in_places if self.has_named_places else []
        steps = take_in_turn(listed, queues)
        if steps is None and self.open_units:
            unlimited = self.with_trips(self.ranked, places=False)
            return take_in_turn(unlimited, self.queues_of(unlimited)) and listed
        return steps

    def place_queues(self, steps):
        """For each named place, the steps with which parts come and go. None if places are open."""
        queues, capacity = {}, self.shop.places.capacity
        for position, (kind, row) in enumerate(steps):
            if kind == "PART_TRIP" and self.shop.machines.index(row.machine) in capacity:
                if row.place is None:
                    return None
                later = [s for s in steps[position + 1 :] if s[1].part == row.part]
                later = [s for s in later if s[0] in OF_PART]
                departure = next((s for s in later if s[0] != "OPERATION"), later[-1])
                queues.setdefault((row.machine, row.place), []).extend([(kind, row), departure])
        return list(queues.values())

    def with_changeovers(self, operations):
        """The operations, and the changeovers that have an operator."""
        work = [("OPERATION", row) for row in operations]
        queues, keys = [list(work)], {step: (step[1].priority, 1) for step in work}
        for position, row in enumerate(operations if self.shop.changeovers else ()):
            if row.changeover_operator:
                step, own = ("CHANGEOVER", row), row.changeover_priority
                earlier = [s for s in work[:position] if own is None or s[1].machine == row.machine]
                queues.append([*earlier[-1:], step, work[position]])
                keys[step] = (row.priority if own is None else own, 0)
        return take_in_turn(sorted(keys, key=keys.get), queues)

    def named(self, row):
        """Each tool of a row, with its copy from 1, or None if that is open."""
        shop = self.shop
        tools = shop.kits[shop.kit_names.index(row.tool)].tools if row.tool else ()
        named = dict(zip(tools, row.copies or [row.copy] * len(tools), strict=True))
        for tool in tools:
            if shop.tooling.unlimited[tool]:
                named[tool] = shop.machines.index(row.machine) + 1
            elif shop.copies[tool] == 1:
                named[tool] = 1
        return named

    def copies(self, row):
        """The same as pairs, but with None for every use of a tool with an open copy."""
        return [(t, None if t in self.open_tools else n) for t, n in self.named(row).items()]

    def preloaded(self, operations):
        """The machine of each copy that starts in a magazine."""
        shop, preloaded, used = self.shop, {}, set()
        for row in operations if shop.preloaded else ():
            machine, named = shop.machines.index(row.machine), self.named(row)
            slots = shop.tooling.slots[machine]
            is_first = row == next(r for r in operations if r.machine == row.machine)
            for tool in sorted(named, key=lambda t: (-shop.tooling.change[machine, t], t)):
                there = [copy for copy, m in preloaded.items() if m == machine]
                fresh = [n + 1 for n in range(shop.copies[tool]) if (tool, n + 1) not in used]
                numbers = [named[tool], *(n for t, n in there if t == tool), *fresh]
                number = next(filter(None, numbers), None)
                has_room = is_first if slots == SLOTS_UNSET else len(there) < slots
                is_placed = number and (len(shop.machines) + tool, number - 1) in shop.unit_starts
                if number in fresh and has_room and not is_placed:
                    preloaded[tool, number] = machine
                used.add((tool, number))
        return preloaded

    def with_trips(self, operations, places=True):
        """The steps. `carried` gets the copies that each row's tool trip may have to bring."""
        shop, steps, self.carried = self.shop, [], {}
        station = {part: s.station for part, s in zip(shop.parts, shop.part_starts, strict=True)}
        station |= self.preloaded(operations)
        travels = not shop.part_fleet.instant or (places and shop.places)
        for kind, row in self.with_changeovers(operations):
            if kind == "CHANGEOVER":
                steps.append((kind, row))
                continue
            machine = shop.machines.index(row.machine)
            if travels and station[row.part] != machine:
                steps.append(("PART_TRIP", row))
            station[row.part] = machine
            for copy in self.copies(row) if not shop.tool_fleet.instant else ():
                tool, number = copy
                if number and copy not in station:
                    start = shop.unit_start(len(shop.machines) + tool, number - 1)
                    station[copy] = machine if start.station < 0 else start.station
                if number is None or station[copy] != machine:
                    self.carried.setdefault(row, []).append(copy)
                station[copy] = machine
            if row in self.carried:
                steps.append(("TOOL_TRIP", row))
            steps.append(("OPERATION", row))
            is_last = row == [r for r in self.rows if r.part == row.part][-1]
            if row.store or (is_last and shop.return_parts and not shop.part_fleet.instant):
                steps.append(("RETURN", row))
                station[row.part] = shop.part_fleet.home
        return steps

    def queues_of(self, steps):
        """The order on each part, copy, machine, operator and vehicle."""
        on_copy = {}
        for kind, row in steps:
            uses = {"OPERATION": self.copies(row), "TOOL_TRIP": self.carried.get(row)}
            for copy in uses.get(kind, ()):
                on_copy.setdefault(copy, []).append((kind, row))
        work = [s for s in steps if s[0] in ("OPERATION", "CHANGEOVER")]
        trips = [s for s in steps if s not in work and self.trip(s)]
        return [
            *grouped([s for s in steps if s[0] in OF_PART], lambda s: s[1].part),
            *on_copy.values(),
            *grouped(work, lambda s: s[1].machine),
            *grouped(
                work, lambda s: s[1].operator if s[0] == "OPERATION" else s[1].changeover_operator
            ),
            *grouped(sorted(trips, key=lambda s: self.trip(s)[1]), lambda s: self.trip(s)[0]),
        ]

    def trip(self, step):
        """A trip's vehicle and priority, if both are known."""
        kind, row = step
        name = kind.split("_")[0].lower()
        fleet = self.shop.tool_fleet if name == "tool" else self.shop.part_fleet
        number = 1 if fleet.size == 1 else getattr(row, f"{name}_vehicle")
        priority = getattr(row, f"{name}_trip")
        return (
            None
            if fleet.instant or None in (number, priority)
            else ((fleet.resource, number), priority)
        )


def random_plan(rng, shop):
    """A full plan with some columns opened, some priorities changed, and its rows shuffled."""
    columns = [name for name in OPTIONAL_COLUMNS if "cop" not in name or not shop.tools_stay]
    columns.remove("store")  # the places would no longer fit
    opened = [
        name for name in columns if rng.random() < (0.5 if name in ("pallet", "fixture") else 0.15)
    ]
    plan = full_plan(rng, shop, reorder_trips=rng.choice([0, 0.2, 0.5]))
    rows = list((plan.opened(*opened) if opened else plan).assignments)
    if not shop.tools_stay and rng.random() < 0.2:
        rows = [with_some_copies_open(rng, row) for row in rows]
    for i in rng.choices(range(len(rows)), k=rng.choice([0, 0, 1, 3])):
        rows[i] = rows[i]._replace(priority=rng.randrange(len(rows)))
    if rng.random() < 0.3:  # number the priorities machine by machine
        ranks = {
            row: sum(r.machine == row.machine and r.priority < row.priority for r in rows)
            for row in rows
        }
        rows = [row._replace(priority=rank) for row, rank in ranks.items()]
    rng.shuffle(rows)
    return Plan(tuple(rows))


def test_order_of_equals_its_twin():
    outcomes = Counter()
    for seed in range(700):
        rng = random.Random(seed)
        dropped = rng.choice([FLOOR_FEATURES, {Feature.PLACES, Feature.STORE}, set(), set()])
        scenario = random_scenario(rng, set(Feature) - SIMULATION_ONLY - dropped)
        shop = scenario.shop
        plan = random_plan(rng, shop)
        if "pallet" not in plan.columns and not scenario.initial_state.units:
            shop = scenario.changed({"pallets": rng.randint(1, 3)}).shop
        twin = Twin(shop, plan)
        expected = twin.steps()
        if expected is None:
            with pytest.raises(CircularPlanError):
                order_of(shop, plan)
            outcomes["circular operations" if twin.ranked is None else "circular otherwise"] += 1
            continue
        if shop.places and not twin.has_named_places:
            continue
        order = order_of(shop, plan)
        assert [(kind.name, twin.rows[i]) for kind, i in order.steps] == expected, seed
        assert order.rank == [twin.ranked.index(row) for row in twin.rows], seed
        preloaded = {(tool, number + 1): m for (tool, number), m in order.preloaded.items()}
        assert preloaded == twin.in_magazines, seed
        outcomes["open copies preloaded"] += any(t in twin.open_tools for t, _ in preloaded)
        outcomes["trips reordered"] += expected != twin.listed
        outcomes["named places"] += twin.has_named_places
        outcomes["changeovers"] += any(kind == "CHANGEOVER" for kind, _ in expected)
        outcomes["postponed for a fixture"] += any(
            "fixture was free" in note for note in order.notes
        )
        outcomes["postponed"] += any("postponed" in note for note in order.notes)
        outcomes["trips left open"] += any("order of trips" in note for note in order.notes)
    assert len(outcomes) == 9 and min(outcomes.values()) >= 5, outcomes
