"""A shop as tables for the kernels.

All resource units and the parts are numbered together, as *units*: machines first, then parts,
tool copies, part AGVs, tool AGVs and all others.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import Calendar
from fmssim.planning.decoding.floor import Floor
from fmssim.planning.decoding.maximum import Maximum
from fmssim.planning.jit.kernels import F, by_class, by_field, inner
from fmssim.planning.jit.tables import (
    NONE,
    Flag,
    Index,
    Int,
    Row,
    Table,
    TickArray,
    Ticks,
    Unsigned,
)

PART_TRIP, TOOL_TRIP, OPERATION, RETURN, CHANGEOVER = range(5)  # as `Kind` in the model has them
PART_FLEET, TOOL_FLEET = range(2)
OBJECTIVES = ("makespan", "tardiness", "flow-time", "late-parts", "max-lateness")
MAKESPAN, TARDINESS, FLOW_TIME, LATE_PARTS, MAX_LATENESS = range(len(OBJECTIVES))
DUE_DATE_OBJECTIVES = (TARDINESS, LATE_PARTS, MAX_LATENESS)
# An option's first need is its machine, and a trip's only need is its vehicle.
MACHINE = VEHICLE = 0
TOOL = 1  # the first of its tools
NO_MAGAZINE, UNLIMITED = -1, 2**30  # in place of a number of slots


class StepRow(Row):
    """An operation or a trip. Every trip that may be needed has a row.

    Changeovers and trips to the store have one only where a given plan fixes them.
    """

    kind: Index
    operation: Unsigned
    operation_step: Unsigned  # the step of that operation itself
    part: Unsigned  # as a unit
    fleet: Index  # NONE for an operation
    predecessor: Index  # the part's step before this one; NONE for its first, and for a tool trip
    starts_part: Flag
    completes_part: Flag
    is_done: Flag  # an operation of the past, which only a trip to LU may still follow


class OperationRow(Row):
    part: Unsigned  # as a unit
    step: Unsigned
    part_trip: Index  # a step, or NONE
    tool_trip: Index
    return_trip: Index
    first_option: Index  # they run from quickest to slowest
    end_option: Index
    variants: Index  # of all its options
    first_part_need: Index
    end_part_need: Index
    is_first: Flag
    is_last: Flag
    has_begun: Flag  # its part holds all that it needs from the start
    release: Ticks
    due: Ticks  # may be negative; NEVER for none
    weight: Int  # of its part, in whole units


class OptionRow(Row):
    """Variant v of an option takes, of each resource that it needs, unit v modulo their number."""

    time: Ticks
    machine: Unsigned
    first_need: Unsigned
    need_count: Index
    variants: Index
    source: Index  # the shop's number for this option
    kit: Index  # and for its kit, or NONE


class NeedRow(Row):
    """One of the units `first_unit:first_unit + units`, which takes `change` to mount."""

    first_unit: Index
    units: Index
    change: Ticks


class UnitState(Row):
    """A `last_operation` below NONE stands for one of the past. Equal ones are the same.

    For a part it is `earlier_than` its first operation.
    """

    free: Ticks  # when it is next available
    station: Index  # NONE if it needs no trip to its first machine
    last_operation: Index
    held_for: Index  # the operation for which it was fetched or taken, until it is released


class ToolingUnitState(UnitState):
    """A unit of a `ToolingProblem`. Behind the last unit come the groups of each magazine's slots.

    A machine's turn counts its operations. A copy has the turn of its last operation, and the slots
    of a group were all last needed at the group's turn.
    """

    machine: Index  # of a copy's last operation
    wear: Ticks  # the life that a copy has used up
    turn: Index
    members: Index  # a machine's groups, or a group's slots
    room: Index  # for how many more copies a machine can be preloaded
    is_preloadable: Flag  # until the copy's first use
    # These four hold only while one step is worked out.
    is_missing: Flag
    is_waiting: Flag  # for the vehicle to call
    mark: Index  # the trip between which and its operation the copy has another use
    taken: Index  # a group's slots that kept a copy


class ToolNeedRow(Row):
    """What else a `ToolingProblem` knows of a need."""

    usage: Ticks
    life: Ticks  # NEVER if it has no end
    renew: Ticks
    tool: Index  # the shop's number; NONE for a machine or pallet
    place: Index  # among the needs in the shop's order
    is_own: Flag  # the tool is unlimited, and the need is for the machine's own copy


class MagazineRow(Row):
    slots: Index  # UNLIMITED also where all copies that the machine can use fit
    first_group: Index


class Tooling(NamedTuple):
    """`needs` goes row by row with the problem's. `magazines` is by machine."""

    needs: Table[ToolNeedRow]
    magazines: Table[MagazineRow]


class Rules(Row):
    """The settings that hold for the whole shop, and where each kind of unit begins."""

    objective: Int
    initial_value: Ticks  # before any step; not 0 only for MAX_LATENESS
    max_rescaling: Int  # in ticks that are any finer than this many times, a value could overflow
    handling: Ticks
    part_load: Ticks
    load_unload: Int
    first_part: Int
    first_copy: Int
    first_part_agv: Int  # an unlimited fleet has no units
    first_tool_agv: Int
    end_vehicle: Int
    has_part_transport: Flag
    has_tool_transport: Flag
    has_setups: Flag
    parts_stay: Flag
    tools_stay: Flag


class Problem(NamedTuple):
    """`initial` is each unit's state at time 0. `travel` is by fleet, origin and destination.

    `slots` numbers the needs of the option that has most, and has at least two entries. Kernels are
    compiled for a tuple's length, so loops over needs cost nothing where there are few. A
    `ToolingProblem` has an array instead, so that it is compiled once for kits of any size.
    """

    steps: Table[StepRow]
    operations: Table[OperationRow]
    options: Table[OptionRow]
    needs: Table[NeedRow]
    initial: Table[UnitState]
    travel: TickArray
    calendar: Calendar
    rules: Rules
    maximum: Maximum
    slots: tuple[int, ...] | Ints
    tooling: Tooling | None = None
    floor: Floor | None = None


class ToolingProblem(Problem):
    """A shop with kits, magazines or any other of the `TOOLING_FEATURES`.

    An option's tools come by longest change time, and then by lowest number.
    """

    initial: Table[ToolingUnitState]  # type: ignore[assignment]
    tooling: Tooling


def by_tooling(special: Callable[..., Any], usual: F) -> F:
    """An inner function that is `special` for a `ToolingProblem`, and `usual` for others."""
    return by_class(ToolingProblem, special, usual)


def by_floor(special: Callable[..., Any], usual: F) -> F:
    """An inner function that is `special` for a problem with a `floor`, and `usual` for others."""
    return by_field("floor", special, usual)


@inner
def floor_of(problem: Problem) -> Floor:
    """For the functions that run only where there is one."""
    return problem.floor  # type: ignore[return-value]


@inner
def earlier_than(operation: int) -> int:
    """What stands for the work of the past before a part's first operation; and the reverse."""
    return NONE - 1 - operation


@inner
def vehicles_of(rules: Rules, fleet: int) -> tuple[int, int]:
    """The first of a fleet's units, and the one after its last."""
    if fleet == TOOL_FLEET:
        return rules.first_tool_agv, rules.end_vehicle
    return rules.first_part_agv, rules.first_tool_agv
