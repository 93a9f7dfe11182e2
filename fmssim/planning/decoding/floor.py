"""The tables that a problem has in addition with changeovers, operators or limited places.

Operators and places are units. Behind them come two more for each idle time that the decoder
remembers of an operator: the `free` of the first is its start, and that of the second its end.
"""

from typing import NamedTuple

from fmssim.planning.decoding.calendar import Calendar
from fmssim.planning.jit.tables import Flag, Index, Row, Table, TickArray, Ticks

ATTENDANCES = ("never", "setup", "always")
UNATTENDED, FOR_SETUP, THROUGHOUT = range(len(ATTENDANCES))


class FloorOptionRow(Row):
    setup: Ticks  # from the routing's setup column
    family: Index
    is_prepared: Flag  # its changeover was done in the past


class FloorOperationRow(Row):
    """The last three are the units that a plan names. For NONE, the decoder takes the best."""

    source: Index  # equal for the same operation of the same product
    operator: Index
    changeover_operator: Index
    place: Index


class FloorMachineRow(Row):
    changeover: Ticks  # between any two families, if it has no table
    table_number: Index
    attendance: Index
    first_place: Index  # equal to `end_place` if there is room for all
    end_place: Index
    family: Index  # that the past has left it set up for, or NONE
    source: Index


class OperatorRow(Row):
    leaves: Ticks  # NEVER for one who always comes back


class FloorRules(NamedTuple):
    first_operator: int
    first_gap: int
    gaps: int  # of each operator
    has_changeovers: bool
    has_places: bool
    has_store: bool


class Floor(NamedTuple):
    """`changeovers` is as `Changeovers.tables`. `absences` is by operator, and has only breaks."""

    options: Table[FloorOptionRow]
    operations: Table[FloorOperationRow]
    machines: Table[FloorMachineRow]
    operators: Table[OperatorRow]
    changeovers: TickArray
    absences: Calendar
    rules: FloorRules
