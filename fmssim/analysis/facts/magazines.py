"""The tool records of the past: those of the record, or else those that the rules would give."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from math import inf
from typing import Literal

from fmssim.analysis.facts.draft import Draft
from fmssim.analysis.timeline.activities import ScheduledOperation
from fmssim.analysis.timeline.full_timeline import known_unit
from fmssim.analysis.timeline.itineraries import used_copies
from fmssim.analysis.timeline.past import past_of_copy
from fmssim.analysis.timeline.stays import Stays
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Unit
from fmssim.model.schedule import ToolRecord

Action = Literal["preloaded", "in", "out", "renewed"]


def keep_tool_records(draft: Draft) -> bool:
    """Returns whether the record has some, and they fit the scenario's kits."""
    if draft.given.tool_records is None:
        return False
    shop, kept = draft.shop, []
    machines = {name: number for number, name in enumerate(shop.machines, 1)}
    unlimited = dict(zip(shop.tools, shop.tooling.unlimited.tolist(), strict=True))
    for record in draft.given.tool_records:
        if record.time < draft.now and record.machine in machines and record.tool in unlimited:
            own = machines[record.machine] if unlimited[record.tool] else record.copy
            kept.append(record._replace(copy=own))
    draft.tools = kept
    if not _fit(draft.timeline()):
        draft.tools = None
    return draft.tools is not None


def _fit(timeline: Timeline) -> bool:
    stays = Stays(timeline)
    if stays.contradictions:
        return False
    for event in timeline.tool_events:
        served = event.operation
        if served and (served.start, served.machine) != (event.time, event.machine):
            return False
        if not served and (event.record.part or event.action in ("in", "renewed")):
            return False
    present = [stay.entered.copy for stay in stays.all if stay.left is None]
    uses = (use for operation in timeline.operations for use in operation.tools)
    return len(present) == len(set(present)) and all(
        (stay := stays.latest(use)) and stay.lasts_through(use.holder) for use in uses
    )


def assumed_preloads(timeline: Timeline) -> Iterator[ToolRecord]:
    """Each machine has the copies that it used first, unless a recorded trip brought them."""
    for machine, operations in enumerate(timeline.on_machine):
        slots, copies = timeline.tooling.slots[machine], []
        for operation in operations[:1] if slots is None else operations:
            first_used = [known_unit(use) for use in operation.tools if not use.previous]
            first_used.sort(
                key=lambda copy: (-timeline.tooling.change_time(machine, copy[0]), copy)
            )
            copies += first_used
        unmoved = [c for c in copies if all(m.previous for m in past_of_copy(timeline, c)[0])]
        yield from (_record(timeline, machine, copy, "preloaded", 0) for copy in unmoved[:slots])


class Magazines:
    """Goes through the setups. `times` has each one's time for changes and renewals.

    A copy is renewed when it is worn out, unless its operation had no time at all for a setup.
    """

    def __init__(self, timeline: Timeline, earliest: dict[ScheduledOperation, int]) -> None:
        self.records: list[ToolRecord] = []
        self.times: dict[ScheduledOperation, int] = defaultdict(int)
        self._timeline, self._tooling = timeline, timeline.tooling
        self._machine_of: dict[Unit, int] = {}
        self._content: dict[int, dict[Unit, None]] = defaultdict(dict)  # the longest unused first
        self._used: dict[Unit, int] = defaultdict(int)
        self._next_use: dict[Unit, Iterator[ScheduledOperation]] = {}
        self._coming: dict[Unit, ScheduledOperation | None] = {}
        self._leaving: list[tuple[int, Unit]] = []
        self._pick_ups = _pick_ups(timeline)
        for copy, machine in timeline.preloaded.items():
            self._put_in(machine, copy, "preloaded", 0)
            self._release(copy, None)
        for operation in timeline.in_order_of_time:
            self._pick_up_until(operation.start)
            self._change(operation)
            self._renew(operation, has_time=earliest[operation] < operation.processing_start)
        self._pick_up_until(inf)

    def _change(self, operation: ScheduledOperation) -> None:
        machine, time = operation.machine, operation.start
        held, content = [known_unit(use) for use in operation.tools], self._content[machine]
        missing = [copy for copy in held if copy not in content]
        for copy in missing:
            self._take_out(copy, time)
        others, slots = [copy for copy in content if copy not in held], self._tooling.slots[machine]
        excess = len(others) if slots is None else len(others) + len(held) - slots
        for copy in heapq.nsmallest(excess, others, key=lambda c: self._worth(machine, c)):
            self._take_out(copy, time, operation)
        for copy in missing:
            self._put_in(machine, copy, "in", time, operation)
            self.times[operation] += self._tooling.change_time(machine, copy[0])
        for copy in held:
            content[copy] = content.pop(copy)
            self._release(copy, operation)

    def _renew(self, operation: ScheduledOperation, has_time: bool) -> None:
        for use, usage in self._tooling.usage(operation):
            copy, machine = known_unit(use), operation.machine
            if self._used[copy] + usage > self._tooling.life.get(use.resource, inf):
                time = self._tooling.renewal_time(machine, use.resource)
                if has_time or not time:
                    self._add(machine, copy, "renewed", operation.start, operation)
                    self.times[operation] += time
                    self._used[copy] = 0
            self._used[copy] += usage

    def _worth(self, machine: int, copy: Unit) -> tuple[int, int]:
        """The sort key for unloading: the copy with the lowest key is unloaded first."""
        if (coming := self._coming[copy]) is None:
            return 1, 0
        return (2, -coming.position) if coming.machine == machine else (0, coming.start)

    def _release(self, copy: Unit, operation: ScheduledOperation | None) -> None:
        """Look up what follows this use of the copy."""
        if copy not in self._next_use:
            holders = self._timeline.operation_usage.of_unit.get(copy, [])
            self._next_use[copy] = iter(holders[bool(operation) :])
        self._coming[copy] = next(self._next_use[copy], None)
        if (time := self._pick_ups.get((copy, operation))) is not None:
            heapq.heappush(self._leaving, (time, copy))

    def _pick_up_until(self, time: float) -> None:
        while self._leaving and self._leaving[0][0] <= time:
            pick_up, copy = heapq.heappop(self._leaving)
            self._take_out(copy, pick_up)

    def _put_in(
        self,
        machine: int,
        copy: Unit,
        action: Action,
        time: int,
        operation: ScheduledOperation | None = None,
    ) -> None:
        self._content[machine][copy], self._machine_of[copy] = None, machine
        self._add(machine, copy, action, time, operation)

    def _take_out(self, copy: Unit, time: int, operation: ScheduledOperation | None = None) -> None:
        if (machine := self._machine_of.pop(copy, None)) is not None:
            del self._content[machine][copy]
            self._add(machine, copy, "out", time, operation)

    def _add(
        self,
        machine: int,
        copy: Unit,
        action: Action,
        time: int,
        operation: ScheduledOperation | None,
    ) -> None:
        record = _record(self._timeline, machine, copy, action, time)
        if operation:
            record = record._replace(
                part=operation.record.part, operation=operation.record.operation
            )
        self.records.append(record)


def _pick_ups(timeline: Timeline) -> dict[tuple[Unit, ScheduledOperation | None], int]:
    """When a trip first takes a copy away after an operation."""
    times: dict[tuple[Unit, ScheduledOperation | None], int] = {}
    for copy in {*used_copies(timeline), *timeline.preloaded}:
        trips = iter(timeline.past_tool_trips.get(copy, ()))
        for move in past_of_copy(timeline, copy)[0]:
            legs = timeline.rounds[move.next] if move.next and move.in_round else ()
            trip = next((leg for leg in legs if leg.origin == move.origin) if legs else trips)
            times.setdefault((copy, move.previous), trip.start)
    return times


def _record(timeline: Timeline, machine: int, copy: Unit, action: Action, time: int) -> ToolRecord:
    shop = timeline.shop
    return ToolRecord(shop.machines[machine], shop.resources[copy[0]].name, copy[1], action, time)
