"""Shops for the annealing on sequences, and a slow, plain count of their tool changes."""

from fmssim.planning.construction.allocation import no_allocation
from fmssim.planning.construction.dispatch import dispatch
from fmssim.planning.construction.initial_solutions import InitialSolutions
from fmssim.planning.decoding.layout import problem_of
from fmssim.planning.feasibility import usable_options
from fmssim.planning.search.magazines.coding import SequenceCoding
from fmssim.planning.search.magazines.jobs import parts_of
from tests.builders import scenario_of


def parallel_machines(rng, parts, machines, tools=9, operations=1):
    """A random shop that the search models exactly: unlike machines, each with its own tools."""
    names, largest = [f"m{n}" for n in range(machines)], tools // 2
    pool = [f"t{n}" for n in range(tools)]
    kits = {f"K{n}": rng.sample(pool, rng.randint(1, largest)) for n in range(parts)}
    rows = []
    for part in range(parts):
        kit = rng.choice([*kits, None]) if part else "K0"
        own = [name for name in names if part == 0 or rng.random() < 0.85] or names
        for step in range(rng.randint(1, operations)):
            time = rng.choice([0, 1, 3, 8])
            slower = [0, 0, 2] if operations == 1 else [0]
            rows += [(f"p{part}", str(step), m, kit, time + rng.choice(slower)) for m in own]
    sizes = [largest, largest, largest + 1, largest + tools // 4, "unlimited", None]
    values = {
        "tooling.kits": {name: kits[name] for name in {row[3] for row in rows} - {None}},
        "tooling.copies": rng.choice(["unlimited", machines, machines + 1]),
        "tooling.preloaded": rng.random() < 0.5,
        "setup.part_load": rng.choice([0, 1]),
    }
    shared_size = rng.choice([rng.choice(sizes), None])
    for name in names:
        values[f"machines.{name}.slots"] = shared_size or rng.choice(sizes)
        values[f"machines.{name}.tool_change"] = rng.choice([0, 1, 2, 2, 5])
    return scenario_of(rows).changed(values)


def with_operators(rng, scenario):
    """Any hours, counts and attendance, with some operator who never leaves for good."""
    every = rng.choice([12, 30, 70])
    hours = [
        {},
        {"start": rng.choice([0, 3]), "duration": every // 2, "every": every},
        {"start": every // 3, "duration": every // 3, "every": every},
        {"start": 1, "duration": 25},
    ]
    groups = [rng.choice([*hours[:3], hours[1]]), *rng.sample(hours, rng.choice([0, 0, 1, 2]))]
    values = {"operators": [group | {"count": rng.choice([1, 1, 2])} for group in groups]}
    for name in scenario.shop.machines[1:]:
        values[f"machines.{name}.operator"] = rng.choice(["setup"] * 4 + ["always", "never"])
    return scenario.changed(values | {"machines.m0.tool_change": rng.choice([1, 2])})


def coded(scenario):
    """The scenario's coding, and the genes of a dispatch rule."""
    shop = scenario.shop
    problem = problem_of(shop, usable_options(shop))
    rule = InitialSolutions(problem, no_allocation(problem), None).rule("first-come")
    return SequenceCoding(shop, problem, parts_of(shop, problem)), dispatch(problem, rule)


def plain_changes(kits, slots, preloaded):
    """Go through the sets of tools, and take out the tool that is needed latest.

    With `slots` None, the magazine keeps only the last set.
    """
    magazine, changes = set(), 0
    for index, kit in enumerate(kits):
        changes += len(kit - magazine)
        magazine = set(kit) if slots is None else magazine | kit
        if slots is not None and len(magazine) > slots:
            next_use = {t: n for n in range(len(kits) - 1, index - 1, -1) for t in kits[n]}
            magazine = set(sorted(magazine, key=lambda t: next_use.get(t, len(kits)))[:slots])
    if not (preloaded and kits):
        return changes
    return changes - (len(kits[0]) if slots is None else min(slots, len(set().union(*kits))))
