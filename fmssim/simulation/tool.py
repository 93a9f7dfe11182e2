"""A tool's copies as a resource, and the life of one copy."""

from fmssim.model.plan.steps import Kind, Step
from fmssim.simulation.clock import Activity, Turn
from fmssim.simulation.dispatch import Trip
from fmssim.simulation.floor import Floor
from fmssim.simulation.pool import ANYWHERE, Pool, Unit
from fmssim.simulation.transport import Transport


class Tool(Pool):
    """A claim on a tool succeeds once a copy has reached the machine."""

    def __init__(self, floor: Floor, number: int, transport: Transport) -> None:
        shop = floor.shop
        self._times, self._transport = shop.tool_fleet.travel, transport
        self._change = int(shop.tool_change[number]) * floor.luck.scale
        super().__init__(
            floor.clock,
            shop.tools[number],
            int(shop.copies[number]),
            Turn.COPIES + number,
            home=ANYWHERE if shop.tools_preloaded else shop.tool_fleet.home,
            distance=self._way,
            travel=not transport.instant,
        )
        if not transport.instant:
            for copy in self.units:
                floor.clock.process(self._copy_life(copy))

    def change_time(self, copy: Unit, machine: Unit) -> int:
        """Nothing, if the copy is still in the spindle from the machine's previous operation."""
        mounted = copy.last_operation is not None and copy.last_operation == machine.last_operation
        return 0 if mounted else self._change

    def _copy_life(self, copy: Unit) -> Activity[None]:
        """Be granted to an operation, ride to its machine, and stay there until granted again."""
        while True:
            claim = yield from copy.next_claim()
            step = Step(Kind.TOOL_TRIP, claim.operation)
            if copy.place in (claim.place, ANYWHERE):
                self._transport.cancel(step)
            else:
                trip = Trip(step, self.name, copy.place, claim.place, copy.number + 1)
                yield from self._transport.carry(trip)
            copy.place = claim.place
            claim.succeed()

    def _way(self, place: int, machine: int) -> int:
        """A copy on the machine is nearer than one that could be there in no time."""
        if place == machine:
            return -1
        return 0 if place == ANYWHERE else int(self._times[place, machine])
