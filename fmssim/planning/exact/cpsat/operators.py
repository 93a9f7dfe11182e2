"""Operators who are always there: what they do, and that each does one thing at a time."""

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from fmssim.planning.decoding.calendar import Calendar, calendar_of
from fmssim.planning.exact.cpsat.variables import (
    IntervalVariables,
    OperationVars,
    Ticks,
    WorkVars,
)
from fmssim.planning.exact.cpsat.windows import paused_ticks
from fmssim.planning.exact.timing import work_lengths


def attended_work(x: IntervalVariables, setups: list[Ticks]) -> dict[int, WorkVars]:
    """By operation, the time for which an operator stays: its setup, or all of it."""
    if not x.shop.operators:
        return {}
    calendar = calendar_of(x.shop)
    return {
        i: _attended(x, calendar, operation, setups[i])
        for i, operation in enumerate(x.operations)
        if any(map(x.needs_operator, operation.machine.at))
    }


def capacity_of_operators(x: IntervalVariables, work: list[WorkVars]) -> None:
    if x.shop.operators:
        intervals = [x.new_interval(start, end, attended) for start, end, attended in work]
        x.limit_overlap(intervals, len(x.shop.operators.hours))


def _attended(
    x: IntervalVariables, calendar: Calendar, operation: OperationVars, setup: Ticks
) -> WorkVars:
    shop = x.shop
    assert shop.operators
    options, attendance = np.array(list(operation.options)), shop.operators.attendance
    kinds = {attendance[machine] for machine in operation.machine.at}
    if kinds == {"always"} and shop.option_time[options].all():
        return WorkVars(operation.start, operation.end, x.always)
    end, attended = x.new_time(), x.new_literal()
    setup_end = (
        operation.start + (setup + _paused_in_setup(x, calendar, operation, setup)) * x.subticks
    )
    time = LinearExpr.weighted_sum(
        list(operation.options.values()), shop.option_time[options].tolist()
    )
    for machine, there in operation.machine.at.items():
        if attendance[machine] == "never":
            x.model.add_implication(there, ~attended)
            continue
        stays = attendance[machine] == "always"
        x.model.add(end == (operation.end if stays else setup_end)).only_enforce_if(there)
        work = setup + time if stays else setup
        x.model.add(work > 0).only_enforce_if([there, attended])
        x.model.add(work == 0).only_enforce_if([there, ~attended])
    return WorkVars(operation.start, end, attended)


def _paused_in_setup(
    x: IntervalVariables, calendar: Calendar, operation: OperationVars, setup: Ticks
) -> Ticks:
    machine = operation.machine
    pausing = [m for m in machine.at if any(window.pauses for window in x.shop.windows[m])]
    options = np.array([k for k in operation.options if x.shop.option_machine[k] in pausing])
    if not options.size:
        return 0
    lengths = work_lengths(x.shop, options, with_processing=False)
    return paused_ticks(x, calendar, machine, operation.start, setup, lengths)
