"""A sequence of operations on each machine, with the changeovers between them."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import Domain, IntVar, LinearExpr

from fmssim.model.scenario.changeovers import UNUSED
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import Calendar, calendar_of
from fmssim.planning.exact.cpsat.sequences import Sequences, new_sequences
from fmssim.planning.exact.cpsat.size import MAX_PAIRED
from fmssim.planning.exact.cpsat.variables import IntervalVariables, WorkVars
from fmssim.planning.exact.cpsat.windows import paused_ticks
from fmssim.planning.least_changeovers import changeover_times, shortest_paths


class Predecessor(NamedTuple):
    """A machine's previous `operation` or UNUSED, and the changeover after it if `chosen`."""

    machine: int
    operation: int
    ticks: int
    chosen: IntVar


def changeovers(x: IntervalVariables) -> dict[int, WorkVars]:
    """By operation, the changeovers that may have to wait for an operator or a window.

    Any other begins as soon as its machine is free, so it is only a delay.
    """
    shop = x.shop
    if not shop.changeovers:
        return {}
    predecessors = defaultdict(list)
    for machine, members in _members(x).items():
        for i, predecessor in _predecessors(x, machine, members):
            predecessors[i].append(predecessor)
    calendar, tasks = calendar_of(shop), {}
    for i, own in predecessors.items():
        operation = x.operations[i]
        for _, previous, ticks, chosen in own:
            free = 0 if previous == UNUSED else x.operations[previous].end
            x.model.add(operation.start >= free + ticks * x.subticks).only_enforce_if(chosen)
        if any(p.ticks and (x.needs_operator(p.machine) or shop.windows[p.machine]) for p in own):
            tasks[i] = _task(x, calendar, i, own)
    return tasks


def _members(x: IntervalVariables) -> dict[int, dict[int, IntVar]]:
    """By machine, its options. Those of one operation with the same changeovers count as one."""
    given = x.shop.changeovers
    assert given
    members: dict[int, dict[int, IntVar]] = defaultdict(dict)
    for operation in x.operations:
        alike = defaultdict(list)
        for k in operation.options:
            alike[
                x.shop.option_machine.item(k), given.option_family[k], given.option_setup[k]
            ].append(k)
        for (machine, _, _), options in alike.items():
            members[machine][options[0]] = x.any_of([operation.options[k] for k in options])
    return members


def _predecessors(
    x: IntervalVariables, machine: int, members: dict[int, IntVar]
) -> Iterator[tuple[int, Predecessor]]:
    """Each operation with each that it may follow. None on a machine without changeovers."""
    shop, options = x.shop, np.array(list(members))
    times = changeover_times(shop, np.append(options, UNUSED)[:, None], options)
    if not times.any():
        return
    row = {k: n for n, k in enumerate(members)}
    operation = dict(zip(members, shop.operation_of[options].tolist(), strict=True))

    def may_follow(a: int, b: int) -> bool:
        i, j = operation[a], operation[b]
        return bool(i < j or shop.part_of[i] != shop.part_of[j])

    sequence = new_sequences(x, members, 1, may_follow)
    if len(members) <= MAX_PAIRED:
        _order_each_pair(x, members, sequence, times)
    for b, first in sequence.first.items():
        yield operation[b], Predecessor(machine, UNUSED, times.item(-1, row[b]), first)
    for (a, b), after in sequence.after.items():
        yield operation[b], Predecessor(machine, operation[a], times.item(row[a], row[b]), after)


def _order_each_pair(
    x: IntervalVariables, members: dict[int, IntVar], sequence: Sequences, times: Ints
) -> None:
    """Redundant, but it prunes the search long before the sequence is fixed.

    Operations that do not follow each other directly are apart by the shortest path in `times`.
    """
    apart = np.array([shortest_paths(row, times) for row in times]) * x.subticks
    options = list(members)
    operations = [x.operations[x.shop.operation_of[k]] for k in options]
    for a, b in combinations(range(len(options)), 2):
        both, a_is_first = [members[options[a]], members[options[b]]], x.new_literal()
        for one, other, literal in ((a, b, a_is_first), (b, a, ~a_is_first)):
            ready = operations[one].end + apart.item(one, other)
            x.model.add(operations[other].start >= ready).only_enforce_if([*both, literal])
            if (directly := sequence.after.get((options[one], options[other]))) is not None:
                x.model.add_implication(directly, literal)
    for operation, there, first in zip(
        operations, members.values(), apart[-1].tolist(), strict=True
    ):
        x.model.add(operation.start >= first).only_enforce_if(there)


def _task(
    x: IntervalVariables, calendar: Calendar, i: int, predecessors: list[Predecessor]
) -> WorkVars:
    operation, start, end = x.operations[i], x.new_time(), x.new_time()
    x.model.add(end <= operation.start)
    for _, previous, _, chosen in predecessors:
        if previous != UNUSED:
            x.model.add(start >= x.operations[previous].end).only_enforce_if(chosen)
    times = [p.ticks for p in predecessors]
    work = x.model.new_int_var_from_domain(Domain.from_values([0, *times]), "")
    x.model.add(work == LinearExpr.weighted_sum([p.chosen for p in predecessors], times))
    lengths = np.unique([(p.machine, p.ticks) for p in predecessors], axis=0)
    paused = paused_ticks(x, calendar, operation.machine, start, work, lengths)
    x.model.add(end == start + (work + paused) * x.subticks)
    needed = [p.chosen for p in predecessors if p.ticks and x.needs_operator(p.machine)]
    return WorkVars(start, end, x.any_of(needed))
