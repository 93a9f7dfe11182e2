"""What all processes of one run share."""

from dataclasses import dataclass, field

from fmssim.model.plan.order import Order
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import DowntimeRecord, OperationRecord, TripRecord
from fmssim.model.ticks import Number, to_time
from fmssim.simulation.clock import Clock
from fmssim.simulation.random_streams import RandomStreams


@dataclass
class RunState:
    """The shop, the plan's order, the random streams, the clock, and the records so far."""

    shop: Shop
    order: Order
    streams: RandomStreams
    clock: Clock = field(default_factory=Clock)
    operations: list[OperationRecord] = field(default_factory=list)
    trips: list[TripRecord] = field(default_factory=list)
    downtime: list[DowntimeRecord] = field(default_factory=list)

    def ticks(self, shop_ticks: int) -> int:
        """One of the shop's times in the run's ticks, which are finer in a stochastic run."""
        return shop_ticks * self.streams.scale

    def time(self, ticks: int) -> Number:
        """The run's ticks in the user's unit."""
        return to_time(ticks, self.streams.resolution)
