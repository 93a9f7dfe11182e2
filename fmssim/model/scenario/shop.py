"""A scenario as numbers: quantities expanded, names as indices, times in ticks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fmssim.model.dates import DateScale, point_text
from fmssim.model.scenario.changeovers import Changeovers
from fmssim.model.scenario.features import Features
from fmssim.model.scenario.initial_state import Start
from fmssim.model.scenario.objectives import OBJECTIVE_KINDS, Objective, ObjectiveKind
from fmssim.model.scenario.operators import Operators
from fmssim.model.scenario.past import Past
from fmssim.model.scenario.places import Places
from fmssim.model.scenario.resources import Needs, Resource, ResourceKind, repeat_spans
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.settings import Breakdowns, Policy
from fmssim.model.scenario.tooling import WHOLE_TIME, Kit, ToolingData
from fmssim.model.scenario.windows import Window as Window
from fmssim.model.ticks import Ints, Number, to_time

LOAD_UNLOAD = "LU"
CRIB = "crib"
NO_DUE = 2**61
NO_FIXTURE = -1


@dataclass(frozen=True, eq=False)
class Fleet:
    """The vehicles in row `resource` of the shop's resources, and their driving times.

    `travel[a, b]` is the drive between two stations, scaled. `size` is None if unlimited.
    """

    resource: int
    vehicles: Resource
    travel: Ints
    handling: int

    @property
    def size(self) -> int | None:
        return self.vehicles.units

    @property
    def home(self) -> int:
        return self.vehicles.home

    @cached_property
    def instant(self) -> bool:
        """Whether moving takes no time. Such a fleet makes no trips, whatever its size."""
        return self.handling == 0 and not self.travel.any()


@dataclass(frozen=True, eq=False, repr=False)
class Shop:
    """What planner, simulation and verifier all read. It holds data and none of the rules.

    Parts, operations and options are laid out as in a routing. Stations are the machines, then
    LU, then the crib. Resources are the machines, then the tools, then all others; so a machine
    has the same number as a station and as a resource. `unit_starts` holds only the units that the
    initial state names. `weight` is in whole units, of which `weight_resolution` make a weight of
    1; both are 1 where the objective ignores weights. `option_kit` is a number in `kits`, or
    NO_TOOL. `machine_groups` has each machine's name in the routing. `part_fixture` is a row of
    `resources`, or NO_FIXTURE. `changeovers`, `operators` and `places` are None unless active.
    A part is a lot of `part_pieces`, and `option_time` is for all of them. `part_orders` are blank
    without an order list. `closed_hours` has those of the `windows` that come from a calendar.
    Only the shop that is left at a re-plan has a `past`.
    """

    resolution: int
    policy: Policy
    objective: Objective
    parts: tuple[str, ...]
    operations: tuple[str, ...]
    resources: tuple[Resource, ...]
    part_start: Ints
    option_start: Ints
    option_machine: Ints
    option_kit: Ints
    option_time: Ints
    release: Ints
    due: Ints
    weight: Ints
    weight_resolution: int
    part_load: int
    windows: tuple[tuple[Window, ...], ...]
    closed_hours: tuple[tuple[Window, ...], ...]
    part_fleet: Fleet
    tool_fleet: Fleet
    return_parts: bool
    tools_preloaded: bool
    kits: tuple[Kit, ...]
    tooling: ToolingData
    preloaded: bool
    machine_groups: tuple[str, ...]
    breakdowns: Breakdowns
    part_starts: tuple[Start, ...]
    unit_starts: Mapping[tuple[int, int], Start]
    part_fixture: Ints
    changeovers: Changeovers | None
    operators: Operators | None
    places: Places | None
    part_orders: tuple[str, ...]
    part_products: tuple[str, ...]
    part_pieces: Ints
    dates: DateScale | None
    features: Features = frozenset()
    past: Past = field(default_factory=Past)

    def resources_of(self, kind: ResourceKind) -> list[int]:
        return [number for number, resource in enumerate(self.resources) if resource.kind is kind]

    def unit_start(self, resource: int, unit: int) -> Start:
        """When and where a resource's unit, counted from 0, is first available."""
        return self.unit_starts.get((resource, unit)) or Start(0, self.resources[resource].home)

    @cached_property
    def option_needs(self) -> Needs:
        """What each option holds from the start of its setup to its end: machine, then tools."""
        start, resource = self._by_need([kit.tools for kit in self.kits])
        resource += len(self.machines)
        resource[start[:-1]] = self.option_machine
        return Needs(start, resource)

    @cached_property
    def need_usage(self) -> Ints:
        """For each entry of `option_needs`, the life that it uses up; 0 for a machine."""
        start, usage = self._by_need([kit.usage for kit in self.kits])
        whole, pieces = (
            np.repeat(x, np.diff(start)) for x in (self.option_time, self.option_pieces)
        )
        return np.where(usage == WHOLE_TIME, whole, usage * pieces)

    @cached_property
    def option_pieces(self) -> Ints:
        """The pieces in each option's part."""
        pieces: Ints = self.part_pieces[self.part_of[self.operation_of]]
        return pieces

    def _by_need(self, by_kit: list[tuple[int, ...]]) -> tuple[Ints, Ints]:
        """Where each option's needs start; and 0 for its machine, followed by its kit's values."""
        lists = [(0,), *((0, *values) for values in by_kit)]
        starts = np.cumsum([0, *map(len, lists)])
        start, entry = repeat_spans(starts, self.option_kit - NO_TOOL)
        return start, np.array([v for values in lists for v in values], dtype=np.int64)[entry]

    @cached_property
    def kit_names(self) -> tuple[str, ...]:
        """The names in the routing's tool column."""
        return tuple(kit.name for kit in self.kits)

    @cached_property
    def part_needs(self) -> Needs:
        """What each part holds from its first pick-up until it is complete: pallet, then fixture.

        Those that are unlimited are left out.
        """
        pallets = self.resources_of(ResourceKind.PALLET)
        limited = [number for number in pallets if self.resources[number].units is not None]
        return Needs.from_columns(len(self.parts), [*limited, self.part_fixture])

    @cached_property
    def machines(self) -> tuple[str, ...]:
        return tuple(resource.name for resource in self._all(ResourceKind.MACHINE))

    @cached_property
    def tools(self) -> tuple[str, ...]:
        return tuple(resource.name for resource in self._all(ResourceKind.TOOL))

    @cached_property
    def copies(self) -> Ints:
        """Each tool's units. An unlimited tool has one for each machine."""
        return np.array([tool.units for tool in self._all(ResourceKind.TOOL)], dtype=np.int64)

    @cached_property
    def tool_change(self) -> Ints:
        """Each tool's change time; the least, where machines differ."""
        return np.array([tool.change for tool in self._all(ResourceKind.TOOL)], dtype=np.int64)

    @cached_property
    def pallets(self) -> int | None:
        """None where there are enough for every part."""
        return self._all(ResourceKind.PALLET)[0].units

    def _all(self, kind: ResourceKind) -> list[Resource]:
        return [resource for resource in self.resources if resource.kind is kind]

    @cached_property
    def stations(self) -> tuple[str, ...]:
        return (*self.machines, LOAD_UNLOAD, CRIB)

    @cached_property
    def part_of(self) -> Ints:
        """Each operation's part."""
        return np.repeat(np.arange(len(self.parts)), np.diff(self.part_start))

    @cached_property
    def operation_of(self) -> Ints:
        """Each option's operation."""
        return np.repeat(np.arange(len(self.operations)), np.diff(self.option_start))

    @cached_property
    def operation_index(self) -> dict[tuple[str, str], int]:
        """An operation's number, by its part's name and its label."""
        owners = (self.parts[part] for part in self.part_of.tolist())
        return {key: i for i, key in enumerate(zip(owners, self.operations, strict=True))}

    @property
    def tools_stay(self) -> bool:
        """Whether each copy keeps to one machine: by policy, or because no vehicle can move it."""
        stranded = self.tool_fleet.size == 0 and not self.tool_fleet.instant
        return self.policy == "part-movement" or (stranded and self.tools_preloaded)

    @property
    def parts_make_trips(self) -> bool:
        """Where places are limited, a part makes a trip even if that takes no time."""
        return not self.part_fleet.instant or self.places is not None

    @property
    def parts_stay(self) -> bool:
        return self.policy == "tool-movement"

    def time(self, ticks: int) -> Number:
        """Ticks in the user's unit."""
        return to_time(ticks, self.resolution)

    def when(self, ticks: int) -> str:
        """A point in time as messages give it: a number, and with `start` its date."""
        return point_text(self.time(self.past.now + ticks), self.dates)

    @property
    def objective_kind(self) -> ObjectiveKind:
        return OBJECTIVE_KINDS[self.objective]

    @property
    def value_resolution(self) -> int:
        """The whole units in which the objective is counted, to one unit of the user's."""
        return self.weight_resolution * (self.resolution if self.objective_kind.is_time else 1)

    def value(self, units: int) -> Number:
        """A value of the objective in the user's unit."""
        return to_time(units, self.value_resolution)

    @cached_property
    def least_value(self) -> int:
        """No value is lower: 0, or the maximum lateness if every part ended at time 0."""
        earliest_due = int(self.due.min())
        return -earliest_due if self.objective == "max-lateness" and earliest_due != NO_DUE else 0

    @cached_property
    def value_ceiling(self) -> int:
        """A generous estimate of the largest time or value that any plan can reach."""
        absences = [hours.away for hours in self.operators.hours] if self.operators else []
        windows = [time for own in (*self.windows, *absences) for w in own for time in w[:3]]
        changes = [int(times.max(initial=0)) for times in (self.tooling.change, self.tooling.renew)]
        delays = [self.part_load, self.part_fleet.handling, *changes, *windows]
        drive = int(max(self.part_fleet.travel.max(), self.tool_fleet.travel.max()))
        step = int(self.option_time.max()) + 4 * drive + 8 * max(delays)
        step += self.changeovers.longest if self.changeovers else 0
        step += 2 * (drive + self.part_fleet.handling) if self.places else 0
        further_tools = max((len(kit.tools) for kit in self.kits), default=1) - 1
        step += further_tools * (drive + self.tool_fleet.handling + sum(changes))
        begin = max(start.time for start in (*self.part_starts, *self.unit_starts.values()))
        span = begin + step * len(self.operations) - min(int(self.due.min()), 0)
        kind, weight = self.objective_kind, sum(self.weight.tolist())
        if not kind.uses_weights:
            return span
        return span * max(weight, 1) if kind.is_time else max(span, weight)

    def describe(self, operation: int) -> str:
        """An operation as messages name it."""
        return f"{self.parts[self.part_of[operation]]} operation {self.operations[operation]}"
