"""Where a history leaves machines, copies, vehicles and operators. Times are in its ticks."""

from collections.abc import Iterator

from fmssim.model.remainder.facts import Facts
from fmssim.model.remainder.parts import UnitStarts
from fmssim.model.scenario.features import TOOLING_FEATURES
from fmssim.model.scenario.initial_state import Start
from fmssim.model.scenario.past import Copy
from fmssim.model.scenario.resources import ANYWHERE
from fmssim.model.scenario.tooling import UNLIMITED_LIFE


def unit_starts(facts: Facts) -> UnitStarts:
    """From when, and where, each unit that has a record is available."""
    starts: UnitStarts = {}
    for unit, start in (*_machines(facts), *_copies(facts), *_vehicles(facts), *_operators(facts)):
        if unit[1] < (facts.shop.resources[unit[0]].units or 0):
            starts[unit] = Start(max(start.time, starts.get(unit, start).time), start.station)
    return starts


def _machines(facts: Facts) -> Iterator[tuple[tuple[int, int], Start]]:
    for machine, fact in facts.last_on.items():
        yield (machine, 0), Start(fact.record.end, machine)
    for changeover in facts.changeovers:
        machine = facts.station[changeover.machine]
        yield (machine, 0), Start(changeover.end, machine)


def _copies(facts: Facts) -> Iterator[tuple[tuple[int, int], Start]]:
    first = len(facts.shop.machines)
    for record in facts.history.tool_records or ():
        if record.action == "preloaded" and record.tool in facts.tool:
            unit = first + facts.tool[record.tool], record.copy - 1
            yield unit, Start(0, facts.station[record.machine])
    for copy in {*facts.last_use, *facts.copy_trips}:
        use, trips = facts.last_use.get(copy), facts.copy_trips.get(copy)
        start = Start(use.record.end, use.machine) if use else Start(0, ANYWHERE)
        if trips and trips[-1].start >= start.time:
            start = Start(trips[-1].end, facts.station[trips[-1].destination])
        yield (first + copy[0], copy[1]), start


def _vehicles(facts: Facts) -> Iterator[tuple[tuple[int, int], Start]]:
    fleets = {"part": facts.shop.part_fleet, "tool": facts.shop.tool_fleet}
    for trip in facts.trips:
        if trip.vehicle:
            unit = fleets[trip.fleet].resource, trip.vehicle - 1
            yield unit, Start(trip.end, facts.station[trip.destination])


def _operators(facts: Facts) -> Iterator[tuple[tuple[int, int], Start]]:
    operators = facts.shop.operators
    if operators is None:
        return
    work = [(changeover.operator, changeover.end) for changeover in facts.changeovers]
    for record, _, _, machine, _ in facts.operations:
        stays = operators.attendance[machine] == "always"
        work.append((record.operator, record.end if stays else record.start))
        work.append((record.changeover_operator, record.changeover_end or 0))
    for operator, end in work:
        if operator:
            yield (operators.resource, operator - 1), Start(end, ANYWHERE)


def mounted_copies(facts: Facts) -> dict[Copy, int]:
    """The machine of each copy that needs no tool change there."""
    mounted: dict[Copy, int] = {}
    if facts.shop.features & TOOLING_FEATURES:
        for record in facts.history.tool_records or ():
            copy = facts.tool.get(record.tool, -1), record.copy - 1
            if record.action in ("preloaded", "in"):
                mounted[copy] = facts.station[record.machine]
            elif record.action == "out" and mounted.get(copy) == facts.station[record.machine]:
                del mounted[copy]
    else:
        for machine, fact in facts.last_on.items():
            for copy in (copy for copy in fact.copies if facts.last_use[copy] is fact):
                later = (t for t in facts.copy_trips.get(copy, ()) if t.start >= fact.record.end)
                if all(trip.origin != fact.record.machine for trip in later):
                    mounted[copy] = machine
    return _existing(facts, mounted)


def copy_wear(facts: Facts) -> dict[Copy, int]:
    """The life that each copy has used up since it was last renewed."""
    shop, wear = facts.shop, dict[Copy, int]()
    if (shop.tooling.life == UNLIMITED_LIFE).all():
        return wear
    renewals = {
        (record.tool, record.part, record.operation)
        for record in facts.history.tool_records or ()
        if record.action == "renewed"
    }
    for record, _, option, _, copies in facts.operations:
        for need, copy in enumerate(copies, shop.option_needs.start.item(option) + 1):
            is_renewed = (shop.tools[copy[0]], record.part, record.operation) in renewals
            wear[copy] = shop.need_usage.item(need) + (0 if is_renewed else wear.get(copy, 0))
    return _existing(facts, wear)


def last_machines(facts: Facts) -> dict[Copy, int]:
    """The machine of each copy's last operation."""
    return _existing(facts, {copy: fact.machine for copy, fact in facts.last_use.items()})


def _existing(facts: Facts, by_copy: dict[Copy, int]) -> dict[Copy, int]:
    counts = facts.shop.copies.tolist()
    return {(t, n): value for (t, n), value in by_copy.items() if t >= 0 and n < counts[t]}
