"""Every step that can extend a partial schedule: an operation, or a trip of a part or a copy."""

from collections.abc import Iterator

import numpy as np

from fmssim.planning.decoding.genes import variants_of
from fmssim.planning.decoding.problem import (
    OPERATION,
    PART_FLEET,
    PART_TRIP,
    RETURN,
    TOOL_FLEET,
    TOOL_TRIP,
    Problem,
    vehicles_of,
)
from fmssim.planning.jit.tables import NONE, Index, Row, Table


class Branch(Row):
    """A copy's trip belongs to no operation: any operation at its destination may use the copy."""

    kind: Index
    subject: Index  # the part, or the copy that is carried
    operation: Index
    machine: Index
    option: Index  # these two are for an operation
    tool: Index  # a copy, or NONE
    vehicle: Index  # NONE in an unlimited fleet


def branches_of(problem: Problem) -> Table[Branch]:
    rows = list(dict.fromkeys(_rows(problem)))
    branches = Branch.table(len(rows))
    for field, column in zip(Branch.fields, np.transpose(rows), strict=True):
        branches[field] = column
    return branches


def _rows(problem: Problem) -> Iterator[tuple[int, ...]]:
    variants = variants_of(problem)
    part_agvs, tool_agvs = (
        range(*vehicles_of(problem.rules, fleet)) or [NONE] for fleet in (PART_FLEET, TOOL_FLEET)
    )
    for number, option, (machine, copy) in zip(
        variants.operation.tolist(), variants.option.tolist(), variants.unit.tolist(), strict=True
    ):
        operation = problem.operations[number]
        part = int(operation.part)
        yield OPERATION, part, number, machine, option, copy, NONE
        for vehicle in part_agvs:
            if operation.part_trip != NONE:
                yield PART_TRIP, part, number, machine, NONE, NONE, vehicle
            if operation.return_trip != NONE:
                yield RETURN, part, number, NONE, NONE, NONE, vehicle
        if operation.tool_trip != NONE and copy != NONE:
            for vehicle in tool_agvs:
                yield TOOL_TRIP, copy, NONE, machine, NONE, NONE, vehicle
