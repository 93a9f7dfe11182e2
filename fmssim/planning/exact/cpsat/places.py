"""Machines that have room for one part only."""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar

from fmssim.model.plan.steps import Kind, Step
from fmssim.planning.exact.cpsat.size import MAX_PAIRED
from fmssim.planning.exact.cpsat.transport import TripVars
from fmssim.planning.exact.cpsat.variables import IntervalVariables


class Stay(NamedTuple):
    """A part's time at a machine for one operation, if that is done `there`."""

    start: IntVar
    end: IntVar
    there: IntVar
    shortest: int


def one_part_at_a_machine(x: IntervalVariables, part_trips: list[TripVars]) -> None:
    """A part is there from the start of its trip until it leaves, or is complete.

    Where it leaves for another machine, it counts at both for one subtick. So it needs its next
    place before its own is free, and parts cannot swap or rotate within one instant.
    """
    shop = x.shop
    if not shop.places:
        return
    trips, stays = {trip.step: trip for trip in part_trips}, defaultdict(list)
    ends = set(shop.part_start.tolist())
    for i, operation in enumerate(x.operations):
        if i + 1 not in ends:
            onward, leaves = trips[Step(Kind.PART_TRIP, i + 1)], x.new_time()
            x.model.add(leaves == onward.start + onward.needed)
        else:
            back = trips.get(Step(Kind.RETURN, i))
            leaves = back.start if back else operation.end
        comes = trips[Step(Kind.PART_TRIP, i)].start
        shortest = int(shop.option_time[list(operation.options)].min()) * x.subticks
        for machine, there in operation.machine.at.items():
            if machine in shop.places.capacity:
                stays[machine].append(Stay(comes, leaves, there, shortest))
    for own in stays.values():
        x.limit_overlap([x.new_interval(*stay) for stay in own], 1)
        if len(own) <= MAX_PAIRED:
            _order_each_pair(x, own)


def _order_each_pair(x: IntervalVariables, stays: list[Stay]) -> None:
    """Redundant, but without these literals CP-SAT cannot prove even small job shops."""
    for a, b in combinations(stays, 2):
        a_is_first = x.new_literal()
        x.model.add(b.start >= a.end).only_enforce_if([a.there, b.there, a_is_first])
        x.model.add(a.start >= b.end).only_enforce_if([a.there, b.there, ~a_is_first])
