"""Changeover times between the modes of a disjunctive graph."""

from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.floor import FloorMachineRow, FloorOperationRow, FloorOptionRow
from fmssim.planning.decoding.genes import Variants
from fmssim.planning.decoding.problem import MACHINE, Problem
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.tables import NONE, Index, Row, Table, Ticks, Unsigned


class FamilyRow(Row):
    """What decides the changeovers before and after a mode.

    In a segment, a machine's row stands for two operations: the one before the segment, and for the
    fields in `BEFORE`, the one after it.
    """

    single_after: Ticks  # its machine's time between any two families, if that is paid after it
    single_before: Ticks
    setup: Ticks  # from the routing's setup column
    row: Unsigned  # in the tables
    column: Unsigned
    family: Index
    source: Index  # equal for the same operation of the same product
    family_before: Index
    source_before: Index


# The fields that decide the changeover before a mode.
BEFORE = (
    FamilyRow.single_before,
    FamilyRow.setup,
    FamilyRow.column,
    FamilyRow.family_before,
    FamilyRow.source_before,
)


class Changeovers(NamedTuple):
    """`families` is by mode, and goes on with a row for each machine before its first operation.

    `tables` holds all tables, one below the other. Its first row and its first column are 0.
    """

    families: Table[FamilyRow]
    tables: Ints


def changeovers_of(problem: Problem, variants: Variants, scale: int) -> Changeovers | None:
    """With all times multiplied by `scale`. None if the problem has no changeovers."""
    floor = problem.floor
    if floor is None or not floor.rules.has_changeovers:
        return None
    count, rows, columns = floor.changeovers.shape
    machine, options = variants.unit[:, MACHINE], floor.options[variants.option]
    families = FamilyRow.table(len(machine) + len(floor.machines))
    modes, unused = families[: len(machine)], families[len(machine) :]
    table, family = floor.machines[FloorMachineRow.table_number], options[FloorOptionRow.family]
    has_table = table != NONE
    single = floor.machines[FloorMachineRow.changeover] * scale
    modes[FamilyRow.single_after] = modes[FamilyRow.single_before] = single[machine]
    modes[FamilyRow.setup] = options[FloorOptionRow.setup] * scale
    modes[FamilyRow.row] = (1 + rows * table[machine] + family) * has_table[machine]
    modes[FamilyRow.column] = (1 + family) * has_table[machine]
    modes[FamilyRow.family] = family
    modes[FamilyRow.source] = floor.operations[FloorOperationRow.source][variants.operation]
    first = floor.machines[FloorMachineRow.family]
    unused[FamilyRow.row] = np.where(first == NONE, rows * (table + 1), 1 + rows * table + first)
    unused[FamilyRow.row] *= has_table
    unused[FamilyRow.family], unused[FamilyRow.single_after] = first, single * (first != NONE)
    unused[FamilyRow.source] = floor.machines[FloorMachineRow.source]
    families[FamilyRow.family_before] = families[FamilyRow.family]
    families[FamilyRow.source_before] = families[FamilyRow.source]
    tables = floor.changeovers.reshape(count * rows, columns) * scale
    return Changeovers(families, np.ascontiguousarray(np.pad(tables, (1, 0))))


@inner
def changeover_time(changeovers: Changeovers, earlier: int, later: int) -> int:
    """Between two rows of `families`. It is 0 after a machine's last operation."""
    first, second = changeovers.families[earlier], changeovers.families[later]
    return int(
        changeovers.tables[first.row, second.column]
        + min(first.single_after, second.single_before) * (first.family != second.family_before)
        + second.setup * (first.source != second.source_before)
    )


@inner
def are_alike(changeovers: Changeovers, one: int, other: int) -> bool:
    """Whether two modes have one family, and neither needs a setup of its own after the other."""
    first, second = changeovers.families[one], changeovers.families[other]
    shares_setup = first.source == second.source or first.setup + second.setup == 0
    return first.family == second.family and shares_setup
