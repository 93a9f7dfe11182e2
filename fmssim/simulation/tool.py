"""A tool's copies as a resource, and how a copy gets to the machine that needs it."""

from fmssim.model.plan.steps import Kind, Step
from fmssim.model.scenario.resources import ANYWHERE
from fmssim.simulation.clock import Activity, Phase
from fmssim.simulation.dispatch import TripRequest
from fmssim.simulation.pool import Claim, Pool, Unit
from fmssim.simulation.state import RunState
from fmssim.simulation.transport import TransportSystem


class ToolPool(Pool):
    """A claim on a tool succeeds once a copy has reached the machine."""

    def __init__(self, state: RunState, resource: int, transport: TransportSystem) -> None:
        self._travel, self._transport = state.shop.tool_fleet.travel, transport
        prepare = None if transport.instant else self._fetch
        super().__init__(state, resource, Phase.COPIES + resource, self._distance_to, prepare)

    def _fetch(self, copy: Unit, claim: Claim) -> Activity[None]:
        """Have a copy carried to the machine of the operation that it was granted to."""
        step = Step(Kind.TOOL_TRIP, claim.operation)
        if copy.station in (claim.station, ANYWHERE):
            self._transport.cancel(step)
        else:
            request = TripRequest(step, self.name, copy.station, claim.station, copy.number + 1)
            yield from self._transport.carry(request)

    def _distance_to(self, station: int, machine: int) -> int:
        """A copy on the machine is nearer than one that could be there in no time."""
        if station == machine:
            return -1
        return 0 if station == ANYWHERE else int(self._travel[station, machine])
