"""Each part's waiting time for operators, fixtures and buffer space, and in the central buffer."""

from collections.abc import Callable

from fmssim.analysis.timeline.full_timeline import FullTimeline
from fmssim.analysis.timeline.occupancy import occupancy
from fmssim.analysis.timeline.readiness import operator_waits
from fmssim.analysis.timeline.spans import Spans
from fmssim.model.scenario.features import Feature


def part_waits(timeline: FullTimeline) -> dict[str, list[int]]:
    """The figures whose rules are active, in ticks by part. No instant counts in two of them."""
    figures: dict[str, tuple[Feature, Callable[[FullTimeline, int], int]]] = {
        "waiting_for_operator": (Feature.OPERATORS, _for_operator),
        "waiting_for_fixture": (Feature.FIXTURES, _for_fixture),
        "waiting_for_room": (Feature.PLACES, _for_room),
        "in_store": (Feature.STORE, _in_store),
    }
    return {
        figure: [ticks(timeline, part) if done else 0 for part, done in enumerate(timeline.of_part)]
        for figure, (feature, ticks) in figures.items()
        if feature in timeline.shop.features
    }


def _for_operator(timeline: FullTimeline, part: int) -> int:
    """The part is at its machine, which waits for an operator on its behalf."""
    ticks = 0
    for operation in timeline.of_part[part]:
        downtime, arrival = timeline.downtime[operation.machine], timeline.part_arrival(operation)
        for wait in Spans(operator_waits(timeline, operation)).covered_spans(
            arrival, operation.end
        ):
            ticks += sum(
                downtime.maintenance.free_time(*s) for s in downtime.pauses.free_spans(*wait)
            )
    return ticks


def _for_fixture(timeline: FullTimeline, part: int) -> int:
    """The part is available, and the fixture that it gets is not."""
    fixture, start = timeline.shop.part_fixture.item(part), timeline.first_activity(part).start
    free = (timeline.free_since(use) for use in timeline.part_uses[part] if use.resource == fixture)
    return max(0, min(max(free, default=0), start) - timeline.part_starts[part].time)


def _for_room(timeline: FullTimeline, part: int) -> int:
    """The part is ready, but its next machine is full. Time in the central buffer is excluded."""
    ticks, full = 0, occupancy(timeline).full
    for operation in timeline.of_part[part]:
        trip, previous = timeline.part_delivery(operation), operation.previous_of_part
        if trip is None or operation.machine not in full:
            continue
        if previous:
            ready, leaves = previous.end, timeline.to_store.get(previous, trip).start
        else:
            units_free = map(timeline.free_since, timeline.part_uses[part])
            ready, leaves = max([timeline.part_starts[part].time, *units_free]), trip.start
        if ready < leaves:
            ticks += leaves - ready - full[operation.machine].free_time(ready, leaves)
    return ticks


def _in_store(timeline: FullTimeline, part: int) -> int:
    stays, store = timeline.stays_of(part), timeline.shop.part_fleet.home
    return sum(stay.end - stay.arrival for stay in stays if stay.station == store)
