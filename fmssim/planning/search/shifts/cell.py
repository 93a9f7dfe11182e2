"""What the search needs to put the machines' sequences into time."""

from typing import NamedTuple

import numpy as np

from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import SLOTS_UNSET
from fmssim.model.ticks import Ints
from fmssim.planning.bounds.open_time import OpenTime
from fmssim.planning.jit.tables import NONE, Flag, Index, Int, Row, Table
from fmssim.planning.search.shifts.hours import OperatorRow, Shift, shifts_of

NEVER_ATTENDED, IN_SETUP, ALWAYS_ATTENDED = range(3)
ATTENDANCE = {"never": NEVER_ATTENDED, "setup": IN_SETUP, "always": ALWAYS_ATTENDED}


class Machine(Row):
    slots: Int  # NONE if it keeps only its last operation's tools
    can_fill: Flag  # whether it has fewer slots than there are tools
    preloaded: Flag
    attendance: Int
    part_load: Int
    sets_up_ahead: Flag  # whether tools that go in by day can spare it the setups of a night
    task_row: Int  # the row of `Cell.tasks` that is its own
    load: Int  # its work and setups
    alone: Int  # when it would end if no other machine needed the operators
    end: Int
    # Its progress while the machines are put into time.
    task: Int
    ask: Int


class Side(Row):
    """What the machine of each splice does not have: its new values, or on trial its old ones."""

    task_row: Int
    load: Int
    alone: Int


class Task(Row):
    """Work that needs an operator, or a machine's end.

    It asks `gap` after the end of the task before it, and not before `earliest`.
    """

    gap: Int
    earliest: Int
    attended: Int
    operation: Int  # NONE for the end
    ask: Int


class Piece(Row):
    """A part in one machine's sequence."""

    part: Int
    start: Int
    lead: Int  # from its start to the end of its last setup; 0 if it needs none
    length: Int


class KitTool(Row):
    tool: Index
    change: Int


class Counters(Row):
    """They only grow, so that what is marked with them need never be cleared."""

    turn: Int
    mark: Int
    effort: Int


class Cell(NamedTuple):
    """Job j has the parts `job_parts[job_start[j]:job_start[j + 1]]`; parts and kits are alike.

    `kit` and `setup` are by operation, and `time` by machine and operation. The last kit is empty.
    `kit_tools` has a row for each machine, with each kit's tools in the order in which it keeps
    them. `tasks` has a row for each machine, and two for sequences on trial.
    """

    job_start: Ints
    job_parts: Ints
    part_start: Ints
    release: Ints
    kit: Ints
    time: Ints
    kit_start: Ints
    kit_tools: Table[KitTool]
    shifts: Table[Shift]
    # A run changes all that follow.
    machines: Table[Machine]
    operators: Table[OperatorRow]
    sides: Table[Side]
    tasks: Table[Task]
    pieces: Table[Piece]
    setup: Ints
    last_turn: Ints  # by tool
    marks: Ints  # by tool
    kit_marks: Ints
    free_slots: Ints  # by turn
    counters: Counters

    def for_run(self) -> "Cell":
        """A copy that shares only what no run changes."""
        operations, tools = len(self.kit), len(self.marks)
        sides = Side.table(2)
        sides[Side.task_row] = len(self.machines) + np.arange(2)
        return self._replace(
            machines=self.machines.copy(),
            operators=self.operators.copy(),
            sides=sides,
            tasks=Task.table(len(self.machines) + 2, operations + 1),
            pieces=Piece.table(len(self.release) + 1),
            setup=np.zeros(operations, dtype=np.int64),
            last_turn=np.zeros(tools, dtype=np.int64),
            marks=np.zeros(tools, dtype=np.int64),
            kit_marks=np.zeros(len(self.kit_start), dtype=np.int64),
            free_slots=np.zeros(operations + 2, dtype=np.int64),
            counters=Counters.new(),
        )


def cell_of(shop: Shop, job_of: Ints, kit: Ints, time: Ints, open_time: OpenTime) -> Cell:
    """`job_of` is by part. Times are on the clock of `open_time`."""
    kit_start, kit_tools = _kit_tools(shop)
    kit = np.where(kit < 0, len(shop.kits), kit).astype(np.int64)
    changes = np.cumsum(np.append(0, kit_tools[KitTool.change].max(axis=0)))
    work = time.max(axis=0) + shop.part_load + np.diff(changes[kit_start])[kit]
    release = open_time.before(shop.release)
    shifts, operators = shifts_of(shop, open_time, int(work.sum() + release.max()))
    unused = np.zeros(len(shop.tools), dtype=np.int64)
    return Cell(
        np.cumsum(np.append(0, np.bincount(job_of))),
        np.argsort(job_of, kind="stable"),
        shop.part_start.astype(np.int64),
        release,
        kit,
        np.ascontiguousarray(time),
        kit_start,
        kit_tools,
        shifts,
        _machines(shop),
        operators,
        Side.table(0),
        Task.table(0, 0),
        Piece.table(0),
        unused,
        unused,
        unused,
        unused,
        unused,
        Counters.new(),
    )


def _kit_tools(shop: Shop) -> tuple[Ints, Table[KitTool]]:
    """A machine keeps the tools with the longest change time, and then the lowest number."""
    sizes = [*(len(kit.tools) for kit in shop.kits), 0]
    tools = np.array([tool for kit in shop.kits for tool in kit.tools], dtype=np.int64)
    kits = np.repeat(np.arange(len(sizes)), sizes)
    ranked = np.array(
        [tools[np.lexsort((tools, -own[tools], kits))] for own in shop.tooling.change]
    )
    table = KitTool.table(*ranked.shape)
    table[KitTool.tool] = ranked
    table[KitTool.change] = np.take_along_axis(shop.tooling.change, ranked, axis=1)
    return np.cumsum([0, *sizes], dtype=np.int64), table


def _machines(shop: Shop) -> Table[Machine]:
    assert shop.operators
    machines, slots = Machine.table(len(shop.machines)), shop.tooling.slots
    attendance = np.array([ATTENDANCE[own] for own in shop.operators.attendance])
    machines[Machine.slots] = np.where(slots == SLOTS_UNSET, NONE, slots)
    machines[Machine.can_fill] = slots < len(shop.tools)
    machines[Machine.preloaded], machines[Machine.part_load] = shop.preloaded, shop.part_load
    machines[Machine.attendance], machines[Machine.task_row] = attendance, np.arange(len(slots))
    machines[Machine.sets_up_ahead] = (
        (slots != SLOTS_UNSET) & (attendance == IN_SETUP) & (shop.part_load == 0)
    )
    return machines
