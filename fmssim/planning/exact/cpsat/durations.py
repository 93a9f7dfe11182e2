"""How long an operation takes: its option's time, its setup, and the breaks that it runs across."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import permutations

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from fmssim.model.scenario.features import Feature
from fmssim.planning.decoding.calendar import Calendar, calendar_of
from fmssim.planning.exact.cpsat.sequences import Sequences
from fmssim.planning.exact.cpsat.variables import IntervalVariables, OperationVars, Ticks
from fmssim.planning.exact.cpsat.windows import paused_ticks
from fmssim.planning.exact.timing import work_lengths


def operation_durations(x: IntervalVariables, copies: dict[int, Sequences]) -> list[Ticks]:
    """Set each operation's length, and return its setup."""
    calendar, setups = calendar_of(x.shop), _setups(x, copies)
    for operation, setup in zip(x.operations, setups, strict=True):
        literals = list(operation.options.values())
        times = x.shop.option_time[list(operation.options)].tolist()
        work = LinearExpr.weighted_sum(literals, times) + setup
        paused = _paused(x, calendar, operation, work)
        zero_length = LinearExpr.weighted_sum(literals, [int(time == 0) for time in times])
        x.model.add(operation.length == x.subticks * (work + paused) + zero_length)
    return setups


def _setups(x: IntervalVariables, copies: dict[int, Sequences]) -> list[Ticks]:
    """Each operation's setup in ticks.

    Loading or a tool change can be skipped if the machine's previous operation had the same part
    or copy. The model is not forced to skip it, but paying never helps, so the optimum is the same.
    """
    shop = x.shop
    setups: list[Ticks] = [shop.part_load] * len(x.operations)
    if not (shop.part_load or shop.tooling.change.any()):
        return setups
    reserved_until = _machine_reservations(x)

    def consecutive(i: int, j: int) -> IntVar:
        before, after, literal = x.operations[i], x.operations[j], x.new_literal()
        x.model.add(before.machine.number == after.machine.number).only_enforce_if(literal)
        x.model.add(reserved_until[i] == after.start).only_enforce_if(literal)
        return literal

    consecutive_for_all_tools = cache(consecutive)

    def keeps_tool(i: int, j: int) -> IntVar:
        if Feature.KITS not in shop.features:
            return consecutive(i, j)
        literal = x.new_literal()
        x.model.add_implication(literal, consecutive_for_all_tools(i, j))
        return literal

    def may_share_machine(i: int, j: int) -> bool:
        return bool(x.operations[i].machine.at.keys() & x.operations[j].machine.at.keys())

    for j in range(1, len(setups)):
        if (
            shop.part_load
            and shop.part_of[j - 1] == shop.part_of[j]
            and may_share_machine(j - 1, j)
        ):
            setups[j] = shop.part_load * (1 - consecutive(j - 1, j))
    for tool in np.flatnonzero(shop.tooling.change.any(axis=0)).tolist():
        users, kept = x.users(tool), defaultdict(list)
        # Without sequences, the copy is the machine's own, so any use on that machine had it.
        had_copy = {(i, j): users[i] for i, j in permutations(users, 2) if tool not in copies}
        for (i, j), same_copy in (copies[tool].after if tool in copies else had_copy).items():
            if may_share_machine(i, j):
                kept[j].append(keeps_tool(i, j))
                x.model.add_implication(kept[j][-1], same_copy)
        for j, used in users.items():
            changes = dict(_changes(x, x.operations[j], tool))
            x.model.add_exactly_one([~used, *changes.values(), *kept[j]])
            setups[j] = setups[j] + LinearExpr.weighted_sum(list(changes.values()), list(changes))
    return setups


def _changes(
    x: IntervalVariables, operation: OperationVars, tool: int
) -> Iterator[tuple[int, IntVar]]:
    """Each time that changing a tool can take, with a literal for paying it."""
    machines = defaultdict(list)
    for machine, there in operation.machine.at.items():
        machines[x.shop.tooling.change.item(machine, tool)].append(there)
    for time, there_literals in machines.items():
        changed = x.new_literal()
        if len(machines) > 1:
            x.model.add_bool_or([~changed, *there_literals])
        yield time, changed


def _machine_reservations(x: IntervalVariables) -> list[IntVar]:
    """For each operation, a time until which its machine starts no other operation."""
    reserved_until = [x.new_time() for _ in x.operations]
    reservations = defaultdict(list)
    for operation, until in zip(x.operations, reserved_until, strict=True):
        x.model.add(until >= operation.end)
        for machine, literal in operation.machine.at.items():
            reservations[machine].append(x.new_interval(operation.start, until, literal))
    for intervals in reservations.values():
        x.limit_overlap(intervals, 1)
    return reserved_until


def _paused(
    x: IntervalVariables, calendar: Calendar, operation: OperationVars, work: Ticks
) -> Ticks:
    options = np.array([k for k in operation.options if x.shop.windows[x.shop.option_machine[k]]])
    if not options.size:
        return 0
    lengths = work_lengths(x.shop, options)
    return paused_ticks(x, calendar, operation.machine, operation.start, work, lengths)
