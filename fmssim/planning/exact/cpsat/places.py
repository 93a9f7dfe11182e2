"""Machines that have room for one part only."""

from collections import defaultdict

from fmssim.model.plan.steps import Kind, Step
from fmssim.planning.exact.cpsat.transport import TripVars
from fmssim.planning.exact.cpsat.variables import IntervalVariables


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
                stays[machine].append(x.new_interval(comes, leaves, there, shortest))
    for intervals in stays.values():
        x.limit_overlap(intervals, 1)
