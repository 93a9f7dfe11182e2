"""Changes of order: among the operations of a machine or copy, the trips of a fleet, and parts."""

from fmssim.planning.decoding.problem import NONE, OPERATION, TOOL_TRIP, Problem
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.randomness import below, uniform
from fmssim.planning.search.draft import Draft, drag, place_of, reach, set_holder

FARTHEST_RIVAL = 200  # places
PULL, PUSH, SWAP = range(3)


@inner
def rival_operation(problem: Problem, draft: Draft, step: int, end: int) -> int:
    """The place, before `end`, of one of the next few operations on the same machine or copy."""
    order, option = draft.genes.order, draft.genes.option
    own, part, found = problem.options[option[step >> 2]], problem.operations[step >> 2].part, NONE
    for place in range(place_of(draft, step) + 1, min(end, len(order))):
        other = order[place]
        if other & 3 == OPERATION and problem.operations[other >> 2].part != part:
            theirs = problem.options[option[other >> 2]]
            if theirs.machine == own.machine or NONE != theirs.copy_id == own.copy_id:
                found = place
                if uniform(draft.random) < 0.6:
                    break
    return found


@inner
def rival_trip(
    problem: Problem, draft: Draft, step: int, first: int, station: int, leads: bool
) -> int:
    """The place of one of the fleet's trips from `first` on, most likely one near a station.

    It starts near there or, if it is to lead another trip, ends near there.
    """
    order, fleet, found = draft.genes.order, int(step & 3 == TOOL_TRIP), NONE
    part = problem.operations[step >> 2].part
    for place in range(first, min(first + FARTHEST_RIVAL, len(order))):
        other = order[place]
        trip = draft.steps[other]
        same_fleet = other & 3 != OPERATION and (other & 3 == TOOL_TRIP) == fleet
        if same_fleet and trip.needed and problem.operations[other >> 2].part != part:
            origin, destination = (trip.destination, station) if leads else (station, trip.origin)
            leg, found = problem.travel[fleet, origin, destination], place
            if uniform(draft.random) < (0.6 if leg == 0 else 0.25 if 2 * leg < trip.work else 0.08):
                break
    return found


@inner
def resequence(problem: Problem, draft: Draft, step: int, station: int) -> bool:
    """Let a rival pass a step: pull the rival to the front, push the step behind it, or both.

    `station` is where the vehicle of a trip stands before it.
    """
    first, how, loosen = draft.edit[0].first, below(draft.random, 3), below(draft.random, 2) == 0
    anchor = draft.genes.order[first]
    if step & 3 == OPERATION:
        # A change costs as much as it is long, so a rival twice as far off is tried half as often.
        span = int(6 / (uniform(draft.random) + 6 / FARTHEST_RIVAL))
        rival = rival_operation(problem, draft, step, first + span)
    else:
        near = draft.steps[step].origin if how == PUSH else station
        rival = rival_trip(problem, draft, step, first + 1, near, how == PUSH)
    if rival == NONE:
        return False
    if step & 3 != OPERATION and not loosen:
        other = draft.genes.order[rival]
        if how != PUSH:
            set_holder(draft, other, draft.steps[step].holder)
        if how != PULL:
            set_holder(draft, step, draft.steps[other].holder)
    for turn in range(PUSH if how == PUSH else PULL, PUSH if how == PULL else SWAP):
        source, target = (rival, first) if turn == PULL else (place_of(draft, anchor), rival)
        drag(problem, draft, source, target, loosen)
    return True


@inner
def _later_part(problem: Problem, draft: Draft, own: int) -> int:
    """One of the next few parts to start, or NONE."""
    order, first, found = draft.genes.order, draft.edit[0].first, NONE
    for place in range(first, len(order)):
        operation = problem.operations[order[place] >> 2]
        opens = operation.first and order[place] & 3 == OPERATION and operation.part != own
        if opens and (not problem.rules.carries or draft.steps[order[place] - 2].place > first):
            found = operation.part
            if below(draft.random, 3) == 0:
                break
    return found


@inner
def swap_parts(problem: Problem, draft: Draft, own: int) -> bool:
    """Spread the steps of a part over the places of one that starts later, and the reverse."""
    order, spare, edit = draft.genes.order, draft.spare, draft.edit[0]
    other, own_count, other_count = _later_part(problem, draft, own), 0, 0
    if other == NONE:
        return False
    # The spare list holds one part's steps from its front, and the other's from its back.
    for place in range(edit.first, len(order)):
        part = problem.operations[order[place] >> 2].part
        own_count, other_count = own_count + (part == own), other_count + (part == other)
        if part == own or part == other:  # noqa: SIM109 (Numba cannot search mixed tuples)
            spare[own_count - 1 if part == own else len(spare) - other_count] = order[place]
            reach(draft, place)
    written, own_seen, other_seen, own_given, other_given = edit.first, 0, 0, 0, 0
    for place in range(edit.first, edit.end):
        part = problem.operations[draft.order[place] >> 2].part
        own_seen, other_seen = own_seen + (part == own), other_seen + (part == other)
        while other_given * own_count < own_seen * other_count:
            other_given, written = other_given + 1, written + 1
            order[written - 1] = spare[len(spare) - other_given]
        while own_given * other_count < other_seen * own_count:
            order[written] = spare[own_given]
            own_given, written = own_given + 1, written + 1
        if part != own and part != other:
            order[written] = draft.order[place]
            written += 1
    return True
