"""What all processes of one run share."""

from dataclasses import dataclass, field
from functools import cached_property

from fmssim.model.dates import point_text
from fmssim.model.plan.order import Order
from fmssim.model.plan.steps import Kind
from fmssim.model.scenario.initial_state import Start
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import DowntimeRecord, OperationRecord, TripRecord
from fmssim.model.ticks import Number, to_time
from fmssim.simulation.clock import Clock
from fmssim.simulation.random_streams import RandomStreams
from fmssim.simulation.tooling import Tooling


@dataclass
class RunState:
    """The shop, the plan's order, the random streams, the clock, and the records so far.

    `changeovers` has the start, end and operator of each that is done, by its operation.
    `tooling` is None where a machine holds only the one tool of its last operation.
    """

    shop: Shop
    order: Order
    streams: RandomStreams
    clock: Clock = field(default_factory=Clock)
    operations: list[OperationRecord] = field(default_factory=list)
    trips: list[TripRecord] = field(default_factory=list)
    downtime: list[DowntimeRecord] = field(default_factory=list)
    changeovers: dict[int, tuple[int, int, int | None]] = field(default_factory=dict)
    tooling: Tooling | None = None

    @cached_property
    def has_kit(self) -> list[bool]:
        """For each operation, whether it needs a kit, and not a plain tool or none."""
        kits = self.shop.kits
        return [kit != NO_TOOL and not kits[kit].plain for kit in self.order.choices.kit]

    @cached_property
    def returns(self) -> set[int]:
        """The operations after which their part goes to LU, to wait or because it is done."""
        return {operation for kind, operation in self.order.steps if kind is Kind.RETURN}

    def unit_start(self, resource: int, unit: int) -> Start:
        """When and where a unit is first available. A preloaded copy is at its machine."""
        machine = self.order.preloaded.get((resource - len(self.shop.machines), unit))
        return self.shop.unit_start(resource, unit) if machine is None else Start(0, machine)

    def ticks(self, shop_ticks: int) -> int:
        """One of the shop's times in the run's ticks, which are finer in a stochastic run."""
        return shop_ticks * self.streams.scale

    def time(self, ticks: int) -> Number:
        """The run's ticks in the user's unit."""
        return to_time(ticks, self.streams.resolution)

    def when(self, ticks: int) -> str:
        """A point in time as messages give it."""
        return point_text(self.time(self.ticks(self.shop.past.now) + ticks), self.shop.dates)
