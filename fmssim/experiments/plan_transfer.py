"""Prepare a plan for use under other settings than those it was made for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from fmssim.model.plan import Assignment, Plan
from fmssim.model.plan.plan import OPERATOR_COLUMNS
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.keys import split_key
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.scenario.settings import Settings
from fmssim.model.scenario.shop import Shop


def adapted(scenario: Scenario, plan: Plan) -> Plan:
    """The plan for other counts of machines, or other kits; the plan itself where it needs neither.

    The machine `mill` is `mill#1` of several. The work of those that are gone goes to the others.
    """
    shop = scenario.shop
    groups = defaultdict(list)
    for name, group in zip(shop.machines, shop.machine_groups, strict=True):
        groups[group].append(name)
    renamed = {}
    for name in {row.machine for row in plan.assignments}.difference(shop.machines):
        group, _, number = name.rpartition("#")
        if name in groups:
            renamed[name] = groups[name][0]
        elif group in groups and number.isdecimal() and len(number) < 10:
            renamed[name] = groups[group][(int(number) - 1) % len(groups[group])]
    sizes: dict[str | None, int] = {kit.name: len(kit.tools) for kit in shop.kits}

    def adapt(row: Assignment) -> Assignment:
        if row.copies and len(row.copies) != sizes.get(row.tool):
            row = row._replace(copies=None)
        return row._replace(machine=renamed[row.machine]) if row.machine in renamed else row

    rows = tuple(map(adapt, plan.assignments))
    return plan if rows == plan.assignments else replace(plan, assignments=rows)


def renumbered(plan: Plan, source: Settings, target: Settings) -> Plan:
    """The plan for other counts of operators, in which each keeps their group and so their hours.

    Operators are left unassigned if the plan uses one that no longer exists.
    """
    before, after = _operators(source), _operators(target)
    if len(source.operators) < 2 or before == after:
        return plan
    number = {operator: n for n, operator in enumerate(after, start=1)}
    new = {None: None} | {n: number[own] for n, own in enumerate(before, start=1) if own in number}
    if any({row.operator, row.changeover_operator} - new.keys() for row in plan.assignments):
        return plan.opened(*OPERATOR_COLUMNS)
    rows = (
        row._replace(operator=new[row.operator], changeover_operator=new[row.changeover_operator])
        for row in plan.assignments
    )
    return replace(plan, assignments=tuple(rows))


def _operators(settings: Settings) -> list[tuple[int, int]]:
    """Each operator's group, and number in it."""
    return [(g, n) for g, group in enumerate(settings.operators) for n in range(group.count)]


def opened_variants(scenario: Scenario, plan: Plan, keys: Iterable[str]) -> list[Plan]:
    """The plan itself, then variants that are free to use the extra units that `keys` give."""
    spare = list(dict.fromkeys(_spare_columns(scenario, plan, keys)))
    if len(spare) > 1:
        spare.append(tuple(column for columns in spare for column in columns))
    return [plan, *(plan.opened(*columns) for columns in spare)]


def _spare_columns(
    scenario: Scenario, plan: Plan, keys: Iterable[str]
) -> Iterator[tuple[str, ...]]:
    shop = scenario.shop
    varied_tools: set[str] = set()
    for key in keys:
        rows = plan.assignments
        match split_key(key):
            case ["transport", "part_agvs"]:
                units, named = shop.part_fleet.size, [row.part_vehicle for row in rows]
                named += [row.return_vehicle for row in rows]
                columns: tuple[str, ...] = ("part_vehicle", "return_vehicle")
            case ["transport", "tool_agvs"]:
                units, named = shop.tool_fleet.size, [row.tool_vehicle for row in rows]
                columns = ("tool_vehicle",)
            case ["pallets"]:
                units, named, columns = shop.pallets, [row.pallet for row in rows], ("pallet",)
            case ["operators", *_] if _has_spare_operator(shop, plan):
                yield OPERATOR_COLUMNS
                continue
            case ["fixtures", *_] if _has_spare_fixture(shop, plan):
                yield ("fixture",)
                continue
            case ["buffers", *_] | ["machines", _, "places"] if shop.places:
                if any(row.place or row.store for row in rows):
                    yield "place", "store"
                continue
            case ["tools", tool, "copies"]:
                varied_tools.add(tool)
                continue
            case ["tooling", "copies"]:
                varied_tools.update(shop.tools)
                continue
            case _:
                continue
        if units is not None and 0 < max(filter(None, named), default=0) < units:
            yield columns
    if varied_tools and not varied_tools.isdisjoint(_tools_with_spare_copies(shop, plan)):
        yield "copy", "tool_vehicle"


def _has_spare_operator(shop: Shop, plan: Plan) -> bool:
    named = {n for row in plan.assignments for n in (row.operator, row.changeover_operator) if n}
    return bool(shop.operators and 0 < len(named) < len(shop.operators.hours))


def _has_spare_fixture(shop: Shop, plan: Plan) -> bool:
    kind_of = dict(zip(shop.parts, shop.part_fixture.tolist(), strict=True))
    named = {(kind_of.get(row.part), row.fixture) for row in plan.assignments if row.fixture}
    return any(
        0 < sum(own == kind for own, _ in named) < (shop.resources[kind].units or 0)
        for kind in shop.resources_of(ResourceKind.FIXTURE)
    )


def _tools_with_spare_copies(shop: Shop, plan: Plan) -> list[str]:
    kits: dict[str | None, tuple[int, ...]] = {kit.name: kit.tools for kit in shop.kits}
    highest = [0] * len(shop.tools)
    for row in plan.assignments:
        tools = kits.get(row.tool, ())
        for tool, copy in zip(tools, row.copies or [None] * len(tools), strict=False):
            highest[tool] = max(highest[tool], copy or row.copy or 0)
    spare = zip(shop.tools, highest, shop.copies, shop.tooling.unlimited, strict=True)
    return [
        tool for tool, named, copies, unlimited in spare if 0 < named < copies and not unlimited
    ]
