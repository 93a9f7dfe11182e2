"""How long an operation takes: its option's time, its setup, and the breaks that it runs across."""

from collections import defaultdict

import numpy as np
from ortools.sat.python.cp_model import Domain, IntVar, LinearExpr

from fmssim.planning.decoding.calendar import Calendar, calendar_of
from fmssim.planning.exact.cpsat.chains import Chains
from fmssim.planning.exact.cpsat.variables import Operation, Variables
from fmssim.planning.exact.timing import possible_works, start_ranges

Ticks = LinearExpr | int


def operations_take_their_time(x: Variables, copies: dict[int, Chains]) -> None:
    calendar = calendar_of(x.shop)
    for operation, setup in zip(x.operations, _setups(x, copies), strict=True):
        literals = list(operation.options.values())
        times = x.shop.option_time[list(operation.options)].tolist()
        work = LinearExpr.weighted_sum(literals, times) + setup
        paused = _work_fits_the_windows(x, calendar, operation, work)
        instant = LinearExpr.weighted_sum(literals, [int(time == 0) for time in times])
        x.model.add(operation.length == x.grains * (work + paused) + instant)


def _setups(x: Variables, copies: dict[int, Chains]) -> list[Ticks]:
    """Each operation's setup in ticks. A setup may be saved only right after the right operation.

    The model may pay a setup that it could save. That never helps it, so its optimum is the same.
    """
    shop = x.shop
    setups: list[Ticks] = [shop.part_load] * len(x.operations)
    if not (shop.part_load or shop.tool_change.any()):
        return setups
    held_until = _machines_are_held(x)

    def right_after(i: int, j: int) -> IntVar:
        before, after, literal = x.operations[i], x.operations[j], x.new_literal()
        x.model.add(before.machine.number == after.machine.number).only_enforce_if(literal)
        x.model.add(held_until[i] == after.start).only_enforce_if(literal)
        return literal

    def may_meet(i: int, j: int) -> bool:
        return bool(x.operations[i].machine.at.keys() & x.operations[j].machine.at.keys())

    for j in range(1, len(setups)):
        if shop.part_load and shop.part_of[j - 1] == shop.part_of[j] and may_meet(j - 1, j):
            setups[j] = shop.part_load * (1 - right_after(j - 1, j))
    for tool, chains in copies.items():
        if change := int(shop.tool_change[tool]):
            kept = defaultdict(list)
            for (i, j), same_copy in chains.after.items():
                if may_meet(i, j):
                    kept[j].append(right_after(i, j))
                    x.model.add_implication(kept[j][-1], same_copy)
            for j, used in x.users(tool).items():
                mounted = x.new_literal()
                x.model.add_exactly_one([~used, mounted, *kept[j]])
                setups[j] = setups[j] + change * mounted
    return setups


def _machines_are_held(x: Variables) -> list[IntVar]:
    """For each operation, a time until which nothing else comes onto its machine."""
    held_until = [x.new_time() for _ in x.operations]
    holds = defaultdict(list)
    for operation, until in zip(x.operations, held_until, strict=True):
        x.model.add(until >= operation.end)
        for machine, literal in operation.machine.at.items():
            holds[machine].append(x.span(operation.start, until, literal))
    for intervals in holds.values():
        x.share(intervals, 1)
    return held_until


def _work_fits_the_windows(
    x: Variables, calendar: Calendar, operation: Operation, work: Ticks
) -> Ticks:
    """Allow only the starts that maintenance allows, and give the ticks spent in breaks."""
    options = np.array([k for k in operation.options if x.shop.windows[x.shop.option_machine[k]]])
    if not options.size:
        return 0
    cases: dict[int, list[IntVar]] = defaultdict(list)
    paused = []
    for machine, ticks in possible_works(x.shop, options).tolist():
        starts = defaultdict(list)
        for first, last, length in start_ranges(calendar, machine, ticks, x.task.horizon):
            starts[length].append([first * x.grains, x.last_grain(last)])
        own_cases = cases[machine]
        for length, ranges in starts.items():
            own_cases.append(case := x.new_literal())
            x.model.add(work == ticks).only_enforce_if(case)
            allowed = Domain.from_intervals(ranges)
            x.model.add_linear_expression_in_domain(operation.start, allowed).only_enforce_if(case)
            paused.append((length - ticks) * case)
    for machine, literals in cases.items():
        x.model.add_exactly_one([~operation.machine.at[machine], *literals])
    return LinearExpr.sum(paused)
