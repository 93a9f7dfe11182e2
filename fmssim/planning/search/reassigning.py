"""Changes of choice: another option for an operation, or another vehicle for a trip."""

from fmssim.planning.decoding.problem import NONE, OPERATION, PART_TRIP, TOOL_TRIP, Problem
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.randomness import below, uniform
from fmssim.planning.search.draft import Draft, drag, place_of, reach, remember, set_holder
from fmssim.planning.search.resequencing import rival_trip


@inner
def change_vehicle(draft: Draft, step: int, pool: tuple[int, int]) -> bool:
    """Let a trip's vehicle swap its next few trips with another's, or now and then all of them."""
    order, own, size = draft.genes.order, draft.steps[step].holder, pool[1] - pool[0]
    if size < 2:
        return False
    other = pool[0] + (own - pool[0] + 1 + below(draft.random, size - 1)) % size
    for_good = below(draft.random, len(order) + 100) < 100
    left = len(order) if for_good else 1 + below(draft.random, 4)
    for place in range(draft.edit[0].first, len(order)):
        trip = draft.steps[order[place]]
        if trip.needed and (trip.holder == own or trip.holder == other):
            set_holder(draft, order[place], own + other - trip.holder)
            reach(draft, place)
            left -= 1
            if left == 0:
                break
    return True


@inner
def _other_option(problem: Problem, draft: Draft, operation: int, machine: int) -> int:
    """Another option of an operation, more likely a quick one; on `machine` unless that is NONE."""
    own, found = problem.operations[operation], NONE
    chance = min(max(0.1, 3 / (own.options_end - own.options)), 0.6) if machine == NONE else 0.6
    for k in range(own.options, own.options_end):
        fits = machine == NONE or machine == problem.options[k].machine
        if fits and k != draft.genes.option[operation]:
            found = k
            if uniform(draft.random) < chance:
                break
    return found


@inner
def _assign(problem: Problem, draft: Draft, operation: int, option: int) -> bool:
    """Give an operation an option, unless that would change a trip before the edit."""
    first, rules = draft.edit[0].first, problem.rules
    moves = (
        problem.options[draft.genes.option[operation]].machine != problem.options[option].machine
    )
    if rules.fetches and draft.steps[4 * operation + TOOL_TRIP].place < first:
        return False
    if rules.carries and moves and draft.steps[4 * operation + PART_TRIP].place < first:
        return False
    remember(draft, 4 * operation + OPERATION)
    draft.genes.option[operation] = option
    reach(draft, draft.steps[4 * operation + OPERATION].place)
    return True


@inner
def reassign(problem: Problem, draft: Draft, operation: int, machine: int) -> int:
    """Give an operation another option, on `machine` unless that is NONE.

    The part's next operations may follow it there, which saves trips, and must if parts stay.
    Gives the last operation changed, or NONE.
    """
    whole, changed = problem.rules.parts_stay, NONE
    if whole and not problem.operations[operation].first:
        machine = problem.options[draft.genes.option[operation]].machine
    follow = whole or (problem.rules.carries and uniform(draft.random) < 0.4)
    while True:
        option = _other_option(problem, draft, operation, machine)
        if option == NONE or not _assign(problem, draft, operation, option):
            return changed
        changed, machine = operation, problem.options[option].machine
        if not follow or problem.operations[operation].last:
            return changed
        operation += 1
        if problem.options[draft.genes.option[operation]].machine == machine:
            return changed
        follow = whole or below(draft.random, 2) == 0


@inner
def meet_vehicle(problem: Problem, draft: Draft, operation: int) -> None:
    """Put the part's next trip behind one that ends near the operation's new machine."""
    trip = 4 * (operation + 1) + PART_TRIP
    machine, place = problem.options[draft.genes.option[operation]].machine, place_of(draft, trip)
    first = max(place_of(draft, 4 * operation + OPERATION), place - 20)
    leader = rival_trip(problem, draft, trip, first, machine, True)
    if leader != NONE:
        set_holder(draft, trip, draft.steps[draft.genes.order[leader]].holder)
        drag(problem, draft, place, leader + (leader < place), False)
