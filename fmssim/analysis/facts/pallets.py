"""Which pallet and which fixture each part of a record holds."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from fmssim.analysis.facts.conflicts import check_parts_under_way
from fmssim.analysis.facts.draft import Draft
from fmssim.analysis.facts.room import parts_under_way
from fmssim.analysis.timeline.reading import recorded_part_unit
from fmssim.analysis.timeline.spans import Span
from fmssim.analysis.timeline.timeline import Timeline


class _Hold(NamedTuple):
    """A part that is in progress holds its unit until after the re-planning time."""

    start: int
    end: int
    part: int
    recorded: int | None


def assume_pallets(draft: Draft) -> None:
    """The parts that are in progress get units that exist, and no two the same."""
    shop, timeline = draft.shop, draft.timeline()
    under_way = parts_under_way(timeline)
    check_parts_under_way(draft, sorted(under_way))
    holds: dict[int, list[_Hold]] = defaultdict(list)
    for part, operations in enumerate(timeline.of_part):
        for need in shop.part_needs.of(part) if operations else ():
            start, end = _span(timeline, part)
            named = (recorded_part_unit(one.record, shop.resources[need]) for one in operations)
            recorded = next(filter(None, named), None)
            holds[need].append(
                _Hold(start, draft.now + 1 if part in under_way else end, part, recorded)
            )
    units: dict[int, dict[str, int]] = defaultdict(dict)
    for need, own in holds.items():
        kind, own = shop.resources[need].kind.value, sorted(own)
        for hold, unit in zip(
            own, _units(own, shop.resources[need].units or 1, draft.now), strict=True
        ):
            units[hold.part][kind] = unit
            if unit != hold.recorded:
                draft.note(
                    f"A part with no {kind} of its own in the record gets the first free one."
                )
    for operation in timeline.operations:
        held = units[operation.part]
        draft.update(operation, pallet=held.get("pallet"), fixture=held.get("fixture"))


def _span(timeline: Timeline, part: int) -> Span:
    trips = timeline.trips_carrying.get(("part", timeline.shop.parts[part]), [])
    work = [(one.start, one.end) for one in timeline.of_part[part]]
    work += [(trip.start, trip.end) for trip in trips]
    return min(start for start, _ in work), max(end for _, end in work)


def _units(holds: Sequence[_Hold], count: int, now: int) -> list[int]:
    """In the past a unit may have two parts, if the record has more than the cell has units."""
    busy_until = dict.fromkeys(range(1, min(count, len(holds)) + 1), 0)
    keeper: dict[int, _Hold] = {}  # of the parts in progress, those that keep their recorded unit
    for hold in holds:
        if hold.end > now and hold.recorded and 1 <= hold.recorded <= count:
            keeper.setdefault(hold.recorded, hold)
    units = []
    for hold in holds:
        unit = hold.recorded
        if not unit or (hold.end > now and keeper.get(unit) is not hold):
            spare = [one for one in busy_until if hold.end <= now or one not in keeper]
            unit = min(spare, key=lambda one: max(busy_until[one], hold.start), default=1)
        busy_until[unit] = max(hold.end, busy_until.get(unit, 0))
        if unit > count:
            del busy_until[unit]
        units.append(unit)
    return units
