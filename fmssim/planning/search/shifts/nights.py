"""Put a night's tools in by day: the parts whose setups would wait are made before the others.

A night is any time in which no operator is there. So the first piece of each of its kits is made
before the shift ends, and the other pieces follow, as far as all their tools fit the magazine.
"""

from fmssim.planning.jit.kernels import inner, unsigned
from fmssim.planning.search.shifts.cell import Cell
from fmssim.planning.search.shifts.hours import shift_at, work_end


@inner
def _mark_tools(cell: Cell, position: int) -> int:
    """Mark a piece's tools, and give how many had no mark."""
    part, mark, count = cell.pieces[unsigned(position)].part, cell.counters.mark, 0
    for operation in range(cell.part_start[part], cell.part_start[part + 1]):
        kit = cell.kit[unsigned(operation)]
        if cell.kit_marks[unsigned(kit)] != mark:
            cell.kit_marks[unsigned(kit)] = mark
            for entry in range(cell.kit_start[kit], cell.kit_start[kit + 1]):
                tool = unsigned(cell.kit_tools[0, unsigned(entry)].tool)
                count += cell.marks[tool] != mark
                cell.marks[tool] = mark
            cell.counters.effort += cell.kit_start[kit + 1] - cell.kit_start[kit]
    return count


@inner
def _span_to_reorder(cell: Cell, slots: int, late: int, count: int, shift: int) -> tuple[int, int]:
    """The positions `first:end` within which the pieces with a setup can all go first.

    `late` is the first piece whose setup would not end within `shift`. The span takes in as many
    of the night's setups as it can, and is empty if that is none.
    """
    pieces, day, morning = cell.pieces, cell.shifts[shift], cell.shifts[shift + 1].begin
    cell.counters.mark += 1
    first, time, span = late, pieces[late].start, (late, late)
    tools = ahead = 0  # `ahead` is the length of the pieces that go before the one at hand
    for position in range(late, count):
        piece = pieces[unsigned(position)]
        if time >= morning:
            break
        time += piece.length
        tools += _mark_tools(cell, position)
        if piece.lead:
            while pieces[first].start + ahead + piece.lead > day.end:
                if first == 0 or pieces[first - 1].start < day.begin:
                    return span
                first -= 1
                tools += _mark_tools(cell, first)
                ahead += pieces[first].length if pieces[first].lead else 0
            if tools > slots:
                break
            span, ahead = (first, position + 1), ahead + piece.length
    return span


@inner
def _setups_first(cell: Cell, first: int, end: int) -> None:
    """Within a span, the pieces with a setup go first. Both groups keep their order."""
    pieces, spare = cell.pieces, len(cell.pieces) - 1
    for position in range(first, end):
        if pieces[position].lead:
            pieces[spare] = pieces[position]
            for behind in range(position, first, -1):
                pieces[behind] = pieces[behind - 1]
            pieces[first] = pieces[spare]
            first += 1


@inner
def set_up_by_day(cell: Cell, number: int, count: int) -> bool:
    """Reorder a machine's pieces, night by night. True if any moved, which may alter the setups."""
    pieces, shifts, slots = cell.pieces, cell.shifts, cell.machines[number].slots
    position = time = shift = tried = 0  # the nights before the shift `tried` have had their turn
    has_moved = False
    while position < count:
        piece = pieces[unsigned(position)]
        piece.start = time = max(time, cell.release[unsigned(piece.part)])
        if piece.lead:
            shift = shift_at(shifts, shift, time)
            day = shift - (time < shifts[shift].begin)
            end = work_end(shifts, shift, time, piece.lead)
            if end > time + piece.lead and day >= tried:
                tried = day + 1
                first, last = _span_to_reorder(cell, slots, position, count, day)
                if first < last:
                    position, time, shift, has_moved = first, pieces[first].start, day, True
                    _setups_first(cell, first, last)
                    continue
            time = end
        time += piece.length - piece.lead
        position += 1
    cell.counters.effort += count
    return has_moved
