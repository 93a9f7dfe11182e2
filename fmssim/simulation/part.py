"""The SimPy process of a part, from its release to its last operation or its return."""

from functools import partial

from fmssim.model.copies import Copies
from fmssim.model.plan.choices import OPEN
from fmssim.model.plan.steps import Kind, Step
from fmssim.model.scenario.resources import ANYWHERE, ResourceKind
from fmssim.model.schedule import OperationRecord
from fmssim.simulation.clock import Activity
from fmssim.simulation.control import PriorityControl, StrictControl
from fmssim.simulation.dispatch import TripRequest
from fmssim.simulation.pool import Claim
from fmssim.simulation.resources import Pools
from fmssim.simulation.setup_time import copies_held, setup_time
from fmssim.simulation.state import RunState
from fmssim.simulation.transport import TransportSystem

NO_CHANGEOVER = None, None, None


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
        self._held: list[Claim] = []  # for the part's whole life: its pallet and fixture
        self._place = pools.first_places.get(number)
        self.operation = self._operations[0]
        self.needs = pools.part_needs[number]
        self.completion = 0
        self.life = state.clock.process(self._live())

    def _live(self) -> Activity[None]:
        state, travels = self._state, self._state.shop.parts_make_trips
        if self._available_at:
            yield state.clock.timeout(state.ticks(self._available_at))
        if self.needs:
            self._held = yield from self._control.claim_for_part(self._number)
        for operation in self._operations:
            self.operation, machine = operation, state.order.choices.machine[operation]
            if travels and self._station not in (machine, ANYWHERE):
                yield from self._travel_to(machine, Kind.PART_TRIP)
            self._station = machine
            if operation not in state.shop.past.done:
                yield from self._be_machined()
            if operation in state.returns:
                yield from self._travel_to(state.shop.part_fleet.home, Kind.RETURN)
        if self._place:
            self._place.pool.release(self._place)
        for claim in self._held:
            claim.pool.release(claim)
        self.completion = state.clock.now

    def _travel_to(self, station: int, kind: Kind) -> Activity[None]:
        place = self._pools.place_claims.get(self.operation) if kind is Kind.PART_TRIP else None
        if place:
            self.needs = ((place.pool, place.number),)
            yield place
        self.needs = ((self._transport.vehicles, OPEN),)
        request = TripRequest(Step(kind, self.operation), self._name, self._station, station)
        yield from self._transport.carry(request, (), self._place)
        self._station, self._place = station, place

    def _be_machined(self) -> Activity[None]:
        state, operation = self._state, self.operation
        self.needs = self._pools.operation_needs[operation]
        claims = yield from self._control.claim_for_operation(operation)
        is_first = operation == self._operations.start or operation - 1 in state.shop.past.done
        previous = None if is_first else operation - 1
        setup = setup_time(state, claims, previous)
        nominal = state.ticks(state.shop.option_time.item(state.order.choices.option[operation]))
        drawn = state.streams.processing(operation, nominal)
        machine = self._pools.machines[self._station]
        on_setup = None
        if state.tooling:
            on_setup = partial(state.tooling.set_up, operation, copies_held(state, claims))
        work = drawn or nominal
        begun = yield from machine.run(operation, setup, nominal, work, on_setup)
        self._record(claims, *begun, drawn)
        for claim in claims:
            claim.pool.release(claim)

    def _record(
        self,
        claims: list[Claim],
        setup_start: int,
        start: int,
        operator: int | None,
        drawn: int | None,
    ) -> None:
        state, operation = self._state, self.operation
        copy = copies = None
        if state.has_kit[operation]:
            copies = self._kit_copies(claims)
        elif len(claims) > 1:
            copy = claims[1].number + 1
        pallet = fixture = None
        if self._held:
            held = {claim.pool.kind: claim.number + 1 for claim in self._held}
            pallet, fixture = held.get(ResourceKind.PALLET), held.get(ResourceKind.FIXTURE)
        row, times = state.order.choices.rows[operation], (setup_start, start, state.clock.now)
        names = self._name, row.operation, row.machine, row.tool or None
        floor = fixture, operator, *state.changeovers.get(operation, NO_CHANGEOVER)
        state.operations.append(
            OperationRecord(*names, copy, *times, pallet, drawn, copies, *floor)
        )

    def _kit_copies(self, claims: list[Claim]) -> Copies | None:
        """As a plan names them: None for an unlimited tool, and for all if none has a choice."""
        unlimited = self._state.shop.tooling.unlimited
        held = copies_held(self._state, claims)
        copies = tuple(None if unlimited.item(tool) else number + 1 for tool, number in held)
        pools = (claim.pool for claim, copy in zip(claims[1:], copies, strict=True) if copy)
        return copies if any(len(pool.units) > 1 for pool in pools) else None
