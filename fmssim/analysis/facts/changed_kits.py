"""The copies that a saved result names for its kits, after the scenario's tooling has changed."""

from dataclasses import replace

from fmssim.model.record import Record
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import OperationRecord, Schedule


def needs_other_copies(shop: Shop, record: Record) -> bool:
    """Whether a kit has other tools than in the record's scenario, or newly unlimited ones."""
    old = _members(record.scenario.shop) if record.scenario else {}
    for name, members in _members(shop).items():
        before = dict(old.get(name, members))
        if before.keys() != dict(members).keys():
            return True
        if any(unlimited and not before[tool] for tool, unlimited in members):
            return True
    return False


def with_copies_by_tool(shop: Shop, record: Record) -> Schedule:
    """The record's schedule, with each row's copies in the order of the kit as it is now."""
    schedule = record.schedule
    if not record.scenario:
        return schedule
    old, new = _members(record.scenario.shop), _members(shop)
    numbers = {name: number for number, name in enumerate(record.scenario.shop.machines, 1)}

    def converted(row: OperationRecord) -> OperationRecord:
        if row.tool not in old or new.get(row.tool, old[row.tool]) == old[row.tool]:
            return row
        given = row.copies or [row.copy] * len(old[row.tool])
        held = {
            tool: copy or (numbers.get(row.machine) if unlimited else 1)
            for (tool, unlimited), copy in zip(old[row.tool], given, strict=False)
        }
        return row._replace(copy=None, copies=tuple(held.get(tool) for tool, _ in new[row.tool]))

    return replace(schedule, operation_records=tuple(map(converted, schedule.operation_records)))


def _members(shop: Shop) -> dict[str | None, list[tuple[str, bool]]]:
    """Each kit's tools, and whether they are unlimited."""
    tools = list(zip(shop.tools, shop.tooling.unlimited.tolist(), strict=True))
    return {kit.name: [tools[tool] for tool in kit.tools] for kit in shop.kits}
