"""The choices that a table without tool records leaves: what each setup puts in and renews.

A setup puts in only what its operation holds. So a copy is either put in for a use, or it was kept
since its previous one and took a slot at every operation between them.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from fmssim.analysis.timeline.activities import ScheduledOperation, ToolUse
from fmssim.analysis.timeline.attendance import setup_times
from fmssim.analysis.timeline.loading.gaps import Earliest, earliest_setups
from fmssim.analysis.timeline.preloading import has_unknown_start
from fmssim.analysis.timeline.setups import (
    has_unknown_predecessor,
    loading_time,
    needs_mounting,
    previous_use,
    stays_mounted,
)
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.model.scenario.tooling import UNLIMITED_SLOTS

# A machine's free slots are listed for time 0, and then for each of its operations.
TIME_0 = 0
NO_TIME = -1
ANY_TIME = 2**62


class Change(NamedTuple):
    """A copy that is loaded, which takes `time`, or else takes a slot from the entry `since` on."""

    use: ToolUse
    time: int
    since: int


class Renewal(NamedTuple):
    """A copy that may be renewed, which takes `time`, before the operation uses up `usage`."""

    use: ToolUse
    time: int
    usage: int


@dataclass(slots=True, eq=False)
class Setup:
    """`time` is what its gap leaves for `changes` and `renewals`, after all that it must do.

    It has that time if all of `preloadable` start in the magazine, and else `time_if_fetched`.
    If the table gives its start, and so its length, it is `exact` and must use all of its time.
    """

    operation: ScheduledOperation
    earliest: int
    time: int = ANY_TIME
    time_if_fetched: int = ANY_TIME
    exact: bool = False
    put_in: list[ToolUse] = field(default_factory=list)  # under any loading
    changes: list[Change] = field(default_factory=list)
    renewals: list[Renewal] = field(default_factory=list)
    preloadable: list[Change] = field(default_factory=list)  # longest change time first
    maybe_preloaded: list[Change] = field(default_factory=list)  # or fetched from any machine

    @property
    def entry(self) -> int:
        """Its place in the list of its machine's free slots."""
        return self.operation.position + 1

    @property
    def most_time(self) -> int:
        return max(self.time, self.time_if_fetched)


def setups_of(timeline: Timeline) -> list[Setup]:
    """In order of time."""
    earliest = earliest_setups(timeline)
    return [_setup(timeline, one, earliest[one]) for one in timeline.in_order_of_time]


def free_slots(timeline: Timeline, machine: int) -> list[int]:
    """At time 0, and beside the tools of each operation."""
    slots, operations = timeline.tooling.slots[machine], timeline.on_machine[machine]
    if slots is None:
        return [UNLIMITED_SLOTS, *(0 for _ in operations)]
    return [slots, *(slots - len(operation.tools) for operation in operations)]


def _setup(timeline: Timeline, operation: ScheduledOperation, earliest: Earliest) -> Setup:
    tooling, machine = timeline.tooling, operation.machine
    setup, certain = Setup(operation, earliest.preloaded), loading_time(timeline, operation)
    for use, usage in tooling.usage(operation):
        time = tooling.change_time(machine, use.resource)
        earlier = previous_use(timeline, use)
        if needs_mounting(timeline, use):
            setup.put_in.append(use)
            certain += time
        elif not stays_mounted(timeline, use):
            since = earlier.position + 2 if earlier else TIME_0
            unlimited = tooling.slots[machine] == UNLIMITED_SLOTS
            setup.changes.append(Change(use, time, setup.entry if unlimited else since))
            if not earlier and has_unknown_start(timeline, use):
                setup.maybe_preloaded.append(setup.changes[-1])
            elif not earlier:
                setup.preloadable.append(setup.changes[-1])
        if use.resource in tooling.life:
            setup.renewals.append(Renewal(use, tooling.renewal_time(machine, use.resource), usage))
    for changes in (setup.changes, setup.preloadable):
        changes.sort(key=lambda change: (-change.time, change.use.resource))
    if not (timeline.has_unknown_order and has_unknown_predecessor(operation)):
        setup.exact = (
            operation.record.setup_start is not None
            and len(setup_times(timeline, operation, operation.start)) == 1
        )
        setup.time, setup.time_if_fetched = (
            _time_for_choices(timeline, operation, start, certain) for start in earliest
        )
    return setup


def _time_for_choices(
    timeline: Timeline, operation: ScheduledOperation, earliest: int | None, certain: int
) -> int:
    if earliest is None or earliest > operation.start:
        return NO_TIME
    start = earliest if operation.record.setup_start is None else operation.start
    return max(NO_TIME, max(setup_times(timeline, operation, start)) - certain)
