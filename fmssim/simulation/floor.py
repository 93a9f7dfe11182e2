"""What everything in one run shares: the shop, the plan's order, the clock, luck and records."""

from dataclasses import dataclass, field

from fmssim.model.plan.order import Order
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import DowntimeRecord, OperationRecord, TripRecord
from fmssim.model.ticks import Number, to_time
from fmssim.simulation.clock import Clock
from fmssim.simulation.random_streams import Luck


@dataclass
class Floor:
    shop: Shop
    order: Order
    luck: Luck
    clock: Clock = field(default_factory=Clock)
    operations: list[OperationRecord] = field(default_factory=list)
    trips: list[TripRecord] = field(default_factory=list)
    downtime: list[DowntimeRecord] = field(default_factory=list)

    @property
    def load_unload(self) -> int:
        return self.shop.part_fleet.home

    def time(self, ticks: int) -> Number:
        """The run's ticks in the user's unit."""
        return to_time(ticks, self.luck.resolution)
