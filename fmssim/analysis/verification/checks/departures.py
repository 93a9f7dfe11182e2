"""A copy is out of its magazine by the time that it leaves for another machine."""

from bisect import bisect_right
from collections.abc import Iterator
from operator import attrgetter

from fmssim.analysis.timeline.arrivals import Arrivals
from fmssim.analysis.timeline.itineraries import copy_moves, used_copies
from fmssim.analysis.timeline.required_moves import RequiredMove
from fmssim.analysis.timeline.stays import Stays
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.verification.checks.rounds import pick_ups
from fmssim.analysis.verification.findings import Finding, Findings, event_text


def check_departures(timeline: Timeline) -> Findings:
    """For a schedule with tool records, whose trips and magazines are right on their own."""
    if not timeline.lists_tools or timeline.shop.tool_fleet.instant:
        return
    stays, verb = Stays(timeline), "is" if timeline.lists_trips else "must be"
    for move, time in _latest_pick_ups(timeline):
        # A copy that came by a trip lies beside the machine.
        own = stays.of_copy(move.origin, move.copy) if move.copy and not move.after else []
        position = move.previous.position if move.previous else -1
        begun = bisect_right(own, position, key=attrgetter("first"))
        left = own[begun - 1].left if begun else None
        if left and left.time > time and not timeline.is_past(left.time):
            message = (
                f"{event_text(timeline, left)}, but it {verb} picked up by {timeline.when(time)}"
            )
            yield Finding("magazine", time, message, (move.copy,))


def _latest_pick_ups(timeline: Timeline) -> Iterator[tuple[RequiredMove, int]]:
    if timeline.lists_trips:
        yield from ((move, trip.start) for move, trip in pick_ups(timeline))
        return
    arrivals = Arrivals(timeline)
    for copy in used_copies(timeline):
        for move in copy_moves(timeline, copy):
            if move.next and not move.next.fact:
                yield move, move.next.start - arrivals.shortest_way(move.next, move.origin)
