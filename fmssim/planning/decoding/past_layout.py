"""What the past of a re-planned shop leaves in the decoder's initial state."""

from fmssim.model.scenario.past import Copy
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.problem import ToolingUnitState, UnitState
from fmssim.planning.jit.tables import NONE, Table


def carry_over(shop: Shop, initial: Table[UnitState], first_unit: Ints) -> None:
    """Who holds what, and which parts and copies had their last operation with which machine."""
    past, machines, firsts = shop.past, len(shop.machines), shop.part_start.tolist()
    last, held_for = initial[UnitState.last_operation], initial[UnitState.held_for]
    unlike_any = NONE - 1 - len(shop.operations)
    for part, units in past.held.items():
        last[machines + part] = NONE - 1 - firsts[part]
        for need, unit in zip(shop.part_needs.of(part), units, strict=True):
            held_for[first_unit[need] + unit] = firsts[part]
    for part, place in past.places.items():
        assert shop.places
        resource = shop.places.resource[shop.part_starts[part].station]
        held_for[first_unit[resource] + place] = machines + part
        held_for[machines + part] = firsts[part]
    for machine in set(past.mounted.values()):
        last[machine] = unlike_any - 1 - machine
    for machine, part in past.loaded.items():
        last[machine] = last[machines + part]
    for copy in past.used_on:
        machine = past.mounted.get(copy, NONE)
        last[_unit(shop, first_unit, copy)] = unlike_any if machine == NONE else last[machine]


def carry_over_tooling(shop: Shop, initial: Table[ToolingUnitState], first_unit: Ints) -> None:
    """A copy in a magazine counts as last needed at turn 0, as a preloaded one does."""
    past = shop.past
    for copy, machine in {**past.used_on, **past.mounted}.items():
        unit = initial[_unit(shop, first_unit, copy)]
        unit.machine, unit.turn = machine, 0 if copy in past.mounted else NONE
        unit.wear = past.wear.get(copy, 0)


def _unit(shop: Shop, first_unit: Ints, copy: Copy) -> int:
    return int(first_unit[len(shop.machines) + copy[0]]) + copy[1]
