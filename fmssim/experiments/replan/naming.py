"""Adapt a progress record to a changed scenario, which has other names or fewer parts."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from fmssim.model.errors import InputError
from fmssim.model.record import Record
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.changeovers import option_families
from fmssim.model.scenario.keys import build_settings
from fmssim.model.scenario.routing import Routing
from fmssim.model.scenario.routing_parts import joined, of_parts
from fmssim.model.scenario.shop import NO_DUE

R = TypeVar("R", bound=NamedTuple)


def renamed(scenario: Scenario, record: Record) -> Record:
    """The record with the scenario's names: a single `mill` or part may now end in `#1`."""
    if record.scenario is None:
        return record
    shop, old, schedule = scenario.shop, record.scenario.shop, record.schedule
    parts, machines = _new_names(old.parts, shop.parts), _new_names(old.machines, shop.machines)
    if not parts and not machines:
        return record

    def each(rows: Iterable[R]) -> tuple[R, ...]:
        return tuple(row._replace(**dict(_renamed_fields(row, parts, machines))) for row in rows)

    lists = ("operation_records", "trip_records", "downtime_records", "tool_records")
    changed: dict[str, Any] = {
        name: each(rows)
        for name in (*lists, "unused_changeovers")
        if (rows := getattr(schedule, name))
    }
    plan = record.plan and replace(record.plan, assignments=each(record.plan.assignments))
    return replace(record, schedule=replace(schedule, **changed), plan=plan)


def _new_names(old: Collection[str], new: Collection[str]) -> dict[str, str]:
    unclaimed = set(new).difference(old)
    return {
        name: other
        for name in set(old).difference(new)
        for other in (f"{name}#1", name.removesuffix("#1"))
        if other in unclaimed
    }


def _renamed_fields(
    row: NamedTuple, parts: dict[str, str], machines: dict[str, str]
) -> Iterable[tuple[str, str]]:
    carries_part = getattr(row, "fleet", "") == "part"
    for field, value in row._asdict().items():
        if field == "part" or (field == "item" and carries_part):
            yield field, parts.get(value, value)
        elif field in ("machine", "origin", "destination"):
            yield field, machines.get(value, value)


def with_withdrawn_parts(scenario: Scenario, record: Record, at: float) -> Scenario:
    """The scenario plus the started operations of parts that only the record's scenario has."""
    if record.scenario is None:
        return scenario
    old, known, started = record.scenario, set(scenario.shop.parts), dict[str, int]()
    for row in record.schedule.operation_records:
        start = row.start if row.setup_start is None else row.setup_start
        if row.part not in known and record.schedule.time(start) < at:
            started[row.part] = started.get(row.part, 0) + 1
    if not started:
        return scenario
    if known.isdisjoint(old.shop.parts) and set(old.routing.parts).isdisjoint(
        scenario.routing.parts
    ):
        raise InputError(
            f"{record.source}: none of its parts is in {scenario.source or 'the scenario'}; "
            "give a progress record that belongs to this scenario"
        )
    data = scenario.settings.given()
    routing, number = scenario.routing, {name: i for i, name in enumerate(old.shop.parts)}
    for name, count in started.items():
        product = f"{name} (withdrawn)" if scenario.settings.orders else name
        routing = joined(routing, _started_routing(old, number[name], count, product))
        _add_keys(data, old, number[name], count, product)
    kits = {name: old.settings.tooling.kits.get(name) for name in routing.tools}
    if gone := {
        name: kit for name, kit in kits.items() if kit and name not in scenario.routing.tools
    }:
        tooling = data.setdefault("tooling", {})
        tooling["kits"] = gone | tooling.get("kits", {})
    return replace(scenario, routing=routing, settings=build_settings(data, scenario.source))


def _started_routing(old: Scenario, part: int, count: int, product: str) -> Routing:
    """The first operations of a part as a product of its own, in the families that they had."""
    whole = old.routing
    if old.shop.changeovers:
        names, family = option_families(whole, old.settings)
        whole = replace(whole, families=tuple(names), option_family=family)
    own = of_parts(whole, [whole.parts.index(old.shop.part_products[part])], count)
    return replace(own, parts=(product,))


def _add_keys(data: dict[str, Any], old: Scenario, part: int, count: int, product: str) -> None:
    """A part that was cancelled counts in no objective but the makespan."""
    shop = old.shop
    amount: dict[str, Any] = {"quantity": int(shop.part_pieces[part]), "lot": "all"}
    if count == shop.part_start[part + 1] - shop.part_start[part]:
        due, weight = int(shop.due[part]), int(shop.weight[part]) / shop.weight_resolution
        amount |= {"release": shop.time(shop.release[part]), "weight": weight}
        amount |= {} if due == NO_DUE else {"due": shop.time(due)}
    elif data.get("objective") == "flow-time":
        amount["weight"] = 0
    keys = {}
    given = old.settings.parts.get(shop.part_products[part])
    if given and given.fixture in data.get("fixtures", {}):
        keys["fixture"] = given.fixture
    if data.get("orders"):
        line = {"order": shop.parts[part], "part": product, **amount}
        data["orders"] = [*data["orders"], line]
    else:
        keys |= amount
    data["parts"] = {**data.get("parts", {}), product: keys}
