"""A pool for each resource that the plan uses, and what each operation and part needs of them."""

from fmssim.model.scenario.resources import ResourceKind
from fmssim.simulation.calendar import MachineCalendar
from fmssim.simulation.clock import Phase
from fmssim.simulation.machine import Machine
from fmssim.simulation.operators import Operators
from fmssim.simulation.places import claim_places
from fmssim.simulation.pool import Pool
from fmssim.simulation.state import RunState
from fmssim.simulation.tool import ToolPool
from fmssim.simulation.transport import TransportSystem

# For each resource that is needed, its pool and the planned unit or OPEN.
PlannedNeeds = tuple[tuple[Pool, int], ...]


class Pools:
    """`operation_needs` are held from setup to end, and list the machine first.

    `part_needs` are held from a part's first pickup until it is complete. `place_claims` are by
    the operation for which a part comes to a machine, and `first_places` by the part that starts
    there.
    """

    def __init__(
        self, state: RunState, tool_transport: TransportSystem, operators: Operators | None
    ) -> None:
        self._state, self._tool_transport = state, tool_transport
        shop, choices = state.shop, state.order.choices
        calendars = {own: MachineCalendar(own, state.streams.scale) for own in set(shop.windows)}
        self.machines = [
            Machine(state, m, calendars[own], operators) for m, own in enumerate(shop.windows)
        ]
        self.first_places, self.place_claims = claim_places(state)
        self._pools: dict[int, Pool] = dict(enumerate(self.machines))
        self._known: dict[tuple[int, ...], PlannedNeeds] = {}
        self.operation_needs = [
            self._planned(shop.option_needs.of(option), choices.units(operation))
            for operation, option in enumerate(choices.option)
        ]
        self.part_needs = [
            self._planned(shop.part_needs.of(part), choices.part_units(shop, part))
            for part in range(len(shop.parts))
        ]

    def _planned(self, resources: list[int], units: list[int]) -> PlannedNeeds:
        """Many operations have the same needs, so each list is built only once."""
        key = (*resources, *units)
        if key not in self._known:
            self._known[key] = tuple(zip(map(self._pool, resources), units, strict=True))
        return self._known[key]

    def _pool(self, resource: int) -> Pool:
        if resource not in self._pools:
            is_tool = self._state.shop.resources[resource].kind is ResourceKind.TOOL
            self._pools[resource] = (
                ToolPool(self._state, resource, self._tool_transport)
                if is_tool
                else Pool(self._state, resource, Phase.PALLETS)
            )
        return self._pools[resource]
