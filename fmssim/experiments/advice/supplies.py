"""The resources (supplies) that `advise` tests with one unit more or one unit fewer."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from fmssim.experiments.advice.tool_shortlist import ToolSet, limited_tools
from fmssim.experiments.advice.wording import listed
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.keys import join_key
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.scenario.shop import Fleet, Shop

MAX_TOOLS_NAMED = 6
EVERY_MACHINE = ""  # the name of the supply that has a place at each machine


class Supply(NamedTuple):
    """A resource whose `units` are set by `key`. `kind` and `name` are as on the critical path.

    The `others` change together with it. `least` is the smallest number of units that is tested.
    """

    kind: str
    name: str
    noun: str
    key: str
    units: int
    others: tuple["Supply", ...] = ()
    least: int = 1

    def values(self, step: int) -> dict[str, int]:
        """The settings with `step` more units."""
        return {supply.key: supply.units + step for supply in (self, *self.others)}

    def describe_change(self, step: int) -> str:
        return f"one {'more' if step > 0 else 'fewer'} {self.noun}"


def to_add(
    scenario: Scenario,
    critical_tools: Iterable[str],
    fullest: str | None = None,
    busiest: Iterable[str] = (),
) -> list[Supply]:
    """Every limited resource, but of tools only the critical ones.

    Buffer places are added at all machines together, and at the `fullest` machine alone. A type
    with a single machine is tested only if it is among the `busiest` and has several operations.
    """
    operations = operations_by_machine(scenario.shop)
    several = (supply.name for supply in _machines(scenario) if supply.units > 1)
    wanted: dict[str, set[str | None]] = {
        "tool": set(critical_tools),
        "place": {EVERY_MACHINE, fullest},
        "machine": {*several, *(name for name in busiest if operations[name] > 1)},
    }
    return [s for s in supplies(scenario) if s.kind not in wanted or s.name in wanted[s.kind]]


def to_remove(scenario: Scenario, plan: Plan) -> list[Supply]:
    """Every resource with a unit to spare, and the tools that the plan does not use.

    Buffer places are removed from single machines only if some other machine has no place.
    """
    used = {row.tool for row in plan.assignments}
    spare = [
        supply
        for supply in supplies(scenario)
        if all(own.units > own.least for own in (supply, *supply.others))
        or (supply.kind == "tool" and supply.units and supply.name not in used)
    ]
    if any((supply.kind, supply.name) == ("place", EVERY_MACHINE) for supply in spare):
        return [s for s in spare if s.kind != "place" or s.name == EVERY_MACHINE]
    return spare


def tool_sets(scenario: Scenario, sets: Iterable[ToolSet]) -> list[Supply]:
    """For each set of tools, one supply that has a copy of each."""
    tools, found = list(_tools(scenario)), []
    for names in sets:
        first, *others = members = [tool for tool in tools if tool.name in names]
        shown = [tool.name for tool in members]
        if len(shown) > MAX_TOOLS_NAMED:
            shown[MAX_TOOLS_NAMED - 1 :] = [f"{len(shown) - MAX_TOOLS_NAMED + 1:,} others"]
        noun = f"copy each of tools {listed(shown)}" if others else first.noun
        found.append(first._replace(noun=noun, others=tuple(others)))
    return found


def active_fleets(shop: Shop) -> dict[str, Fleet]:
    """The fleets that have something to carry, and whose trips take time."""
    fleets = {"part": shop.part_fleet} | ({"tool": shop.tool_fleet} if shop.tools else {})
    return {name: fleet for name, fleet in fleets.items() if not fleet.instant}


def operations_by_machine(shop: Shop) -> Counter[str]:
    """How many operations each machine type can do."""
    pairs = set(zip(shop.option_machine.tolist(), shop.operation_of.tolist(), strict=True))
    return Counter(name for name, _ in {(shop.machine_groups[m], i) for m, i in pairs})


def fleet_key(fleet: str) -> str:
    return f"transport.{fleet}_agvs"


def _vehicles(name: str, scenario: Scenario) -> Iterator[Supply]:
    fleet = active_fleets(scenario.shop).get(name)
    if fleet and fleet.size is not None:
        yield Supply(f"{name}-agv", f"{name} AGVs", f"{name} AGV", fleet_key(name), fleet.size)


def _pallets(scenario: Scenario) -> Iterator[Supply]:
    if isinstance(pallets := scenario.settings.pallets, int):
        yield Supply("pallets", "pallets", "pallet", "pallets", pallets)


def _tools(scenario: Scenario) -> Iterator[Supply]:
    for tool, copies in limited_tools(scenario).items():
        key = join_key(["tools", tool, "copies"])
        yield Supply("tool", tool, f"copy of tool {tool}", key, copies)


def _machines(scenario: Scenario) -> Iterator[Supply]:
    for name, count in Counter(scenario.shop.machine_groups).items():
        key = join_key(["machines", name, "count"])
        yield Supply("machine", name, f"machine {name}", key, count)


def _fixtures(scenario: Scenario) -> Iterator[Supply]:
    shop = scenario.shop
    for kind in (shop.resources[row] for row in shop.resources_of(ResourceKind.FIXTURE)):
        key = join_key(["fixtures", kind.name])
        yield Supply("fixture", kind.name, f"fixture {kind.name}", key, kind.units or 0)


def _operators(scenario: Scenario) -> Iterator[Supply]:
    """A group may lose its last operator if another group has one."""
    groups = scenario.settings.operators if scenario.shop.operators else ()
    least = int(sum(bool(group.count) for group in groups) < 2)
    for number, group in enumerate(groups):
        noun = f"operator in operators.{number}" if groups[1:] else "operator"
        key = f"operators.{number}.count"
        yield Supply("operator", "operators", noun, key, group.count, least=least)


def _places(scenario: Scenario) -> Iterator[Supply]:
    """The places of all limited buffers together and, if there are several, of each buffer."""
    shop, settings = scenario.shop, scenario.settings
    if not shop.places:
        return
    single, together = {}, {}
    for machine, capacity in shop.places.capacity.items():
        name = shop.machine_groups[machine]
        noun = f"place at {'each ' * (shop.machine_groups.count(name) > 1)}{name}"
        key = join_key(["machines", name, "places"])
        single[name] = Supply("place", name, noun, key, capacity - 1, least=0)
        if name not in settings.machines or settings.machines[name].places is None:
            key = "buffers.places"
        together[key] = single[name]._replace(key=key)
    first, *others = together.values()
    noun = "place at each machine" if len(single) > 1 else first.noun
    if 1 < len(single) < len(set(shop.machine_groups)):
        noun += " that has a limit"
    yield first._replace(name=EVERY_MACHINE, noun=noun, others=tuple(others))
    yield from single.values() if len(single) > 1 else ()


# Every kind of resource is in this table; a test checks that.
SUPPLIES: dict[ResourceKind, Callable[[Scenario], Iterator[Supply]]] = {
    ResourceKind.PART_AGV: partial(_vehicles, "part"),
    ResourceKind.TOOL_AGV: partial(_vehicles, "tool"),
    ResourceKind.PALLET: _pallets,
    ResourceKind.TOOL: _tools,
    ResourceKind.MACHINE: _machines,
    ResourceKind.FIXTURE: _fixtures,
    ResourceKind.OPERATOR: _operators,
    ResourceKind.PLACE: _places,
}


def supplies(scenario: Scenario) -> list[Supply]:
    """Every resource that has a limit."""
    return [supply for find in SUPPLIES.values() for supply in find(scenario)]
