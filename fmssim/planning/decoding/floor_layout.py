"""What a problem has in addition where a shop has changeovers, operators or limited places."""

import numpy as np

from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import NEVER, calendar_from
from fmssim.planning.decoding.floor import (
    ATTENDANCES,
    Floor,
    FloorMachineRow,
    FloorOperationRow,
    FloorOptionRow,
    FloorRules,
    OperatorRow,
)
from fmssim.planning.decoding.problem import OptionRow, Problem, UnitState
from fmssim.planning.jit.tables import NONE, Table
from fmssim.planning.parameters import OPERATOR_GAPS


def with_floor(shop: Shop, problem: Problem, first_unit: Ints) -> Problem:
    """The problem with these rules. `first_unit` is by resource."""
    options = FloorOptionRow.table(len(problem.options))
    operations = FloorOperationRow.table(len(problem.operations))
    for field in FloorOperationRow.fields:
        operations[field] = NONE
    if changeovers := shop.changeovers:
        source = problem.options[OptionRow.source]
        options[FloorOptionRow.setup] = changeovers.option_setup[source]
        options[FloorOptionRow.family] = changeovers.option_family[source]
        prepared = [own.prepared for own in shop.past.set_up.values() if own.prepared is not None]
        options[FloorOptionRow.is_prepared] = np.isin(source, prepared)
        operations[FloorOperationRow.source] = changeovers.operation_source
    hours = shop.operators.hours if shop.operators else ()
    operators = OperatorRow.table(len(hours))
    operators[OperatorRow.leaves] = [NEVER if own.leaves is None else own.leaves for own in hours]
    initial = UnitState.table(len(problem.initial) + 2 * OPERATOR_GAPS * len(hours))
    initial[UnitState.last_operation] = initial[UnitState.held_for] = NONE
    for field in UnitState.fields:
        initial[field][: len(problem.initial)] = problem.initial[field]
    rules = FloorRules(
        first_operator=int(first_unit[shop.operators.resource]) if shop.operators else 0,
        first_gap=len(problem.initial),
        gaps=OPERATOR_GAPS,
        has_changeovers=bool(changeovers),
        has_places=bool(shop.places),
        has_store=bool(shop.places and shop.places.store),
    )
    floor = Floor(
        options,
        operations,
        _machines(shop, first_unit),
        operators,
        np.ascontiguousarray(changeovers.tables) if changeovers else np.zeros((0, 1, 0), np.int64),
        calendar_from([own.away for own in hours]),
        rules,
    )
    return problem._replace(initial=initial, floor=floor)


def _machines(shop: Shop, first_unit: Ints) -> Table[FloorMachineRow]:
    machines = FloorMachineRow.table(len(shop.machines))
    machines[FloorMachineRow.table_number] = NONE
    machines[FloorMachineRow.family] = machines[FloorMachineRow.source] = NONE
    for machine, set_up in shop.past.set_up.items():
        machines[machine].family, machines[machine].source = set_up.family, set_up.source
    if shop.changeovers:
        machines[FloorMachineRow.changeover] = shop.changeovers.single
        machines[FloorMachineRow.table_number] = shop.changeovers.table
    if shop.operators:
        attendance = [ATTENDANCES.index(own) for own in shop.operators.attendance]
        machines[FloorMachineRow.attendance] = attendance
    if shop.places:
        for machine, capacity in shop.places.capacity.items():
            first = first_unit[shop.places.resource[machine]]
            machines[machine].first_place, machines[machine].end_place = first, first + capacity
    return machines
