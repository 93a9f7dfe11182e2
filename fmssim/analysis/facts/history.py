"""Complete a progress record, so that it has full records of all past work."""

from fmssim.analysis.facts.assumed_trips import (
    assume_part_trips,
    assume_tool_trips,
    assume_vehicles,
)
from fmssim.analysis.facts.changed_kits import needs_other_copies
from fmssim.analysis.facts.conflicts import check_rows, check_trips
from fmssim.analysis.facts.copies import Copies
from fmssim.analysis.facts.draft import Draft, begin_of
from fmssim.analysis.facts.ends import keep_breakdowns, settle_ends
from fmssim.analysis.facts.kept_trips import keep_trips, recorded_fleets
from fmssim.analysis.facts.magazines import Magazines, assumed_preloads, keep_tool_records
from fmssim.analysis.facts.pallets import assume_pallets
from fmssim.analysis.facts.room import free_pallets, make_room
from fmssim.analysis.facts.selection import select
from fmssim.analysis.facts.setups import (
    assume_changeovers,
    assume_operators,
    assume_setups,
    earliest_setups,
)
from fmssim.model.collector import collector_paused
from fmssim.model.errors import refuse
from fmssim.model.record import Record
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import TOOLING_FEATURES, Feature
from fmssim.model.schedule import Schedule


@collector_paused()
def history(scenario: Scenario, record: Record, at: float) -> Schedule:
    """What began before `at`, as the simulation would have recorded it, with `now` set.

    What the record does not tell is assumed, and the `notes` say so. Of the downtime, only the
    breakdowns are listed. A record that cannot be true raises `InputError`.
    """
    draft = select(scenario, record, at)
    check_rows(draft)
    copies = Copies(draft)
    copies.hand_out()
    _refuse(draft, record)
    draft.operations = [operation.record for operation in draft.timeline().in_order_of_time]

    shop, fleets = scenario.shop, recorded_fleets(draft)
    # The recorded trips of tools say nothing about other copies than those that made them.
    if "tool" in fleets and (copies.assumed or needs_other_copies(shop, record)):
        fleets.remove("tool")
        draft.note("The recorded tool trips are ignored, because they may be of other copies.")
    has_tooling = bool(shop.features & TOOLING_FEATURES)
    has_tool_records = has_tooling and not copies.assumed and keep_tool_records(draft)
    keep_trips(draft, fleets)
    check_trips(draft)
    _refuse(draft, record)
    if has_tooling and not has_tool_records:
        draft.tools = list(assumed_preloads(draft.timeline())) if shop.preloaded else []

    assume_setups(draft, has_tool_records)
    assume_changeovers(draft)
    assume_operators(draft)
    settle_ends(draft)
    keep_breakdowns(draft)
    _assume_transport(draft, fleets)
    if has_tooling and not has_tool_records:
        _assume_tool_records(draft)
    assume_pallets(draft)
    _refuse(draft, record)
    draft.operations.sort(key=begin_of)
    draft.trips.sort(key=lambda trip: trip.start)
    return draft.schedule()


def _assume_transport(draft: Draft, recorded: set[str]) -> None:
    if draft.shop.parts_make_trips:
        assume_part_trips(draft, only_returns="part" in recorded)
        if draft.shop.return_parts:
            free_pallets(draft)
    if not draft.shop.tool_fleet.instant and "tool" not in recorded:
        assume_tool_trips(draft)
    make_room(draft)
    assume_vehicles(draft)


def _assume_tool_records(draft: Draft) -> None:
    timeline, features = draft.timeline(), draft.shop.features
    draft.tools = Magazines(timeline, earliest_setups(timeline)).records
    if draft.now and features & {Feature.MAGAZINES, Feature.PRELOADING}:
        draft.note(
            "The record has no tool changes: a magazine is assumed to hold the tools that its "
            "machine has used, as far as they fit and have not left, and no others."
        )
    if draft.tools and Feature.TOOL_LIFE in features:
        draft.note(
            "The record has no renewals: tools wear by their nominal times, and a tool that was "
            "worn out is assumed to be renewed unless there was no time for a setup."
        )


def _refuse(draft: Draft, record: Record) -> None:
    problems = sorted(draft.problems, key=lambda problem: (not problem[0], problem[0]))
    refuse(record.source, [f"row {row}: {text}" if row else text for row, text in problems])
