"""Checks of pallets and fixtures, which a part holds from its first pickup to its end."""

from collections.abc import Iterator

from fmssim.analysis.timeline.activities import Hold
from fmssim.analysis.timeline.arrivals import shortest_trip
from fmssim.analysis.timeline.names import NAMED_KINDS
from fmssim.analysis.timeline.reading import recorded_part_unit
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Usage, Use
from fmssim.analysis.timeline.words import counted, listed
from fmssim.analysis.verification.checks.capacity import check_capacity
from fmssim.analysis.verification.findings import Finding, Findings
from fmssim.analysis.verification.wording import WORDING


def check_pallets(timeline: Timeline) -> Findings:
    """A part keeps one existing pallet and fixture, and no other part uses them meanwhile."""
    shop = timeline.shop
    if not len(shop.part_needs.resource):
        return
    uses = []
    for hold in sorted(_holds(timeline)):
        for need in shop.part_needs.of(hold.part):
            resource, operations = shop.resources[need], timeline.of_part[hold.part]
            wording, count = WORDING[resource.kind], resource.units or 0
            recorded = ((recorded_part_unit(one.record, resource), one.fact) for one in operations)
            units = sorted(
                {n for n, fact in recorded if n is not None and not (fact and n > count)}
            )
            one = resource.kind.value
            kind = f" of kind {resource.name}" if resource.kind in NAMED_KINDS else ""
            if len(units) > 1:
                message = f"{hold.name} is on the {one}s {listed(list(map(str, units)))}{kind}"
                yield Finding(wording.unit_rule, hold.start, message)
                units = []
            elif units and not 1 <= units[0] <= count:
                stock = counted(count, *wording.noun)
                message = f"{hold.name} is on {one} {units[0]}{kind}, but the cell has {stock}"
                yield Finding(wording.unit_rule, hold.start, message, (hold, (need, units[0])))
                units = []
            uses.append(Use(hold, need, unit=units[0] if units else None))
    yield from check_capacity(timeline, Usage(uses))


def _holds(timeline: Timeline) -> Iterator[Hold]:
    """When each part is in progress or, if trips are not listed, when it must be.

    Parts that were complete by the re-planning time are left out.
    """
    shop = timeline.shop
    for part, name in enumerate(shop.parts):
        first, last = timeline.of_part[part][0], timeline.of_part[part][-1]
        start, end = first.start, last.end
        if trips := timeline.trips_carrying["part", name]:
            start, end = min(start, trips[0].start), max(end, trips[-1].end)
        else:
            start -= shortest_trip(
                timeline, "part", timeline.part_starts[part].station, first.machine
            )
            if shop.return_parts:
                end += shortest_trip(timeline, "part", last.machine, shop.part_fleet.home)
        if end > timeline.now or not last.fact or (trips and not trips[-1].fact):
            yield Hold(start, end, part, name)
