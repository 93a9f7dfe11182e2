"""The starts that maintenance allows, and the time that work loses to breaks."""

from collections import defaultdict

from ortools.sat.python.cp_model import Domain, IntVar, LinearExpr

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import Calendar
from fmssim.planning.exact.cpsat.variables import IntervalVariables, StationVars, Ticks
from fmssim.planning.exact.timing import start_ranges


def paused_ticks(
    x: IntervalVariables,
    calendar: Calendar,
    machine: StationVars,
    start: IntVar,
    work: Ticks,
    lengths: Ints,
) -> Ticks:
    """Allow only the starts that maintenance allows, and return the ticks spent in breaks.

    `lengths` has a row (machine, ticks) for each value that `work` can take on a machine.
    """
    cases: dict[int, list[IntVar]] = defaultdict(list)
    paused = []
    for number, ticks in lengths.tolist():
        if not x.shop.windows[number]:
            continue
        starts = defaultdict(list)
        for first, last, length in start_ranges(calendar, number, ticks, x.task.horizon):
            starts[length].append([first * x.subticks, x.last_subtick(last)])
        own_cases = cases[number]
        for length, ranges in starts.items():
            own_cases.append(case := x.new_literal())
            x.model.add(work == ticks).only_enforce_if(case)
            allowed = Domain.from_intervals(ranges)
            x.model.add_linear_expression_in_domain(start, allowed).only_enforce_if(case)
            paused.append((length - ticks) * case)
    for number, literals in cases.items():
        x.model.add_exactly_one([~machine.at[number], *literals])
    return LinearExpr.sum(paused) if cases else 0
