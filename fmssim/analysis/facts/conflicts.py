"""Rows of a record that cannot all be true: on one machine, on one part, and on the pallets."""

from collections import defaultdict
from collections.abc import Iterable

from fmssim.analysis.facts.draft import Draft, Work, begin_of, key_of, name_of
from fmssim.analysis.timeline.itineraries import itineraries
from fmssim.analysis.timeline.words import counted, listed
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.schedule import ChangeoverRecord, OperationRecord


def check_rows(draft: Draft) -> None:
    """Add the problems of machines, parts, pallets and fixtures."""
    reported = _check_parts(draft)
    _check_machines(draft, reported)
    shop = draft.shop
    ends = {shop.operation_index[one.part, one.operation]: one for one in draft.operations}
    begun = {shop.part_of.item(number) for number in ends}

    def is_finished(part: int) -> bool:
        number = shop.part_start.item(part + 1) - 1
        if (last := ends.get(number)) is None:
            return (shop.parts[part], shop.operations[number]) in draft.rows  # with a fault
        return last.end <= draft.now and key_of(last) not in draft.open_ends

    check_parts_under_way(draft, sorted(part for part in begun if not is_finished(part)))


def until_text(draft: Draft, work: Work) -> str:
    """The end of a message on work that is in the way of other work."""
    if isinstance(work, OperationRecord) and key_of(work) in draft.open_ends:
        return f"{draft.mention(work)} has no end; give its end"
    subject = draft.mention(work)
    if isinstance(work, ChangeoverRecord):
        subject = f"the changeover for {name_of(work)}"
    return f"{subject} does not end until {draft.when(work.end)}; correct one of these times"


def check_parts_under_way(draft: Draft, parts: Iterable[int]) -> None:
    """Each of these parts has a pallet and a fixture."""
    shop, holders = draft.shop, defaultdict(list)
    for part in parts:
        for need in shop.part_needs.of(part):
            holders[need].append(shop.parts[part])
    for need, names in holders.items():
        kind, name, units = shop.resources[need][:3]
        if len(names) > (units or 0):
            stock = counted(units or 0, kind.value)
            stock, key = (
                (stock, "pallets")
                if kind is ResourceKind.PALLET
                else (f"{stock} {name}", f"fixtures.{name}")
            )
            problem = (
                f"{listed(names)} {'is' if len(names) == 1 else 'are'} in progress at "
                f"{draft.when(draft.now)}, but the cell has {stock}; "
                f"add the rows that complete a part, or raise {key}"
            )
            draft.problems.append((0, problem))


def check_trips(draft: Draft) -> None:
    """No recorded trip carries a part or copy while that is in other work."""
    for itinerary in itineraries(draft.timeline()) if draft.trips else ():
        for move, trip in zip(itinerary.moves, itinerary.trips, strict=False):
            too_soon = (move.previous or move.after) and trip.start < move.ready
            if move.fact and (too_soon or (move.next and trip.end > move.next.start)):
                problem = (
                    f"the trip of {itinerary.description} from {trip.record.origin} at "
                    f"{draft.when(trip.start)} overlaps its other work; correct the trip's times"
                )
                draft.problems.append((0, problem))


def _check_parts(draft: Draft) -> set[frozenset[Work]]:
    """Returns the pairs that overlap."""
    shop, reported = draft.shop, set[frozenset[Work]]()
    kept = {shop.operation_index[one.part, one.operation]: one for one in draft.operations}
    for number, record in kept.items():
        if number == shop.part_start[shop.part_of[number]]:
            continue
        label, previous = shop.operations[number - 1], kept.get(number - 1)
        subject = f"{name_of(record)} starts at {draft.when(begin_of(record))}"
        if (record.part, label) not in draft.rows:
            remedy = f"add or correct the row of operation {label}"
            draft.fault(record, f"{subject}, but its operation {label} has not begun; {remedy}")
        elif previous and begin_of(record) < begin_of(previous):
            before = f"before {draft.mention(previous)} does at {draft.when(begin_of(previous))}"
            draft.fault(record, f"{subject}, {before}; correct the times or the routing's order")
            reported.add(frozenset((record, previous)))
        elif previous and begin_of(record) < previous.end:
            draft.fault(record, f"{subject}, but {until_text(draft, previous)}")
            reported.add(frozenset((record, previous)))
    return reported


def _check_machines(draft: Draft, reported: set[frozenset[Work]]) -> None:
    def span(work: Work) -> tuple[int, int]:
        if isinstance(work, ChangeoverRecord):
            return work.start, work.end
        return begin_of(work) if work.changeover_start is None else work.changeover_start, work.end

    latest: dict[str, Work] = {}
    everything: list[Work] = [*draft.operations, *draft.unused_changeovers]
    for work in sorted(everything, key=span):
        other, (start, end) = latest.get(work.machine), span(work)
        if other and start < other.end and frozenset((work, other)) not in reported:
            changes_over = isinstance(work, ChangeoverRecord) or start < begin_of(work)
            subject = f"{'the changeover for ' * changes_over}{name_of(work)}"
            problem = f"starts on {work.machine} at {draft.when(start)}"
            draft.fault(work, f"{subject} {problem}, but {until_text(draft, other)}")
        if other is None or end > other.end:
            latest[work.machine] = work
