"""The life of a part, from its release to its last operation or its return."""

from fmssim.model.plan.steps import Kind, Step
from fmssim.model.schedule import OperationRecord
from fmssim.simulation.clock import Activity
from fmssim.simulation.control import PriorityControl, Resources, StrictControl
from fmssim.simulation.dispatch import Trip
from fmssim.simulation.floor import Floor
from fmssim.simulation.machine import Machine
from fmssim.simulation.pool import Claim, Pool, Unit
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
        floor, pallets, carried = self._floor, self._resources.pallets, not self._transport.instant
        if self._release:
            yield floor.clock.timeout(self._release)
        if pallets.units:
            self.needs = (pallets,)
            self._pallet = yield from self._control.pallet(self.operation)
        for operation in self._operations:
            self.operation, machine = operation, floor.order.choices.machine[operation]
            if carried and machine != self._place:
                yield from self._ride_to(machine, Kind.PART_TRIP)
            yield from self._be_machined(self._resources.machines[machine])
        if carried and floor.shop.return_parts:
            yield from self._ride_to(floor.load_unload, Kind.RETURN)
        if self._pallet:
            pallets.release(self._pallet)

    def _ride_to(self, station: int, kind: Kind) -> Activity[None]:
        self.needs = (self._transport.vehicles,)
        trip = Trip(Step(kind, self.operation), self._name, self._place, station)
        yield from self._transport.carry(trip)
        self._place = station

    def _be_machined(self, machine: Machine) -> Activity[None]:
        floor, operation, choices = self._floor, self.operation, self._floor.order.choices
        tool = self._resources.tools.get(choices.tool[operation])
        self.needs = (machine, tool)
        on_machine, on_copy = yield from self._control.machine_and_copy(operation)
        setup = self._load_time(on_machine.unit)
        if tool and on_copy:
            setup += tool.change_time(on_copy.unit, on_machine.unit)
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
        machine.release(on_machine)
        if tool and on_copy:
            tool.release(on_copy)

    def _load_time(self, machine: Unit) -> int:
        """Nothing, if the part is still on the machine from its previous operation."""
        previous = self.operation - 1
        if machine.last_operation == previous and previous in self._operations:
            return 0
        return self._floor.shop.part_load * self._floor.luck.scale
