"""Allocations: the machine on which a static policy keeps each tool or each part.

Once the allocation is fixed, a static policy is only a routing with fewer options. The search
that plans the dynamic policy can then plan it too. As in the paper's instances, every tool has one
copy and every operation can use every pair of a machine and a tool.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints, Number

MAX_NODES = 500


class Balance(NamedTuple):
    """A lower bound on the makespan, and the allocation with the best loads, if one was found."""

    lower_bound: Number
    allocation: Ints | None


def balance(scenario: Scenario, seconds: float) -> Balance:
    """Minimize the largest load of any machine, tool or part under a static policy.

    This integer program ignores the sequence of operations, so no schedule beats its bound.
    Its variables are each option's fraction of its operation, each item's machine (0 or 1), and
    the largest load.
    """
    from scipy.optimize import LinearConstraint, milp

    shop = scenario.shop
    item, count = _items(shop)
    machines, options = len(shop.machines), len(shop.option_time)
    places = count * machines

    def rows(on_options: NDArray[np.number], on_places: ArrayLike = 0, load: int = 0) -> Ints:
        matrix = np.zeros((len(on_options), options + places + 1), dtype=np.int64)
        matrix[:, :options], matrix[:, options:-1], matrix[:, -1] = on_options, on_places, load
        return matrix

    users = (shop.option_machine, shop.option_kit, shop.part_of[shop.operation_of])
    loads = np.vstack([_members(user) for user in users]) * shop.option_time
    place = item * machines + shop.option_machine
    # An operation can use an item on a machine only if the item is there.
    uses = _members(shop.operation_of * places + place)
    needed = np.eye(places)[place[uses.argmax(axis=1)]]
    one_machine = _members(np.arange(places) // machines)
    constraints = [
        LinearConstraint(rows(_members(shop.operation_of)), 1, 1),
        LinearConstraint(rows(loads, load=-1), ub=0),
        LinearConstraint(rows(uses, -needed), ub=0),
        LinearConstraint(rows(np.zeros((count, options)), one_machine), 1, 1),
    ]
    cost = rows(np.zeros((1, options)), load=1)[0]
    found = milp(
        cost,
        integrality=np.arange(len(cost)) >= options,
        bounds=(0, np.where(cost, np.inf, 1)),
        constraints=constraints,
        options={"node_limit": MAX_NODES, "time_limit": seconds},
    )
    if found.x is None:
        return Balance(0, None)
    allocation = found.x[options:-1].reshape(count, machines).argmax(axis=1)
    return Balance(shop.time(math.ceil(max(found.mip_dual_bound, 0) - 1e-6)), allocation)


def allows(scenario: Scenario, plan: Plan) -> bool:
    """Whether the plan keeps each item on one machine, if the policy asks for that."""
    pairs = _items_and_machines(scenario.shop, plan)
    return scenario.shop.policy == "dynamic" or len(dict(pairs)) == len(pairs)


def allocation_of(scenario: Scenario, plan: Plan) -> Ints:
    """The allocation of a plan that a static policy allows. Unused tools get the first machine."""
    shop = scenario.shop
    machine_of = dict(_items_and_machines(shop, plan))
    names = shop.tools if shop.tools_stay else shop.parts
    return np.array([machine_of.get(name, 0) for name in names], dtype=np.int64)


def _items_and_machines(shop: Shop, plan: Plan) -> set[tuple[str | None, int]]:
    return {
        (row.tool if shop.tools_stay else row.part, shop.machines.index(row.machine))
        for row in plan.assignments
    }


def with_allocation(scenario: Scenario, allocation: Ints) -> Scenario:
    """The scenario under the dynamic policy, with only the options that the allocation allows."""
    shop, routing = scenario.shop, scenario.routing
    item, _ = _items(shop)
    kept = allocation[item] == shop.option_machine
    smaller = replace(
        routing,
        option_start=np.append(0, np.cumsum(kept))[routing.option_start],
        option_machine=routing.option_machine[kept],
        option_tool=routing.option_tool[kept],
        option_time=routing.option_time[kept],
    )
    return Scenario(smaller, scenario.changed({"policy": "dynamic"}).settings)


def _items(shop: Shop) -> tuple[Ints, int]:
    """Each option's tool or part, whichever stays on one machine, and how many of them stay."""
    if shop.tools_stay:
        return shop.option_kit, len(shop.tools)
    return shop.part_of[shop.operation_of], len(shop.parts)


def _members(groups: Ints) -> Ints:
    """A row for each distinct value, with 1 where it occurs."""
    matrix: Ints = (np.unique(groups)[:, None] == groups).astype(np.int64)
    return matrix
