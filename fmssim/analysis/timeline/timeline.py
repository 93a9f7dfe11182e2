"""A schedule read against its scenario: the order of work on every part and every unit."""

import math
from bisect import bisect_right
from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from operator import attrgetter

from fmssim.analysis.timeline import reading
from fmssim.analysis.timeline.activities import (
    ScheduledOperation,
    ScheduledTrip,
    ToolEvent,
    ToolUse,
)
from fmssim.analysis.timeline.downtime import machine_downtimes
from fmssim.analysis.timeline.operators import Operators
from fmssim.analysis.timeline.spans import Spans
from fmssim.analysis.timeline.tooling import Tooling
from fmssim.analysis.timeline.usage import Unit, Usage
from fmssim.analysis.timeline.words import span_texts
from fmssim.model.dates import point_text
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.initial_state import Start
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number, to_time


class Timeline:
    """Takes any schedule, valid or not, and adds nothing that the schedule does not say.

    Its ticks are fine enough for both shop and schedule; `scale` of them make one of the shop's,
    and `factor` one of the schedule's. What began before `now` is a fact; `planned`
    has the other operations.
    """

    def __init__(self, scenario: Scenario, schedule: Schedule) -> None:
        self.scenario, self.schedule = scenario, schedule
        self.shop = shop = scenario.shop
        self.resolution = math.lcm(shop.resolution, schedule.resolution)
        self.scale = scale = self.resolution // shop.resolution
        self.factor = factor = self.resolution // schedule.resolution
        self.end = max(0, schedule.end * factor)
        self.now = max(0, (schedule.now or 0) * factor)
        self.lists_trips = schedule.trip_records is not None
        self.lists_tools = schedule.tool_records is not None
        self.fleets, self.tooling = reading.fleets_of(shop), Tooling(shop, scale)
        self.part_load = shop.part_load * scale
        self.releases: list[int] = [time * scale for time in shop.release.tolist()]
        self.part_starts = [Start(time * scale, station) for time, station in shop.part_starts]

        records = reading.with_setup_starts(schedule.operation_records, schedule.tool_records or ())
        self.operations = reading.read_operations(shop, reading.rescaled(records, factor), scale)
        if shop.operators or self.lists_changeovers:
            reading.read_tasks(shop, self.operations)
        by_name: reading.ByName = {
            (one.record.part, one.record.operation): one for one in self.operations
        }
        trips = reading.rescaled(schedule.trip_records or (), factor)
        self.trips = reading.read_trips(shop, trips, by_name)
        tool_records = reading.rescaled(schedule.tool_records or (), factor)
        self.tool_events = reading.read_tool_events(shop, tool_records, by_name)
        self.downtime_records = reading.rescaled(schedule.downtime_records or (), factor)
        unused = reading.rescaled(schedule.unused_changeovers, factor)
        self.unused_changeovers = reading.read_unused_changeovers(shop, unused)

        self.planned = self._mark_facts() if self.now else self.operations
        self._link_operations()
        self._link_unused_changeovers()
        self._link_trips()
        self._link_tool_events()
        settles_ties = self.lists_trips or self.lists_tools
        self.has_unknown_order = not settles_ties and self._mark_unknown_order()

        # With stochastic times, an operation's nominal time can reach past the makespan.
        longest = max((operation.nominal_time or 0 for operation in self.operations), default=0)
        horizon = 2 * (max(self.end, self.now) + longest)
        self.downtime = machine_downtimes(
            scenario, scale, self.on_machine, self.downtime_records, horizon
        )
        self.operators = Operators(shop, scale, self.downtime, horizon)

    @cached_property
    def lists_changeovers(self) -> bool:
        times = map(
            attrgetter("changeover_start", "changeover_end"), self.schedule.operation_records
        )
        return bool(self.now and self.lists_trips) or not {*times} <= {(None, None)}

    def is_past(self, time: int) -> bool:
        """Whether work that begins at this time is a fact: it began before the re-planning time."""
        return time < self.now and self.now > 0

    @cached_property
    def names_operators(self) -> bool:
        """Whether the schedule gives the operators of setups and processing."""
        return any(record.operator for record in self.schedule.operation_records)

    @cached_property
    def has_store(self) -> bool:
        """Whether a part may wait in the central buffer, even if no machine's buffer can fill."""
        settings = self.scenario.settings
        places = {settings.buffers.places, *(own.places for own in settings.machines.values())}
        limited = bool(places - {None, "unlimited"})
        return limited and settings.buffers.store and not self.shop.part_fleet.instant

    def changeover_pauses(self, operation: ScheduledOperation) -> Spans:
        """When its changeover cannot go on: breaks, and its operator's absences."""
        operator = operation.changeover.operator if operation.changeover else None
        return self.operators.planned_pauses(operation.machine, operator)

    def setup_pauses(self, operation: ScheduledOperation) -> Spans:
        """When its setup cannot go on: breaks, breakdowns, and its operator's absences."""
        if operation.operator is None:
            return self.downtime[operation.machine].pauses
        return self.operators.pauses(operation.machine, operation.operator)

    def processing_pauses(self, operation: ScheduledOperation) -> Spans:
        """The same for its processing, which an absence stops only where an operator stays."""
        if operation.operator and self.operators.stay_at(operation.machine):
            return self.operators.pauses(operation.machine, operation.operator)
        return self.downtime[operation.machine].pauses

    def time(self, ticks: int) -> Number:
        """Ticks in the user's unit."""
        return to_time(ticks, self.resolution)

    def when(self, ticks: int) -> str:
        """A point in time as messages give it: a number, and with `start` its date."""
        return point_text(self.time(ticks), self.shop.dates)

    def span_text(self, start: int, end: int) -> str:
        """For use in brackets: `3-6`, or `3-6, Mon 2027-03-01 09:00 to 12:00`."""
        return ", ".join(span_texts(self.time(start), self.time(end), self.shop.dates))

    def window_text(self, start: int, end: int) -> str:
        """For use in a sentence: `3-6`, or `3-6 (Mon 2027-03-01 09:00 to 12:00)`."""
        times, *dates = span_texts(self.time(start), self.time(end), self.shop.dates)
        return f"{times} ({dates[0]})" if dates else times

    def unit_start(self, resource: int, unit: int) -> Start:
        """When and where a unit, counted from 1, is first available."""
        time, station = self.shop.unit_start(resource, unit - 1)
        return Start(time * self.scale, station)

    def unit_starts(self, resource: int) -> list[Start]:
        """The start of each unit of a limited resource."""
        units = self.shop.resources[resource].units or 0
        return [self.unit_start(resource, unit) for unit in range(1, units + 1)]

    def driving_time(self, fleet: str, origin: int, destination: int) -> int:
        return int(self.fleets[fleet].travel.item(origin, destination)) * self.scale

    def handling_time(self, fleet: str) -> int:
        """At the pickup and the drop-off together."""
        return 2 * self.fleets[fleet].handling * self.scale

    def has_choice_of_copy(self, tool: int) -> bool:
        return self.shop.resources[tool].units != 1 and tool not in self.tooling.unlimited

    def trips_by_copy(self, tool: int) -> dict[int, list[ScheduledTrip]]:
        """The trips that carry a copy of the tool on its own."""
        if (trips := self._trips_by_copy.get(tool)) is None:
            trips = self._trips_by_copy[tool] = {}
            for trip in self.trips_carrying.get(("tool", self.shop.resources[tool].name), ()):
                implied = trip.destination + 1 if tool in self.tooling.unlimited else 1
                trips.setdefault(trip.record.copy or implied, []).append(trip)
        return trips

    @cached_property
    def past_tool_trips(self) -> dict[Unit, list[ScheduledTrip]]:
        """For each copy, the trips that carry it on its own and are facts."""
        return {
            (tool, copy): [trip for trip in trips if trip.fact]
            for tool in self.shop.resources_of(ResourceKind.TOOL)
            for copy, trips in self.trips_by_copy(tool).items()
        }

    @cached_property
    def earlier_on_machine(self) -> dict[ToolUse, ScheduledOperation]:
        """For a use whose copy is unknown, the last operation with that tool on its machine."""
        earlier = {}
        for tool in self.operation_usage.with_unknown_units:
            last: dict[int, ScheduledOperation] = {}
            for use in self.operation_usage.of_resource[tool]:
                if use.holder.machine in last:
                    earlier[use] = last[use.holder.machine]
                last[use.holder.machine] = use.holder
        return earlier

    def _mark_facts(self) -> list[ScheduledOperation]:
        """Mark the work that began before `now`, and return the other operations."""
        for trip in self.trips:
            trip.fact = trip.start < self.now
        for operation in self.operations:
            operation.fact = operation.start < self.now
        return [operation for operation in self.operations if not operation.fact]

    def _link_unused_changeovers(self) -> None:
        for changeover in self.unused_changeovers:
            operations = self.on_machine[changeover.operation.machine]
            following = bisect_right(operations, changeover.start, key=attrgetter("start"))
            if following < len(operations):
                operations[following].unused_changeover = changeover

    def _link_operations(self) -> None:
        self.of_part: list[list[ScheduledOperation]] = [[] for _ in self.shop.parts]
        for operation in self.operations:
            earlier = self.of_part[operation.part]
            operation.previous_of_part = earlier[-1] if earlier else None
            earlier.append(operation)
        self.in_order_of_time = self._in_order_of_time()
        uses = [use for operation in self.in_order_of_time for use in operation.uses]
        reading.identify_units(self.shop, uses, self.trips, self.tooling.unlimited)
        self.operation_usage = Usage(uses)
        self.on_machine = [self.operation_usage.holders(m) for m in range(len(self.shop.machines))]
        for operations in self.on_machine:
            for position, operation in enumerate(operations):
                operation.position = position

    def _link_trips(self) -> None:
        self.trips_carrying: dict[tuple[str, str | None], list[ScheduledTrip]] = defaultdict(list)
        self.rounds: dict[ScheduledOperation, list[ScheduledTrip]] = {}
        self._trips_by_copy: dict[int, dict[int, list[ScheduledTrip]]] = {}  # filled on demand
        for trip in self.trips:
            if trip.round_for:
                legs = self.rounds.setdefault(trip.round_for, [])
                trip.previous_leg = legs[-1] if legs else None
                legs.append(trip)
            elif trip.loaded:
                self.trips_carrying[trip.record.fleet, trip.record.item].append(trip)
        self.vehicle_usage = Usage(trip.vehicle for trip in self.trips if trip.vehicle)

    def _link_tool_events(self) -> None:
        self.events_of: dict[ScheduledOperation, list[ToolEvent]] = {}
        self.preloaded: dict[Unit, int] = {}  # the machine at which each such copy starts
        for event in self.tool_events:
            if event.action == "preloaded":
                self.preloaded.setdefault(event.copy, event.machine)
            elif event.operation:
                self.events_of.setdefault(event.operation, []).append(event)

    def _in_order_of_time(self) -> list[ScheduledOperation]:
        """Ties are broken by the order of the records, but within one part by the routing."""
        keys: dict[ScheduledOperation, tuple[int, int, int]] = {}
        for operation in self.operations:
            previous, position = operation.previous_of_part, operation.index
            if previous and previous.start == operation.end:
                position = max(position, keys[previous][2])
            keys[operation] = operation.start, operation.end, position
        return sorted(keys, key=keys.__getitem__)

    def _mark_unknown_order(self) -> bool:
        """Mark simultaneous operations of zero length in a plain table. True if there are any."""
        found = False
        for operations in self.operation_usage.of_unit.values():
            for first, second in pairwise(operations):
                if first.start == first.end == second.start == second.end:
                    first.order_unknown = second.order_unknown = found = True
        return found
