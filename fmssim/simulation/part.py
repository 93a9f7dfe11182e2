"""The life of a part, from its release to its last operation or its return."""

from fmssim.model.order import Kind, Step
from fmssim.model.schedule import OperationRecord
from fmssim.simulation.clock import Activity
from fmssim.simulation.control import PriorityControl, Resources, StrictControl
from fmssim.simulation.dispatch import Trip
from fmssim.simulation.floor import Floor
from fmssim.simulation.pool import Claim, Pool
from fmssim.simulation.transport import Transport


class Part:
    """`operation` is the one it has got to, and `needs` the resources it last asked for."""

    def __init__(
        self,
        floor: Floor,
        number: int,
        resources: Resources,
        control: StrictControl | PriorityControl,
        transport: Transport,
    ) -> None:
        self._floor, self._resources = floor, resources
        self._control, self._transport = control, transport
        self._name, self._place = floor.shop.parts[number], floor.load_unload
        self._operations = range(*floor.shop.part_start[number : number + 2].tolist())
        self._release = floor.shop.release.item(number) * floor.luck.scale
        self._pallet: Claim | None = None
        self.operation = self._operations[0]
        self.needs: tuple[Pool | None, ...] = ()
        self.life = floor.clock.process(self._live())

    def _live(self) -> Activity[None]:
        floor = self._floor
        if self._release:
            yield floor.clock.timeout(self._release)
        if self._resources.pallets.units:
            self.needs = (self._resources.pallets,)
            self._pallet = yield from self._control.pallet(self.operation)
        for operation in self._operations:
            self.operation = operation
            yield from self._go_to(floor.order.choices.machine[operation], Kind.PART_TRIP)
            yield from self._be_machined()
        if floor.shop.return_parts:
            yield from self._go_to(floor.load_unload, Kind.RETURN)
        if self._pallet:
            self._pallet.release()

    def _go_to(self, station: int, kind: Kind) -> Activity[None]:
        if station != self._place and not self._transport.instant:
            self.needs = (self._transport.vehicles,)
            trip = Trip(Step(kind, self.operation), self._name, self._place, station)
            yield from self._transport.carry(trip)
        self._place = station

    def _be_machined(self) -> Activity[None]:
        floor, operation, choices = self._floor, self.operation, self._floor.order.choices
        machine = self._resources.machines[self._place]
        tool = self._resources.tools.get(choices.tool[operation])
        self.needs = (machine, tool)
        on_machine, on_copy = yield from self._control.machine_and_copy(operation)

        setup, previous = 0, on_machine.unit.last_operation
        if operation == self._operations[0] or previous != operation - 1:
            setup += floor.shop.part_load * floor.luck.scale
        if tool and on_copy and (previous is None or previous != on_copy.unit.last_operation):
            setup += tool.change
        nominal = floor.shop.option_time.item(choices.option[operation]) * floor.luck.scale
        drawn = floor.luck.processing(operation, nominal)
        setup_start, start = yield from machine.run(operation, setup, nominal, drawn or nominal)

        floor.operations.append(
            OperationRecord(
                self._name,
                floor.shop.operations[operation],
                machine.name,
                tool.name if tool else None,
                on_copy.number + 1 if on_copy else None,
                setup_start,
                start,
                floor.clock.now,
                self._pallet.number + 1 if self._pallet else None,
                drawn,
            )
        )
        for claim in (on_machine, on_copy):
            if claim:
                claim.unit.last_operation = operation
                claim.release()
