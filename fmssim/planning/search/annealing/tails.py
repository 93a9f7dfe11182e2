"""The tails of the current plan, which spare decoding a move to the end of the list.

An array `upcoming` gives, at some position of the list, each unit's next step from there on. Its
last entry belongs to no unit; a step that uses fewer units than others writes there instead.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmssim.model.scenario.features import Feature, Features
from fmssim.planning.decoding.changeovers import changeover_time
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.maximum import latest
from fmssim.planning.decoding.operation_rules import copy_is_at_hand, part_is_at_hand, setup_time
from fmssim.planning.decoding.problem import MACHINE, OPERATION, VEHICLE, Problem
from fmssim.planning.decoding.state import LogRow, State
from fmssim.planning.jit.kernels import as_int64, inner, unsigned
from fmssim.planning.jit.tables import NONE, Flag, Index, Row, Table, Ticks, Unsigned

# Under these features, heads and tails give a move's exact makespan. Under any other they only
# screen moves, and one that passes is decoded to the end.
EXACT_TAILS: Features = frozenset(
    {
        Feature.TOOL_COPIES,
        Feature.PARTS_STAY,
        Feature.TOOLS_STAY,
        Feature.TOOL_CHANGES,
        Feature.PART_LOADING,
        Feature.PART_TRANSPORT,
        Feature.TOOL_TRANSPORT,
        Feature.RETURN_TRIPS,
        Feature.PART_AGV_LIMIT,
        Feature.TOOL_AGV_LIMIT,
        Feature.RELEASE_DATES,
        Feature.INITIAL_STATE,
        Feature.UNLIMITED_COPIES,
        Feature.MACHINE_TOOL_CHANGES,
        Feature.CHANGEOVERS,
    }
)


def tails_are_exact(features: Features) -> bool:
    """Also with kits, unless they travel: the tails follow only one of a round's copies."""
    travel = Feature.TOOL_TRANSPORT in features
    return features <= (EXACT_TAILS if travel else EXACT_TAILS | {Feature.KITS})


Steps = NDArray[np.uint32]


class Tail(Row):
    """A step as it is in the current plan. `origin` and `destination` are for trips."""

    tail: Ticks  # the longest path from its start on
    work: Ticks
    work_left: Ticks  # of this step and all after it, with empty legs and changeovers
    position: Index
    vehicle: Index
    origin: Index
    destination: Index
    is_operation: Flag
    is_needed: Flag


class Successor(Row):
    unit: Unsigned
    next_step: Unsigned  # on that unit


class Tails(NamedTuple):
    """`steps` has one more row, with no tail, that stands for the end. `successors` is by step."""

    steps: Table[Tail]
    successors: Table[Successor]


def new_tails(problem: Problem) -> Tails:
    count = len(problem.steps)
    return Tails(Tail.table(count + 1), Successor.table(count, 1 + len(problem.slots)))


@inner
def advance(problem: Problem, tails: Tails, upcoming: Steps, step: int) -> None:
    """Move `upcoming` on from before a step to behind it."""
    for index in range(1 + len(problem.slots)):
        successor = tails.successors[unsigned(step), index]
        upcoming[successor.unit] = successor.next_step


@inner
def prepend(
    problem: Problem, genes: Genes, log: Table[LogRow], tails: Tails, upcoming: Steps, position: int
) -> None:
    """Work out the tail of the logged step at a position, and move `upcoming` back before it."""
    step, steps, end = genes.order[position], tails.steps, len(genes.order)
    entry, own, row = log[step], steps[step], problem.steps[step]
    own.position, own.work, own.vehicle = position, entry.work, NONE
    own.is_operation, own.is_needed = row.kind == OPERATION, entry.subject >= 0
    own.work_left = steps[genes.order[position + 1] if position + 1 < end else end].work_left
    for index in range(1 + len(problem.slots)):
        tails.successors[step, index].unit = len(upcoming) - 1
    if entry.subject < 0:
        genes.unit[step, VEHICLE] = NONE
        return
    if row.kind != OPERATION:
        own.vehicle = genes.unit[step, VEHICLE] = entry.vehicle
        own.origin, own.destination = entry.origin, entry.destination
    successor, item = tails.successors[step, 0], entry.subject
    successor.unit, successor.next_step, upcoming[item] = item, upcoming[item], step
    tail, leg = steps[successor.next_step].tail, 0
    for need in range(len(problem.slots)):
        successor, unit = tails.successors[step, 1 + need], genes.unit[step, need]
        if row.is_done:  # it is not among the operations of its machine
            successor.next_step = end
        elif unit >= 0:
            successor.unit, successor.next_step, upcoming[unit] = unit, upcoming[unit], step
            if successor.next_step != end:
                if row.kind != OPERATION:
                    leg = problem.travel[
                        row.fleet, entry.destination, steps[successor.next_step].origin
                    ]
                elif need == MACHINE:
                    following = as_int64(problem.steps[successor.next_step].operation)
                    leg = changeover_time(problem, genes, as_int64(row.operation), following)
                gap = leg if need == MACHINE else 0
                tail = latest(problem.maximum, tail, gap + steps[successor.next_step].tail)
    own.tail = entry.work + tail
    own.work_left += entry.work + leg


@inner
def joined_makespan(
    problem: Problem, genes: Genes, state: State, tails: Tails, upcoming: Steps
) -> tuple[int, int]:
    """The makespan if the upcoming steps follow on this state, and the work between.

    That is the empty legs and the changeovers.
    """
    rules, steps, end = problem.rules, tails.steps, len(problem.steps)
    makespan, legs = state.totals[0].makespan, 0
    for unit in range(rules.first_part_agv):
        if upcoming[unit] != end:
            path = state.units[unit].free + steps[upcoming[unit]].tail
            if unit < rules.first_part:
                previous = as_int64(state.units[unit].last_operation)
                following = as_int64(problem.steps[upcoming[unit]].operation)
                changeover = changeover_time(problem, genes, previous, following)
                path, legs = path + changeover, legs + changeover
            makespan = latest(problem.maximum, makespan, path)
    for unit in range(rules.first_part_agv, rules.end_vehicle):
        if upcoming[unit] != end:
            vehicle, trip = state.units[unit], steps[upcoming[unit]]
            leg = problem.travel[problem.steps[upcoming[unit]].fleet, vehicle.station, trip.origin]
            makespan, legs = (
                latest(problem.maximum, makespan, vehicle.free + leg + trip.tail),
                legs + leg,
            )
    return makespan, legs


@inner
def end_of_invalid_tails(
    problem: Problem, genes: Genes, state: State, tails: Tails, upcoming: Steps
) -> tuple[int, int]:
    """The position behind the last upcoming step that would go differently from this state, or 0.

    That is one whose part or copy comes from elsewhere, or whose setup differs. Also gives the work
    that those steps might save.
    """
    rules, end, saving = problem.rules, 0, 0
    first = rules.first_part if rules.has_part_transport or rules.parts_stay else rules.first_copy
    last = (
        rules.first_part_agv if rules.has_tool_transport or rules.tools_stay else rules.first_copy
    )
    for item in range(first, last):
        step, unit = as_int64(upcoming[unsigned(item)]), state.units[unsigned(item)]
        if step != len(problem.steps):
            own = tails.steps[step]
            if own.is_operation:
                if item < rules.first_copy:
                    at_hand = part_is_at_hand(problem, genes, unit, step)
                else:
                    at_hand = copy_is_at_hand(problem, genes, unit, step)
                if not at_hand:
                    end = max(end, own.position + 1)
            elif unit.station != own.origin or unit.held_for != NONE:
                end, saving = max(end, own.position + 1), saving + own.work
    for machine in range(rules.first_part if rules.has_setups else 0):
        step = as_int64(upcoming[machine])
        if step != len(problem.steps):
            own, option = tails.steps[step], genes.option[problem.steps[step].operation]
            saved = (
                own.work - problem.options[option].time - setup_time(problem, genes, state, step)
            )
            if saved:
                end, saving = max(end, own.position + 1), saving + max(saved, 0)
    return end, saving
