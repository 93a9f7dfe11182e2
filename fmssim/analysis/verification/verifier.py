"""The verifier: checks a schedule from any source against the scheduling constraints."""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from fmssim.analysis.timeline.preloading import assume_preloading
from fmssim.analysis.timeline.setups import assume_shortest_setups
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.verification.checks import (
    changeovers,
    departures,
    downtime,
    life,
    magazines,
    operations,
    operators,
    pallets,
    places,
    records,
    rounds,
    tool_records,
    trips,
    unlisted_tools,
    unlisted_trips,
    vehicles,
    workload,
)
from fmssim.analysis.verification.findings import Finding, Findings, from_now
from fmssim.model.collector import collector_paused
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule

Check = Callable[[Timeline], Findings]


class Violation(NamedTuple):
    """A violated constraint.

    Attributes:
        rule: The short name of the constraint.
        message: A sentence that says what violated it, and when.
    """

    rule: str
    message: str

    def __str__(self) -> str:
        return self.message


def _planned(check: Check) -> Check:
    """Apply a check only to the work that starts at or after the re-planning time."""
    return lambda timeline: from_now(timeline, check(timeline))


# These depend on when each setup starts, so they run again once unlisted setups are added.
START_CHECKS: tuple[Check, ...] = (
    operations.check_part_starts,
    operations.check_part_order,
    operations.check_machines_and_tools,
    _planned(downtime.check_maintenance),
)


def _check_time_for_setups(timeline: Timeline) -> Findings:
    """Setups that are not listed still take time. They stay in the timeline for later stages."""
    if assume_shortest_setups(timeline):
        for check in START_CHECKS:
            for finding in check(timeline):
                message = (
                    f"the schedule leaves no time for setup; once it is added, {finding.message}"
                )
                yield finding._replace(rule="setup", message=message)


# Each stage relies on those before it. Within a stage, the more likely cause comes first.
STAGES: tuple[tuple[Check, ...], ...] = (
    (records.check_operation_names,),
    (
        records.check_no_operation_missing,
        records.check_options,
        records.check_options_usable,
        records.check_copies_exist,
        records.check_operation_times,
        changeovers.check_changeover_times,
        changeovers.check_unused_changeover_records,
        operators.check_operators_exist,
        records.check_trip_records,
        tool_records.check_tool_record_names,
    ),
    (
        _planned(downtime.check_breaks),
        _planned(operators.check_operation_hours),
        downtime.check_durations,
        *START_CHECKS,
        changeovers.check_unused_changeovers,
        operations.check_policy,
    ),
    (tool_records.check_tool_record_setups,),
    (magazines.check_magazines, life.check_life),
    (_planned(operations.check_setups), _check_time_for_setups),
    (
        _planned(operators.check_changeover_hours),
        changeovers.check_changeovers,
        changeovers.check_time_for_changeovers,
    ),
    (_planned(operators.check_work_has_operator), _planned(operators.check_operators_needed)),
    (_planned(workload.check_workload),),
    (downtime.check_downtime_records, _planned(vehicles.check_vehicles_exist)),
    (
        _planned(places.check_store),
        trips.check_itineraries,
        rounds.check_rounds,
        _planned(trips.check_trip_times),
        unlisted_trips.check_time_for_trips,
        _planned(unlisted_trips.check_unnamed_copies),
    ),
    (
        _planned(vehicles.check_vehicle_capacity),
        _planned(rounds.check_one_vehicle_per_round),
        vehicles.check_vehicle_routes,
        _planned(rounds.check_call_order),
        _planned(unlisted_trips.check_fleet_sizes),
    ),
    (departures.check_departures, _planned(unlisted_tools.check_some_loading_fits)),
    (pallets.check_pallets, _planned(places.check_places), downtime.check_listed_windows),
)


@collector_paused()  # its passes over the growing timeline would take more than linear time
def verify(scenario: Scenario, schedule: Schedule) -> list[Violation]:
    """Check a schedule against all constraints of a scenario.

    The checks run in stages and stop after the first stage that finds a violation, because later
    stages would mostly report its consequences. In a re-planned schedule, work that started before
    `schedule.now` only has to be physically possible.

    Args:
        scenario: The cell and the work to be done.
        schedule: Any schedule, from fmssim or from another program.

    Returns:
        The violations, earliest first. The list is empty if the schedule is valid.
    """
    timeline = Timeline(scenario, schedule)
    assume_preloading(timeline)
    for checks in STAGES:
        if found := _without_repeats(finding for check in checks for finding in check(timeline)):
            found.sort(key=lambda finding: finding.time)
            return [Violation(finding.rule, finding.message) for finding in found]
    return []


def _without_repeats(findings: Iterable[Finding]) -> list[Finding]:
    """Drop each finding that is about something which an earlier one blames."""
    blamed: set[Hashable] = set()
    kept = []
    for finding in findings:
        if blamed.isdisjoint(finding.blames) and blamed.isdisjoint(finding.involves):
            kept.append(finding)
            blamed.update(finding.blames)
    return kept
