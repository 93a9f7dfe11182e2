"""The life of a part, from its release to its last operation or its return."""

from fmssim.model.plan.choices import OPEN
from fmssim.model.plan.steps import Kind, Step
from fmssim.model.scenario.resources import ANYWHERE, ResourceKind
from fmssim.model.schedule import OperationRecord
from fmssim.simulation.clock import Activity
from fmssim.simulation.control import PriorityControl, StrictControl
from fmssim.simulation.dispatch import TripRequest
from fmssim.simulation.pool import Claim
from fmssim.simulation.resources import Pools
from fmssim.simulation.setup_time import setup_time
from fmssim.simulation.state import RunState
from fmssim.simulation.transport import TransportSystem


class PartProcess:
    """`operation` is the one that the part has got to, and `needs` what it last asked for."""

    def __init__(
        self,
        state: RunState,
        number: int,
        pools: Pools,
        control: StrictControl | PriorityControl,
        transport: TransportSystem,
    ) -> None:
        self._state, self._pools, self._control, self._transport = state, pools, control, transport
        self._number, self._name = number, state.shop.parts[number]
        self._available_at, self._station = state.shop.part_starts[number]
        self._operations = range(*state.shop.part_start[number : number + 2].tolist())
        self._held: list[Claim] = []  # for the part's whole life, such as its pallet
        self.operation = self._operations[0]
        self.needs = pools.part_needs[number]
        self.completion = 0
        self.life = state.clock.process(self._live())

    def _live(self) -> Activity[None]:
        state, travels = self._state, not self._transport.instant
        if self._available_at:
            yield state.clock.timeout(state.ticks(self._available_at))
        if self.needs:
            self._held = yield from self._control.claim_for_part(self._number)
        for operation in self._operations:
            self.operation, machine = operation, state.order.choices.machine[operation]
            if travels and self._station not in (machine, ANYWHERE):
                yield from self._travel_to(machine, Kind.PART_TRIP)
            self._station = machine
            yield from self._be_machined()
        if travels and state.shop.return_parts:
            yield from self._travel_to(state.shop.part_fleet.home, Kind.RETURN)
        for claim in self._held:
            claim.pool.release(claim)
        self.completion = state.clock.now

    def _travel_to(self, station: int, kind: Kind) -> Activity[None]:
        self.needs = ((self._transport.vehicles, OPEN),)
        step = Step(kind, self.operation)
        return self._transport.carry(TripRequest(step, self._name, self._station, station))

    def _be_machined(self) -> Activity[None]:
        state, operation = self._state, self.operation
        self.needs = self._pools.operation_needs[operation]
        claims = yield from self._control.claim_for_operation(operation)
        previous = operation - 1 if operation > self._operations.start else None
        setup = setup_time(state, claims, previous)
        nominal = state.ticks(state.shop.option_time.item(state.order.choices.option[operation]))
        drawn = state.streams.processing(operation, nominal)
        machine = self._pools.machines[self._station]
        setup_start, start = yield from machine.run(operation, setup, nominal, drawn or nominal)
        self._record(claims, setup_start, start, drawn)
        for claim in claims:
            claim.pool.release(claim)

    def _record(self, claims: list[Claim], setup_start: int, start: int, drawn: int | None) -> None:
        """A record has room for one tool and one pallet."""
        tool = copy = pallet = None
        for claim in claims[1:] + self._held:
            if claim.pool.kind is ResourceKind.TOOL:
                tool, copy = claim.pool.name, claim.number + 1
            elif claim.pool.kind is ResourceKind.PALLET:
                pallet = claim.number + 1
        label, machine = self._state.shop.operations[self.operation], claims[0].pool.name
        times = setup_start, start, self._state.clock.now
        record = OperationRecord(self._name, label, machine, tool, copy, *times, pallet, drawn)
        self._state.operations.append(record)
