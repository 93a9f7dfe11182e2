"""The rows of the 0-1 model, numbered as the paper's equations and with its errors corrected."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import LinearConstraint
from scipy.sparse import coo_array

from fmssim.model.ticks import Ints
from fmssim.planning.exact.milp.variables import Variables

Term = tuple[ArrayLike, ArrayLike, ArrayLike]  # rows, columns and coefficients


def constraints_of(x: Variables) -> list[LinearConstraint]:
    machine, tool = x.shop.option_machine[x.option], x.shop.option_tool[x.option]
    return [
        makespan_covers_every_part(x),
        one_start_on_the_chosen_pair(x),
        next_operation_follows_the_end(x),
        one_pair_for_each_operation(x),
        one_operation_a_slot(x, machine),
        one_operation_a_slot(x, tool),
        instant_work_takes_its_turn(x, machine),
        instant_work_takes_its_turn(x, tool),
        one_home_for_each_item(x),
        pairs_keep_to_their_home(x),
    ]


def makespan_covers_every_part(x: Variables) -> LinearConstraint:
    """Eq. 1-3. Slots count from 0 and a finish is exclusive, where the paper is one too large."""
    part = x.shop.part_of[x.operation]
    last = x.operation == x.shop.part_start[part + 1] - 1
    parts = np.arange(len(x.shop.parts))
    return _rows(x, [(part[last], x.s[last], x.finish[last]), (parts, x.makespan, -1)], high=0)


def one_start_on_the_chosen_pair(x: Variables) -> LinearConstraint:
    """Eq. 4, 5, 10 and 11: one start, and with it one finish, on the pair that `y` chooses."""
    return _rows(x, [(x.option, x.s, 1), (np.arange(len(x.y)), x.y, -1)], low=0, high=0)


def next_operation_follows_the_end(x: Variables) -> LinearConstraint:
    """Eq. 6, which as printed lets the next operation start as soon as this one starts."""
    i, part = x.operation, x.shop.part_of[x.operation]
    leads, follows = i + 1 < x.shop.part_start[part + 1], i > x.shop.part_start[part]
    finishes = (i[leads] + 1, x.s[leads], x.finish[leads])
    return _rows(x, [finishes, (i[follows], x.s[follows], -x.start[follows])], high=0)


def one_pair_for_each_operation(x: Variables) -> LinearConstraint:
    """Eq. 7."""
    return _rows(x, [(x.shop.operation_of, x.y, 1)], low=1, high=1)


def running_slots(x: Variables, resource: Ints, begin: Ints) -> tuple[Ints, Ints]:
    """Eq. 8, 9, 12 and 14: `v` as (resource's slot, `s`), from `begin` up to the finish.

    The paper fixes how many slots an operation fills, but does not tie them to its start.
    """
    lengths = np.maximum(x.finish - begin, 0) * (resource >= 0)
    column = np.repeat(x.s, lengths)
    offset = np.arange(len(column)) - (np.cumsum(lengths) - lengths)[column]
    return (resource * (x.slots + 1) + begin)[column] + offset, column


def one_operation_a_slot(x: Variables, resource: Ints) -> LinearConstraint:
    """Eq. 15, on each machine or on each tool. The paper has it only for each pair."""
    return _rows(x, [(*running_slots(x, resource, x.start), 1)], high=1)


def instant_work_takes_its_turn(x: Variables, resource: Ints) -> LinearConstraint:
    """Eq. 15 for operations of no length: they fill no slot, yet may not lie inside another."""
    instant = (x.start == x.finish) & (resource >= 0)
    count = len(np.unique(x.operation[instant]))
    row, column = running_slots(x, resource if count else np.full_like(resource, -1), x.start + 1)
    turns = ((resource * (x.slots + 1) + x.start)[instant], x.s[instant], 1)
    return _rows(x, [(row, column, count), turns], high=count)


def one_home_for_each_item(x: Variables) -> LinearConstraint:
    """A policy keeps each part, or each tool, on one machine. The paper has no equation for it."""
    return _rows(x, [(x.home_item, x.home, 1)], high=1)


def pairs_keep_to_their_home(x: Variables) -> LinearConstraint:
    """Under a policy, eq. 7 may choose only a pair on the home of its part or tool."""
    option = np.flatnonzero(x.home_of >= 0)
    return _rows(x, [(option, x.y[option], 1), (option, x.home[x.home_of[option]], -1)], high=0)


def _rows(x: Variables, terms: list[Term], high: float, low: float = -np.inf) -> LinearConstraint:
    """A constraint for each row number that the terms name."""
    spread = (np.broadcast_arrays(*term) for term in terms)
    row, column, coefficient = map(np.concatenate, zip(*spread, strict=True))
    named, row = np.unique(row, return_inverse=True)
    shape = (len(named), x.makespan + 1)
    return LinearConstraint(coo_array((coefficient, (row, column)), shape, float), low, high)
