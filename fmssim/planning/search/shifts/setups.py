"""The setup of each operation in one machine's sequence.

A tool was kept since its last use if every turn in between had a free slot, which it then takes.
Operations that follow each other with one kit share a turn, and preloading is turn 0.
"""

from fmssim.planning.jit.kernels import inner, unsigned
from fmssim.planning.jit.tables import NONE
from fmssim.planning.search.shifts.cell import Cell


@inner
def _change_kit(
    cell: Cell, number: int, kit: int, turn: int, full: int, room: int
) -> tuple[int, int, int]:
    """The time of the changes, then the last turn with no free slot, and the room to preload."""
    machine, free, base = cell.machines[number], cell.free_slots, cell.counters.turn
    first, end, time = cell.kit_start[unsigned(kit)], cell.kit_start[unsigned(kit + 1)], 0
    for entry in range(first, end):
        row = cell.kit_tools[unsigned(number), unsigned(entry)]
        last = cell.last_turn[unsigned(row.tool)] - base
        cell.last_turn[unsigned(row.tool)] = base + turn
        if last <= 0:
            last, room = (0, room - 1) if room > 0 else (NONE, 0)
        if last < full:
            time += row.change
        elif machine.can_fill:
            for between in range(last + 1, turn):
                free[unsigned(between)] -= 1
                full = max(full, between) if free[unsigned(between)] == 0 else full
    cell.counters.effort += end - first
    free[unsigned(turn)] = machine.slots - (end - first)
    if machine.slots == NONE:
        return time, turn, 0
    return time, turn if machine.can_fill and free[unsigned(turn)] == 0 else full, room


@inner
def find_setups(cell: Cell, number: int, count: int) -> None:
    """Set `setup` for the first `count` pieces on a machine, and their `lead` and `length`."""
    machine, kit, turn, full = cell.machines[number], NONE, 0, 0
    room = (len(cell.marks) if machine.slots == NONE else machine.slots) * machine.preloaded
    for position in range(count):
        piece, setup = cell.pieces[unsigned(position)], machine.part_load
        first, end = (
            cell.part_start[unsigned(piece.part)],
            cell.part_start[unsigned(piece.part + 1)],
        )
        lead = length = 0
        for operation in range(first, end):
            if cell.kit[unsigned(operation)] != kit:
                kit, turn = cell.kit[unsigned(operation)], turn + 1
                changes, full, room = _change_kit(cell, number, kit, turn, full, room)
                setup += changes
            lead = length + setup if setup else lead
            length += setup + cell.time[unsigned(number), unsigned(operation)]
            cell.setup[unsigned(operation)], setup = setup, 0
        piece.lead, piece.length = lead, length
    cell.counters.turn += turn
    cell.counters.effort += 2 * count
