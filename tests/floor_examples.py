"""The worked examples of docs/floor.md, each with a best plan that leaves all it can open."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest

from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from tests.builders import listed_plan, plan_of, scenario_of


class Example(NamedTuple):
    scenario: Scenario
    plan: Plan
    makespan: int


def with_setups(scenario, times):
    """The scenario with a `setup` column in its routing, which has a time for each option."""
    routing = replace(scenario.routing, option_setup=np.array(times, dtype=float))
    return replace(scenario, routing=routing)


def _example(makespan, scenario, plan=None):
    return Example(scenario, plan_of(plan) if plan else listed_plan(scenario), makespan)


def _pieces(rows, quantity, fixture=None, **settings):
    return scenario_of(rows, parts={"p1": {"quantity": quantity, "fixture": fixture}}, **settings)


def _loading(operator):
    machines = {name: {"operator": operator} for name in ("m1", "m2")}
    rows = "p1 1 m1 - 5; p2 1 m2 - 5"
    return scenario_of(rows, setup={"part_load": 2}, operators=[{"count": 1}], machines=machines)


def _fixtures(count):
    return _pieces("p1 1 m1 - 2; p1 2 m2 - 2", 3, "F", fixtures={"F": count})


def _blocking(places):
    rows = "p1 1 m1 - 1; p1 2 m2 - 5; p2 1 m1 - 1; p2 2 m2 - 5; p3 1 m1 - 9"
    return scenario_of(rows, buffers={"places": places, "store": False})


def _crossing(places, store, travel=0):
    rows = "p1 1 m1 - 3; p1 2 m2 - 3; p2 1 m2 - 3; p2 2 m1 - 3"
    buffers = {"places": places, "store": store}
    return scenario_of(rows, buffers=buffers, transport={"travel": travel})


SIDE_BY_SIDE = "p1 1 m1 - 0; p2 1 m2 - 1; p1 2 m2 - 2; p2 2 m1 - 3"

EXAMPLES = {
    "families": _example(
        13,
        scenario_of(
            "p1 1 m1 - 3; p2 1 m1 - 3; p3 1 m1 - 3",
            parts={"p1": {"family": "A"}, "p2": {"family": "B"}, "p3": {"family": "A"}},
            setup={"changeover": 4},
        ),
        "p1 1 m1 - 0; p3 1 m1 - 1; p2 1 m1 - 2",
    ),
    "first changeover": _example(
        11,
        scenario_of(
            "p1 1 m1 - 5; p1 2 m2 - 2",
            setup={"changeover": {"families": ["p1"], "times": [[0]], "first": [4]}},
        ),
    ),
    "setup column": _example(12, with_setups(_pieces("p1 1 m1 - 2", 3), [6])),
    "one operator": _example(9, _loading("setup")),
    "always attended": _example(14, _loading("always")),
    "hours": _example(
        25,
        _pieces("p1 1 m1 - 4", 3, setup={"part_load": 1}, operators=[{"duration": 6, "every": 20}]),
    ),
    "one fixture": _example(12, _fixtures(1)),
    "two fixtures": _example(8, _fixtures(2)),
    "blocking": _example(15, _blocking(0)),
    "one place": _example(11, _blocking(1)),
    "no swap": _example(12, _crossing(0, store=False)),
    "swap with a place": _example(6, _crossing(1, store=False), SIDE_BY_SIDE),
    "swap with travel": _example(8, _crossing("unlimited", store=True, travel=1), SIDE_BY_SIDE),
    "swap by the store": _example(9, _crossing(0, store=True, travel=1), SIDE_BY_SIDE),
    "no swap with travel": _example(16, _crossing(0, store=False, travel=1)),
}

# Decorates a test that takes an `example`.
each_example = pytest.mark.parametrize("example", EXAMPLES.values(), ids=EXAMPLES)
