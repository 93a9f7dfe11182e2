"""What a check reports, and the words that checks share."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from fmssim.analysis.timeline.floor import Floor
from fmssim.analysis.timeline.spans import Span, crowds
from fmssim.analysis.timeline.steps import Trip, Work

MAX_NAMED = 5


class Finding(NamedTuple):
    """A broken rule. Whatever it names as `suspects` is not accused a second time."""

    rule: str
    time: int
    message: str
    suspects: tuple[Hashable, ...] = ()


Findings = Iterator[Finding]


def work_text(floor: Floor, work: Work) -> str:
    """Such as `p1 operation 2 (m1, 3-6)`."""
    return f"{work.name} ({work.record.machine}, {floor.span(work.begin, work.end)})"


def trip_text(floor: Floor, trip: Trip) -> str:
    """Such as `the trip of part p1 (LU to m1, 0-4)`."""
    record = trip.record
    what = f"the trip of {record.fleet} {record.item}" if trip.loaded else "the empty leg"
    return f"{what} ({record.origin} to {record.destination}, {floor.span(trip.start, trip.end)})"


def listed(names: Sequence[str]) -> str:
    """Such as `a, b and c`; a long list is cut short."""
    if len(names) > MAX_NAMED + 1:
        names = [*names[:MAX_NAMED], f"{len(names) - MAX_NAMED:,} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def excesses(spans: Sequence[Span], limit: int) -> Iterator[list[int]]:
    """Each time that more than `limit` spans come to be under way: their positions.

    An excess that lasts counts once.
    """
    lasting = False
    for position, others in crowds(spans):
        if len(others) >= limit and not lasting:
            yield [*sorted((other for _, other in others), key=spans.__getitem__), position]
        lasting = len(others) >= limit
