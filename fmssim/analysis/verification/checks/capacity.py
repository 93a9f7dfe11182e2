"""The capacity constraint: each unit has one holder at a time, once it is available."""

import heapq
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import Any

from fmssim.analysis.timeline.activities import BY_TIME, Activity, Hold, Task
from fmssim.analysis.timeline.names import unit_text
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Usage
from fmssim.analysis.timeline.words import MAX_NAMED, counted, listed
from fmssim.analysis.verification.findings import Finding, Findings, conflict
from fmssim.analysis.verification.wording import WORDING, subject_text

NOT_YET_AVAILABLE = -1  # in place of the position of a unit's holder


def check_capacity(timeline: Timeline, usage: Usage[Any]) -> Findings:
    """Each known unit is checked on its own. Where units are unknown, the holders are counted."""
    for resource, unit in sorted(usage.of_unit):
        yield from _check_unit(timeline, resource, unit, usage.of_unit[resource, unit])
    for resource in sorted(usage.with_unknown_units):
        holders = sorted(usage.holders(resource), key=BY_TIME)
        yield from _check_pool(timeline, resource, holders)


def in_sequence(holders: Sequence[Activity | Hold]) -> bool:
    """Whether each ends before the next starts, which rules out every overlap."""
    return all(first.end <= second.start for first, second in pairwise(holders))


def overloads(
    holders: Sequence[Activity | Hold | Task], available: Sequence[int]
) -> Iterator[tuple[int, list[int]]]:
    """The position of each holder that finds no free unit, and of a few that occupy the units.

    `available` has each unit's start. The heap keeps, for that many units, the holders that end
    last, so a long holder is compared with all that it covers, and not just with the next.
    """
    taken_until = sorted((time or -inf, NOT_YET_AVAILABLE) for time in available)
    for position, holder in enumerate(holders):
        if holder.start < taken_until[0][0]:
            yield position, sorted(other for _, other in taken_until[:MAX_NAMED])
        heapq.heappushpop(taken_until, (holder.end, position))


def _check_unit(
    timeline: Timeline, number: int, unit: int, holders: Sequence[Activity | Hold]
) -> Findings:
    resource, available = timeline.shop.resources[number], timeline.unit_start(number, unit).time
    if holders[0].start >= available and in_sequence(holders):
        return
    # An added setup can reach back over several earlier holders; sorting again finds them all.
    by_start = sorted(holders, key=lambda holder: holder.start)
    if any(overloads(by_start, [available])):
        holders = by_start
    for position, (other,) in overloads(holders, [available]):
        wording, name, holder = WORDING[resource.kind], unit_text(resource, unit), holders[position]
        if other == NOT_YET_AVAILABLE:
            if timeline.is_past(holder.start):
                continue
            message = (
                f"{subject_text(timeline, holder)} starts before {name} is available "
                f"at {timeline.when(available)}"
            )
            yield Finding("availability", holder.start, message, (holder,))
        else:
            pair = holders[other], holder
            both = listed([wording.holder(timeline, one) for one in pair])
            message = wording.unit_message.format(unit=name, holders=both)
            yield conflict(wording.unit_rule, holder.start, message, pair)


def _check_pool(timeline: Timeline, number: int, holders: Sequence[Activity | Hold]) -> Findings:
    resource = timeline.shop.resources[number]
    available = sorted(start.time for start in timeline.unit_starts(number))
    wording, units = WORDING[resource.kind], len(available)
    count, any_unit = counted(units, *wording.noun), wording.any_unit.format(name=resource.name)
    if not units:
        for holder in [one for one in holders if not timeline.is_past(one.start)][:1]:
            message = f"{subject_text(timeline, holder)} needs {any_unit}, but the cell has none"
            yield Finding(wording.pool_rule, holder.start, message)
        return
    for position, others in overloads(holders, available):
        holder = holders[position]
        if (present := bisect_right(available, max(holder.start, 0))) < units:
            message = (
                f"{subject_text(timeline, holder)} needs {any_unit}, but none is free: until "
                f"{timeline.when(available[present])} the cell has {present} of its {count}"
            )
            yield Finding("availability", holder.start, message, (holder,))
            continue
        # The holder that is one too many must stay in a list that is cut short.
        named = [holders[other] for other in others[: MAX_NAMED - (units > MAX_NAMED)]] + [holder]
        message = wording.pool_message.format(
            name=resource.name,
            count=count,
            time=timeline.when(holder.start),
            holders=listed([wording.holder(timeline, one) for one in named], units + 1),
        )
        yield conflict(wording.pool_rule, holder.start, message, named)
