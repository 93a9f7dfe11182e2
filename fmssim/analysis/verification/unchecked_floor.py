"""What cannot be checked about changeovers, operators, fixtures and buffers."""

from collections.abc import Iterator
from functools import cache, partial

from fmssim.analysis.timeline.arrivals import shortest_trip
from fmssim.analysis.timeline.assumed_tasks import assume_tasks
from fmssim.analysis.timeline.changeovers import changeover_time, unlisted_changeovers
from fmssim.analysis.timeline.places.assumed import fitting_moves
from fmssim.analysis.timeline.places.instants import without_order
from fmssim.analysis.timeline.places.moves import listed_moves
from fmssim.analysis.timeline.setups import assume_shortest_setups, setup_range
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.words import listed
from fmssim.model.scenario.shop import NO_FIXTURE


def floor_rules(timeline: Timeline) -> Iterator[str]:
    """A sentence for each such constraint. Adds assumed setups and tasks to the timeline."""
    shop = timeline.shop
    yield from _ignored_columns(timeline)
    if not (shop.changeovers or shop.operators or shop.places) or not all(timeline.of_part):
        return
    assume_shortest_setups(timeline)
    if shop.operators or shop.places:
        unlisted = (one for one in timeline.operations if one.record.setup_start is None)
        if any(len(set(setup_range(timeline, operation))) > 1 for operation in unlisted):
            rules = ["operators"] * bool(shop.operators) + ["buffers"] * bool(shop.places)
            yield (
                f"Some setups may be longer than their minimum, but the {listed(rules)} were "
                "checked only with the minimum."
            )
    if timeline.has_unknown_order and any(
        changeover_time(timeline, operation) is None for operation in timeline.operations
    ):
        yield (
            "Some operations of zero length are simultaneous, so the changeovers that depend on "
            "their order were not checked."
        )
    if any(unlisted_changeovers(timeline)):
        yield "No changeovers are listed, so the only check was that there is time for each."
    if shop.operators and not assume_tasks(timeline):
        yield (
            "No assignment of the work to the operators was found, but one may exist. There are "
            "enough operators for the work whose times are known, and they have enough time in "
            "total. List the operators and the changeover times for a full check."
        )
    if shop.places:
        yield from _place_rules(timeline)


def _ignored_columns(timeline: Timeline) -> Iterator[str]:
    shop, records = timeline.shop, timeline.schedule.operation_records
    if timeline.now:
        records = tuple(operation.record for operation in timeline.planned)
    if not shop.operators and any(one.operator or one.changeover_operator for one in records):
        yield "The scenario has no work for operators, so the listed operators were not checked."
    holding = {one.part for one in timeline.planned if one.record.fixture is not None}
    if parts := [shop.parts[p] for p in sorted(holding) if shop.part_fixture[p] == NO_FIXTURE]:
        yield (
            f"The scenario has no fixture limit for {listed(parts)}, so the listed fixtures were "
            "not checked."
        )


def _place_rules(timeline: Timeline) -> Iterator[str]:
    assert timeline.shop.places
    if timeline.lists_trips:
        if None in without_order(
            listed_moves(timeline), timeline.shop.places.capacity, timeline.now
        ):
            yield (
                "Too many trips start at the same instant to try all their sequences. No sequence "
                "was found in which each trip finds buffer space, but one may exist."
            )
    elif fitting_moves(timeline, cache(partial(shortest_trip, timeline, "part"))) is None:
        yield (
            "No trip times were found that fit the buffers, but some may exist. There is buffer "
            "space for all parts at each instant. List the trips for a full check."
        )
