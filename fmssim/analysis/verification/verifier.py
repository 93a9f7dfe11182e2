"""The verifier: holds anyone's schedule against the rules of the floor."""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from fmssim.analysis.timeline.floor import Floor
from fmssim.analysis.timeline.setups import assume_least_setups
from fmssim.analysis.verification.checks import downtime, operations, pallets, records, room, trips
from fmssim.analysis.verification.checks.finding import Finding, Findings
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule

Check = Callable[[Floor], Findings]


class Violation(NamedTuple):
    """A broken rule: its short name, and a sentence that says who broke it and when."""

    rule: str
    message: str

    def __str__(self) -> str:
        return self.message


# What an operation must keep to for as long as it holds its part, machine and tool.
HOLDS: tuple[Check, ...] = (
    operations.part_order,
    operations.machines_exclusive,
    operations.copies_exclusive,
    operations.enough_copies,
    downtime.maintenance_kept,
)


def _room_for_setups(floor: Floor) -> Findings:
    """Setups that are not recorded still take time. Later rounds count with it too."""
    if assume_least_setups(floor):
        for check in HOLDS:
            for finding in check(floor):
                message = f"there is no room for setup: with it, {finding.message}"
                yield finding._replace(rule="setup", message=message)


# Each round relies on those before it, and within one the likelier cause goes first.
ROUNDS: tuple[tuple[Check, ...], ...] = (
    (records.known_operations,),
    (
        records.all_operations,
        records.allowed_options,
        records.existing_copies,
        records.forward_times,
        records.sound_trips,
    ),
    (downtime.breaks_kept, downtime.right_durations, *HOLDS, operations.policy_kept),
    (operations.right_setups, _room_for_setups),
    (downtime.real_breakdowns, trips.existing_vehicles),
    (trips.items_carried, trips.right_trip_times, room.room_for_trips, room.room_for_copies),
    (trips.vehicles_drive, room.room_in_fleets),
    (pallets.pallets_suffice, downtime.windows_recorded),
)


def verify(scenario: Scenario, schedule: Schedule) -> list[Violation]:
    """The rules that a schedule breaks, earliest first; none if it is valid.

    Checking stops after the first round that finds a fault, since later ones would mostly
    find its consequences. `unchecked` says what a plain table does not allow to be checked.
    """
    floor = Floor(scenario, schedule)
    for checks in ROUNDS:
        if found := _first_causes(finding for check in checks for finding in check(floor)):
            return [Violation(finding.rule, finding.message) for finding in found]
    return []


def _first_causes(findings: Iterable[Finding]) -> list[Finding]:
    """In order of time, without those that accuse something a second time."""
    accused: set[Hashable] = set()
    causes = []
    for finding in findings:
        if accused.isdisjoint(finding.suspects):
            causes.append(finding)
            accused.update(finding.suspects)
    return sorted(causes, key=lambda finding: finding.time)
