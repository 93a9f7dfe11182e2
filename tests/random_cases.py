"""Random scenarios and plans from a seeded generator, for tests that need thousands of them.

To cover a new `Feature`, give it an entry in `SETTINGS`.
"""

from dataclasses import replace
from functools import partial

from fmssim.model.plan import Assignment, Plan
from fmssim.model.scenario.features import (
    FLOOR_FEATURES,
    OBJECTIVE_FEATURES,
    TOOLING_FEATURES,
    Feature,
)
from fmssim.model.scenario.initial_state import STATIONARY, Availability, InitialState
from fmssim.model.scenario.resources import ResourceKind
from tests import random_floor, random_tooling
from tests.builders import scenario_of, tool_name

# Few, small values make ties likely, and ties are where copies of the rules tend to differ.
TIMES = (0, 1, 1, 2, 3, 4, 5, 7, 0.5, 2.25, 0.1)
CONTROLS = [
    {"control.sequence": sequence, "control.vehicles": vehicles}
    for sequence in ("strict", "priority")
    for vehicles in ("plan", "fifo", "nearest")
]
AROUND_TOOLS = TOOLING_FEATURES | {
    Feature.TOOL_COPIES,
    Feature.TOOL_CHANGES,
    Feature.TOOL_TRANSPORT,
    Feature.TOOL_AGV_LIMIT,
}
AROUND_THE_FLOOR = FLOOR_FEATURES | {
    Feature.PART_LOADING,
    Feature.TOOL_CHANGES,
    Feature.PART_TRANSPORT,
    Feature.PART_AGV_LIMIT,
    Feature.RETURN_TRIPS,
    Feature.PALLET_LIMIT,
    Feature.MAINTENANCE,
    Feature.BREAKS,
}


def _travel(rng, scenario, key):
    travel = rng.choice(TIMES)
    if rng.random() < 0.5:
        stations = ["LU", *scenario.routing.machines, *rng.choice([[], ["crib"]])]
        times = [rng.choices(TIMES, k=len(stations)) for _ in stations]
        travel = {"stations": stations, "times": times}
    return {
        f"transport.{key}": travel,
        "transport.handling": rng.choice([0, 0, 1]),
        "transport.tools_preloaded": rng.random() < 0.3,
    }


def _windows(rng, scenario, pauses):
    """Sparse enough that the longest operation always finds a gap."""
    every = 15 if pauses else 60 * random_tooling.largest_kit(scenario.shop)
    return [
        {
            "machine": rng.choice([None, *_machine_names(scenario)]),
            "start": rng.randint(0, 12),
            "duration": rng.randint(1, 3),
            "every": rng.choice([None, every]),
            "pauses": pauses,
        }
        for _ in range(rng.randint(1, 2))
    ]


def _machine_names(scenario):
    """Those of the routing, and those that `count` makes."""
    return list(dict.fromkeys([*scenario.routing.machines, *scenario.shop.machines]))


def _tool_changes(rng, scenario):
    """One tool has a time of its own, or every other one where there are kits."""
    tools = (
        scenario.shop.tools[::2] if Feature.KITS in scenario.features else scenario.shop.tools[:1]
    )
    return {"setup.tool_change": rng.choice(TIMES)} | _each(rng, "tools.{}.change", tools, TIMES)


def _tools_stay(rng, scenario):
    no_vehicle = {"tool_agvs": 0, "transport.tools_preloaded": True, "transport.tool_travel": 1}
    return rng.choice([{"policy": "part-movement"}, no_vehicle])


def _spread(rng):
    distribution = rng.choice(["lognormal", "gamma", "uniform", "triangular"])
    return {"distribution": distribution, "cv": rng.choice([0.1, 0.4])}


def _each(rng, pattern, names, values):
    return {pattern.format(name): rng.choice(values) for name in names}


def _due_dates(rng, scenario, objective):
    dates = _each(rng, "parts.{}.due", scenario.routing.parts, [None, -2.5, 0, 3, 7.5, 12, 20, 60])
    return {"objective": objective} | dates


# For each feature, the dotted keys that switch it on, given a generator and the scenario.
# Later entries override earlier ones. Kits and the initial state are in `random_scenario`.
SETTINGS = {
    Feature.TOOL_COPIES: lambda rng, s: _each(rng, "tools.{}.copies", s.shop.tools, [1, 2, 2, 3]),
    Feature.UNLIMITED_COPIES: random_tooling.unlimited_copies,
    Feature.MAGAZINES: random_tooling.magazines,
    Feature.PRELOADING: lambda rng, s: {"tooling.preloaded": True},
    Feature.TOOL_LIFE: random_tooling.tool_life,
    Feature.TOOL_CHANGES: _tool_changes,
    Feature.MACHINE_TOOL_CHANGES: lambda rng, s: _each(
        rng, "machines.{}.tool_change", _machine_names(s), [None, 0, 1, 2, 3.5]
    ),
    Feature.PART_LOADING: lambda rng, s: {"setup.part_load": rng.choice(TIMES)},
    Feature.CHANGEOVERS: random_floor.changeovers,
    Feature.OPERATORS: random_floor.operators,
    Feature.OPERATOR_HOURS: random_floor.operator_hours,
    Feature.FIXTURES: random_floor.fixtures,
    Feature.PLACES: partial(random_floor.places, store=False),
    Feature.STORE: partial(random_floor.places, store=True),
    Feature.PART_TRANSPORT: lambda rng, s: _travel(rng, s, "travel"),
    Feature.TOOL_TRANSPORT: lambda rng, s: _travel(rng, s, "tool_travel"),
    Feature.RETURN_TRIPS: lambda rng, s: {"transport.return_parts": True},
    Feature.PART_AGV_LIMIT: lambda rng, s: {"part_agvs": rng.choice([1, 1, 2, 3])},
    Feature.TOOL_AGV_LIMIT: lambda rng, s: {"tool_agvs": rng.choice([1, 1, 2, 3])},
    Feature.TOOLS_STAY: _tools_stay,
    Feature.PARTS_STAY: lambda rng, s: {"policy": "tool-movement"},
    Feature.PALLET_LIMIT: lambda rng, s: {"pallets": rng.randint(1, 3)},
    Feature.RELEASE_DATES: lambda rng, s: _each(rng, "parts.{}.release", s.routing.parts, TIMES),
    Feature.MAINTENANCE: lambda rng, s: {"maintenance": _windows(rng, s, pauses=False)},
    Feature.BREAKS: lambda rng, s: {"maintenance": _windows(rng, s, pauses=True)},
    Feature.TARDINESS: lambda rng, s: _due_dates(rng, s, "tardiness"),
    Feature.FLOW_TIME: lambda rng, s: {"objective": "flow-time"},
    Feature.LATE_PARTS: lambda rng, s: _due_dates(rng, s, "late-parts"),
    Feature.MAX_LATENESS: lambda rng, s: _due_dates(rng, s, "max-lateness"),
    Feature.WEIGHTS: lambda rng, s: _each(
        rng, "parts.{}.weight", s.routing.parts, [0, 0.1, 1, 2.5, 3]
    ),
    Feature.VARIATION: lambda rng, s: {
        f"variation.{time}": _spread(rng)
        for time in rng.choice([["processing"], ["travel"], ["processing", "travel"]])
    },
    Feature.BREAKDOWNS: lambda rng, s: {
        "breakdowns": rng.choice([{"mtbf": 3, "mttr": 2}, {"mtbf": 10, "mttr": 25}])
    },
    Feature.CONTROL: lambda rng, s: rng.choice(CONTROLS[1:]),
}


def random_scenario(rng, features, solvable=True):
    """Up to six parts on up to four machines, with a random subset of `features` switched on.

    Unless it is to be `solvable`, parts or tools that stay may leave it with no schedule, and so
    may too few slots or too short a life. With features of tooling, a machine may have a `count`.
    """
    share = rng.choice([0.3, 0.6, 0.8])
    chosen = [feature for feature in Feature if feature in features and rng.random() < share]
    if rng.random() < 0.5:  # these two leave little choice, so they are drawn less often
        chosen = [f for f in chosen if f not in (Feature.PARTS_STAY, Feature.TOOLS_STAY)]
    if Feature.PLACES in chosen and rng.random() < 0.4:  # parts block machines only without it
        chosen = [f for f in chosen if f is not Feature.STORE]
    staying = {Feature.PARTS_STAY, Feature.TOOLS_STAY}.intersection(chosen)
    scarce = bool({Feature.MAGAZINES, Feature.TOOL_LIFE} & set(chosen)) and rng.random() < 0.2
    scenario = scenario_of(_routing_rows(rng, spare_options=solvable and (bool(staying) or scarce)))
    if TOOLING_FEATURES & set(features):
        scenario = _with_kits_and_count(rng, scenario, chosen)
    if Feature.CHANGEOVERS in chosen:
        scenario = random_floor.with_routing_columns(rng, scenario)
    values = {"parts.p1.quantity": rng.choice([1, 1, 2])} | random_settings(rng, scenario, chosen)
    scenario = scenario.changed(values)
    if scarce:
        scenario = scenario.changed(random_tooling.too_little(rng, scenario))
    if Feature.OPERATOR_HOURS in chosen and not scenario.is_stochastic and rng.random() < 0.3:
        scenario = random_floor.with_single_shift(rng, scenario)
    if Feature.INITIAL_STATE in chosen:
        scenario = replace(scenario, initial_state=_initial_state(rng, scenario.shop))
    return scenario


def random_tooled_scenario(rng, features):
    """Many kits on few machines, with most of `features`: magazines fill up, and tools wear out."""
    machines, names = ["m1", "m2", "m3"][: rng.randint(1, 3)], [f"k{n}" for n in range(8)]
    rows = [
        (f"p{part}", str(step), machine, rng.choice([None, *names]), rng.choice(TIMES))
        for part in range(rng.randint(4, 7))
        for step in range(2)
        for machine in rng.sample(machines, rng.randint(1, len(machines)))
    ]
    chosen = [feature for feature in Feature if feature in features and rng.random() < 0.75]
    scenario = _with_kits_and_count(rng, scenario_of(rows), chosen)
    return scenario.changed(random_settings(rng, scenario, chosen))


def random_floor_scenario(rng, features):
    """Many parts that visit several machines, with most of `features`: the floor is crowded."""
    machines = ["m1", "m2", "m3", "m4"][: rng.randint(2, 4)]
    rows = [
        (
            f"p{part + 1}",
            str(step + 1),
            machine,
            rng.choice([None, None, "l1", "l2"]),
            rng.choice(TIMES),
        )
        for part in range(rng.randint(3, 5))
        for step in range(rng.randint(2, 4))
        for machine in rng.sample(machines, rng.choice([1, 1, 2]))
    ]
    chosen = [feature for feature in Feature if feature in features and rng.random() < 0.6]
    scenario = scenario_of(rows, parts={"p1": {"quantity": rng.choice([1, 2])}})
    if Feature.CHANGEOVERS in chosen:
        scenario = random_floor.with_routing_columns(rng, scenario)
    return scenario.changed(random_settings(rng, scenario, chosen))


def _with_kits_and_count(rng, scenario, features):
    """These keys come before all others, since they make the names of tools and machines."""
    routing, values = scenario.routing, {}
    if Feature.KITS in features:
        kits = random_tooling.kits(rng, routing.tools, with_usage=Feature.TOOL_LIFE in features)
        values["tooling.kits"] = kits
    if rng.random() < 0.2:
        values[f"machines.{rng.choice(routing.machines)}.count"] = 2
    return scenario.changed(values) if values else scenario


def random_settings(rng, scenario, features):
    """Dotted keys that switch these features on, but for the objectives: one of those, or none."""
    objectives = [f for f in Feature if f in OBJECTIVE_FEATURES and f in features]
    dropped = rng.sample(objectives, max(len(objectives) - rng.choice([0, 1, 1, 1]), 0))
    values = {}
    for feature, settings in SETTINGS.items():
        if feature in features and feature not in dropped:
            added = settings(rng, scenario)
            if "maintenance" in added:
                added["maintenance"] += values.get("maintenance", [])
            values |= added
    return values | random_floor.leaving_time_for_all_work(scenario, values)


def _routing_rows(rng, spare_options):
    """With `spare_options`, each part can be made on one machine with no tool."""
    machines = [f"m{number + 1}" for number in range(rng.choice([1, 2, 2, 3, 3, 3]))]
    rows = []
    for part in range(rng.randint(1, 5)):
        spare = [(rng.choice(machines), None)] if spare_options else []
        for step in range(rng.randint(1, 3)):
            pairs = [
                (rng.choice(machines), rng.choice([None, "l1", "l1", "l2", "l3"]))
                for _ in range(rng.randint(1, 3))
            ]
            rows += [
                (f"p{part + 1}", str(step + 1), machine, tool, rng.choice(TIMES))
                for machine, tool in dict.fromkeys(pairs + spare)
            ]
    return rows


def _initial_state(rng, shop):
    def availability(movable, machines=shop.machines):
        station = rng.choice([None, "LU", *machines]) if movable else None
        return Availability(rng.choice([0, 0, 1, 2, 3.5, 6, 40]), station)

    fixed = (*STATIONARY, *([ResourceKind.TOOL] if shop.tool_fleet.size == 0 else []))
    limited = shop.places.capacity if shop.places else ()
    roomy = [name for machine, name in enumerate(shop.machines) if machine not in limited]
    return InitialState(
        {part: availability(True, roomy) for part in shop.parts if rng.random() < 0.5},
        {
            (resource.kind, resource.name, unit + 1): availability(resource.kind not in fixed)
            for resource in shop.resources
            for unit in range(resource.units or 0)
            if resource.kind is not ResourceKind.PLACE and rng.random() < 0.5
        },
    )


def open_plan(rng, shop):
    """A plan for a solvable scenario that leaves all optional columns open. It has no deadlock."""
    if shop.places and not shop.places.store:
        return Plan(tuple(_walked_rows(rng, shop, with_early_trips=False))).opened()
    parts = shop.part_of.tolist()
    rng.shuffle(parts)
    return Plan(tuple(_rows(rng, shop, parts)))


def full_plan(rng, shop, reorder_trips=0.0):
    """A plan that names every copy, pallet, fixture, place, operator and vehicle.

    Each trip is moved away from its operation with the probability `reorder_trips`, which may make
    the plan circular. Trips that are not needed get a vehicle too.
    """
    if shop.features & {Feature.FIXTURES, Feature.PLACES}:
        in_order = _walked_rows(rng, shop, with_early_trips=True)
    else:
        parts, pallet_of = _order_on_pallets(rng, shop)
        in_order = (row._replace(pallet=pallet_of[row.part]) for row in _rows(rng, shop, parts))
    copy_at, rows = {}, []

    def trip(row, name, fleet, offset):
        walked = getattr(row, f"{name}_trip")
        priority = row.priority + offset if walked is None else walked
        shift = rng.choice([-4, -2, -1, 1, 2]) if rng.random() < reorder_trips else 0
        columns = {
            f"{name}_vehicle": rng.randint(1, fleet.size or 1),
            f"{name}_trip": priority + shift,
        }
        return columns if fleet.size else dict.fromkeys(columns)

    for row in in_order:
        columns = trip(row, "part", shop.part_fleet, -0.25)
        columns |= trip(row, "return", shop.part_fleet, 0.25)
        if shop.operators:
            columns |= random_floor.operator_columns(rng, shop, row)
        if row.tool:
            columns |= trip(row, "tool", shop.tool_fleet, -0.25)
            columns |= random_tooling.copy_columns(rng, shop, row, copy_at)
        rows.append(row._replace(**columns))
    return Plan(tuple(rows))


def _order_on_pallets(rng, shop):
    """One entry for each operation's part, in an order that the pallets allow; and the pallets."""
    left = shop.part_of.tolist()
    free = list(range(1, shop.pallets + 1)) if shop.pallets else [None] * len(shop.parts)
    order, pallet_of = [], {}
    while left:
        part = rng.choice([part for part in left if free or shop.parts[part] in pallet_of])
        name = shop.parts[part]
        if name not in pallet_of:
            pallet_of[name] = free.pop(rng.randrange(len(free)))
        left.remove(part)
        order.append(part)
        if part not in left:
            free.append(pallet_of[name])
    return order, pallet_of


def _rows(rng, shop, parts):
    """A row for the next operation of each of `parts`, on a random option that can be used."""
    options, upcoming = _options(rng, shop), shop.part_start[:-1].tolist()
    for priority, part in enumerate(parts):
        yield _row(shop, options[upcoming[part]], priority=priority)
        upcoming[part] += 1


def _walked_rows(rng, shop, with_early_trips):
    """Rows by priority, with pallets, fixtures, places and the priorities of parts' trips."""
    options = _options(rng, shop)
    walk = random_floor.random_walk(
        rng, shop, shop.option_machine[options].tolist(), with_early_trips
    )
    rows = [_row(shop, option, **columns) for option, columns in zip(options, walk, strict=True)]
    return sorted(rows, key=lambda row: row.priority)


def _row(shop, option, **columns):
    operation = shop.operation_of[option]
    names = shop.parts[shop.part_of[operation]], shop.operations[operation]
    return Assignment(
        *names, shop.machines[shop.option_machine[option]], tool_name(shop, option), **columns
    )


def _options(rng, shop):
    options = None
    while options is None:
        options = _try_options(rng, shop)
    return options


def _try_options(rng, shop):
    machine_of, machines_with, chosen = {}, {}, []

    def allowed(part, option):
        machine = shop.option_machine[option]
        if shop.parts_stay and machine_of.get(part, machine) != machine:
            return False
        staying = random_tooling.tools_of(shop, option) if shop.tools_stay else []
        return random_tooling.is_usable(shop, option) and all(
            len(machines_with.get(tool, set()) | {machine}) <= shop.copies[tool] for tool in staying
        )

    for operation, part in enumerate(shop.part_of.tolist()):
        options = range(*shop.option_start[operation : operation + 2])
        options = [option for option in options if allowed(part, option)]
        if not options:
            return None
        chosen.append(rng.choice(options))
        machine_of[part] = shop.option_machine[chosen[-1]]
        for tool in random_tooling.tools_of(shop, chosen[-1]):
            machines_with.setdefault(tool, set()).add(machine_of[part])
    return chosen
