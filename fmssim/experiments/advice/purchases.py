"""What can be bought at the scenario's prices."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fmssim.experiments.advice.supplies import (
    EVERY_MACHINE,
    Supply,
    operations_by_machine,
    supplies,
)
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.keys import join_key
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import NO_FIXTURE, Shop
from fmssim.model.scenario.tooling import SLOTS_UNSET, UNLIMITED_LIFE, UNLIMITED_SLOTS

# The key in [prices] for each kind of supply.
PRICE_KEYS = {
    "part-agv": "part_agv",
    "tool-agv": "tool_agv",
    "pallets": "pallet",
    "operator": "operator",
    "place": "place",
    "slot": "slot",
    "tool": "tools",
    "machine": "machines",
    "fixture": "fixtures",
}
AT_A_MACHINE = {"slot": "slots", "place": "places"}


class Purchase(NamedTuple):
    """A supply whose extra units cost `price` each. At most `most` extra units can be useful.

    `twin` is the key of the same purchase at the previous identical machine. If `machines` names
    machine types, an extra unit is useful only while there are more such machines than units.
    """

    supply: Supply
    price: float
    most: int
    twin: str | None = None
    machines: frozenset[str] = frozenset()

    def machines_without(self, shop: Shop) -> float:
        """How many of the existing machines do not have a unit of their own."""
        count = sum(group in self.machines for group in shop.machine_groups)
        return count - self.supply.units if self.machines else math.inf

    def describe(self, units: int) -> str:
        noun = self.supply.noun
        if units == 1:
            return f"one more {noun}"
        if noun.endswith("AGV") and self.supply.kind.endswith("agv"):
            return f"{units:,} more {noun}s"
        first, space, rest = noun.partition(" ")
        return f"{units:,} more {'copies' if first == 'copy' else first + 's'}{space}{rest}"


def has_prices(scenario: Scenario) -> bool:
    return bool(scenario.settings.prices.model_dump(exclude_defaults=True))


def price_key(supply: Supply) -> str:
    section = PRICE_KEYS[supply.kind]
    return join_key(["prices", section, *([supply.name] if section.endswith("s") else [])])


def price_of(scenario: Scenario, supply: Supply) -> float | None:
    """The price of one more of a supply and of its `others`; None unless all have a price."""
    shop, price = scenario.shop, getattr(scenario.settings.prices, PRICE_KEYS[supply.kind])
    if isinstance(price, dict):
        prices = [price.get(own.name) for own in (supply, *supply.others)]
        return None if None in prices else float(sum(filter(None, prices)))
    if price is not None and supply.kind == "place" and shop.places:
        names = [(shop.machines[m], shop.machine_groups[m]) for m in shop.places.capacity]
        return float(price * sum(supply.name in (EVERY_MACHINE, *own) for own in names))
    return None if price is None else float(price)


def purchases_in(scenario: Scenario) -> tuple[list[Purchase], dict[str, str]]:
    """The purchases that may help, and by price key, the reasons why others are not allowed."""
    found, rejections = [], {}
    problems: dict[str, str | None] = {}
    whole = [(supply, None) for supply in supplies(scenario) if supply.kind != "place"]
    most, users = _useful_units(scenario.shop), _users(scenario.shop)
    for supply, twin in (*whole, *_at_each_machine(scenario)):
        price = price_of(scenario, supply)
        further = (
            most.get((supply.kind, supply.name), most.get((supply.kind, ""), 0)) - supply.units
        )
        if price is None or further <= 0:
            continue
        purchase = Purchase(
            supply, price, further, twin, frozenset(users[supply.kind, supply.name])
        )
        may_grow = not purchase.machines.isdisjoint(scenario.settings.prices.machines)
        if purchase.machines_without(scenario.shop) <= 0 and not may_grow:
            continue
        # A size limit applies to a whole kind, but a station can be missing for one machine.
        tested = supply.key if supply.kind == "machine" else supply.kind
        if tested not in problems:
            problems[tested] = _problem_with_one_more(scenario, supply)
        if problem := problems[tested]:
            rejections[price_key(supply)] = problem
        else:
            found.append(purchase)
    return found, rejections


def _problem_with_one_more(scenario: Scenario, supply: Supply) -> str | None:
    try:
        scenario.changed(supply.values(+1))
    except InputError as error:
        return str(error).removeprefix(f"{scenario.source}: ")
    return None


def _at_each_machine(scenario: Scenario) -> Iterator[tuple[Supply, str | None]]:
    """The slots and the places of each single machine, with the key of its twin."""
    shop = scenario.shop
    slots = {
        machine: count
        for machine, count in enumerate(shop.tooling.slots.tolist())
        if count not in (SLOTS_UNSET, UNLIMITED_SLOTS)
    }
    capacity = shop.places.capacity if shop.places else {}
    # Machines of a kind are identical unless some key names one of them.
    keys = repr(scenario.settings.model_dump(exclude_defaults=True, exclude={"prices"}))
    for kind, counts in (("slot", slots), ("place", {m: n - 1 for m, n in capacity.items()})):
        last: dict[str, str] = {}
        for machine, count in counts.items():
            name, group = shop.machines[machine], shop.machine_groups[machine]
            key = join_key(["machines", name, AT_A_MACHINE[kind]])
            twin = None if repr(f"{group}#")[1:-1] in keys else last.get(group)
            yield Supply(kind, name, f"{kind} at {name}", key, count, least=0), twin
            last[group] = key


def _users(shop: Shop) -> dict[tuple[str, str], set[str]]:
    """The machine types that use the operators, and those that use each tool without wear."""
    users = defaultdict(set, {("operator", "operators"): set(shop.machine_groups)})
    for kit, machine in set(
        zip(shop.option_kit.tolist(), shop.option_machine.tolist(), strict=True)
    ):
        for tool in shop.kits[kit].tools if kit != NO_TOOL else ():
            if shop.tooling.life[tool] == UNLIMITED_LIFE:
                users["tool", shop.tools[tool]].add(shop.machine_groups[machine])
    return users


def _useful_units(shop: Shop) -> dict[tuple[str, str], int]:
    """The most units that a plan can use, by kind and name. A blank name means all names."""
    parts, needs, machines = len(shop.parts), shop.option_needs, len(shop.machines)
    is_tool = needs.resource >= machines
    tool, option = needs.resource[is_tool] - machines, needs.owner[is_tool]
    uses = np.unique(np.stack([tool, shop.operation_of[option]]), axis=1)
    at_machine = np.unique(np.stack([tool, shop.option_machine[option]]), axis=1)
    most = {
        ("part-agv", ""): parts,
        ("tool-agv", ""): len(np.unique(uses[1])),
        ("pallets", ""): parts,
        ("operator", ""): len(shop.operations),
        ("place", ""): parts - 1,
    }
    most |= {("machine", name): count for name, count in operations_by_machine(shop).items()}
    most |= {("tool", shop.tools[t]): count for t, count in Counter(uses[0].tolist()).items()}
    for number, machine in at_machine.T.tolist():
        wears = shop.tooling.life[number] < UNLIMITED_LIFE and not shop.tooling.unlimited[number]
        key = "slot", shop.machines[machine]
        most[key] = most.get(key, 0) + (most["tool", shop.tools[number]] if wears else 1)
    for row, count in Counter(shop.part_fixture.tolist()).items():
        if row != NO_FIXTURE:
            most["fixture", shop.resources[row].name] = count
    return most
