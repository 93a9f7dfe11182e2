"""The decoder's rules for a trip."""

from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.maximum import latest
from fmssim.planning.decoding.problem import (
    MACHINE,
    RETURN,
    TOOL,
    TOOL_TRIP,
    VEHICLE,
    Problem,
    UnitState,
    vehicles_of,
)
from fmssim.planning.decoding.state import LogRow, State
from fmssim.planning.jit.kernels import as_int64, inner, unsigned
from fmssim.planning.jit.tables import NONE


@inner
def item_of(problem: Problem, genes: Genes, step: int) -> int:
    """The part or tool copy that a trip carries, or NONE if the operation needs no tool."""
    row = problem.steps[step]
    return (
        int(genes.unit[row.operation_step, TOOL]) if row.kind == TOOL_TRIP else as_int64(row.part)
    )


@inner
def soonest_vehicle(problem: Problem, state: State, fleet: int, item: UnitState) -> tuple[int, int]:
    """The vehicle that can pick an item up first, and when. NONE in an unlimited fleet.

    Of equally early vehicles, it is the one that loses least time by driving empty and waiting.
    """
    first, end = vehicles_of(problem.rules, fleet)
    chosen, soonest, least_loss = NONE, item.free, 0
    for vehicle in range(first, end):
        unit = state.units[unsigned(vehicle)]
        leg = problem.travel[fleet, unsigned(unit.station), unsigned(item.station)]
        start = max(item.free, unit.free + leg)
        loss = start - unit.free + leg
        if chosen == NONE or start < soonest or (start == soonest and loss < least_loss):
            chosen, soonest, least_loss = vehicle, start, loss
    return chosen, soonest


@inner
def make_trip(problem: Problem, genes: Genes, state: State, step: int) -> bool:
    """Make a trip if it is needed. False if its copy is held for other work, or must stay."""
    row, entry, moved = problem.steps[step], state.log[step], item_of(problem, genes, step)
    destination = genes.unit[row.operation_step, MACHINE]
    if row.kind == RETURN:
        destination = problem.rules.load_unload
    entry.subject = NONE
    if moved < 0:
        return True
    item = state.units[moved]
    if item.station == destination or item.station == NONE:
        return True
    if row.kind == TOOL_TRIP:
        if item.held_for != NONE or (problem.rules.tools_stay and item.last_operation < NONE):
            return False
        item.held_for = row.operation
    fleet = as_int64(unsigned(row.fleet))
    carry(problem, state, entry, moved, fleet, genes.unit[step, VEHICLE], destination)
    return True


@inner
def carry(
    problem: Problem,
    state: State,
    entry: LogRow,
    moved: int,
    fleet: int,
    vehicle: int,
    destination: int,
) -> None:
    """Take a part or copy to a station. For NONE, the vehicle is the one that can come first."""
    item = state.units[unsigned(moved)]
    if vehicle == NONE:
        vehicle = soonest_vehicle(problem, state, fleet, item)[0]
    start, table, origin = item.free, unsigned(fleet), unsigned(item.station)
    drive = problem.travel[table, origin, unsigned(destination)] + 2 * problem.rules.handling
    if vehicle >= 0:
        unit = state.units[vehicle]
        leg = problem.travel[table, unsigned(unit.station), origin]
        start = latest(problem.maximum, start, unit.free + leg)
        unit.free, unit.station = start + drive, destination
        state.totals[0].work += leg
    state.totals[0].work += drive
    entry.start, entry.end, entry.work = start, start + drive, drive
    entry.subject, entry.vehicle = moved, vehicle
    entry.origin, entry.destination = item.station, destination
    item.free, item.station = start + drive, destination
