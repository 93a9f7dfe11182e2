"""What lies behind a place in the list of steps, so that a change need not be run to the end."""

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.problem import NONE, OPERATION, TOOL_TRIP, Problem, Table, table
from fmssim.planning.decoding.rules import Floor, Genes, later, setup_time
from fmssim.planning.jit.kernels import inner


def step_table(count: int) -> Table:
    """The accepted steps, and one more with no tail that stands for the end.

    A step holds its `subject`, its `holder` (machine or vehicle) and, if it is an operation, its
    `copy_id`. The `next_` fields are the following step on each. `rest` is the work from it on.
    `origin` and `destination` are as in the floor's log.
    """
    resources = ("subject", "holder", "copy_id", "next_subject", "next_holder", "next_copy")
    places = ("place", "origin", "destination")
    return table(
        count + 1,
        tail="i8",
        rest="i8",
        work="i8",
        **dict.fromkeys(resources + places, "i4"),
        needed="?",
    )


@inner
def pass_over(steps: Table, ahead: Ints, step: int) -> None:
    """Move `ahead`, each resource's next step, on from before a step to behind it."""
    own = steps[step]
    if own.needed:
        ahead[own.subject] = own.next_subject
        if own.holder != NONE:
            ahead[own.holder] = own.next_holder
        if own.copy_id != NONE:
            ahead[own.copy_id] = own.next_copy


@inner
def prepend(
    problem: Problem, genes: Genes, log: Table, steps: Table, ahead: Ints, place: int
) -> None:
    """Accept the logged step at a place, and move `ahead` back from behind it to before it."""
    step, end = genes.order[place], len(steps) - 1
    entry, own = log[step], steps[step]
    own.place, own.needed = place, entry.subject != NONE
    own.rest = steps[genes.order[place + 1] if place + 1 < len(genes.order) else end].rest
    if not own.needed:
        genes.holder[step] = NONE
        return
    own.subject, own.origin, own.work = entry.subject, entry.origin, entry.work
    own.next_subject, ahead[own.subject] = ahead[own.subject], step
    tail, leg = steps[own.next_subject].tail, 0
    if step & 3 == OPERATION:
        option = problem.options[genes.option[step >> 2]]
        own.holder, own.copy_id, own.destination = option.machine, option.copy_id, entry.destination
    else:
        own.holder, own.copy_id, own.destination = entry.holder, NONE, entry.destination
        genes.holder[step] = entry.holder
    if own.holder != NONE:
        own.next_holder, ahead[own.holder] = ahead[own.holder], step
        if step & 3 != OPERATION and own.next_holder != end:
            fleet = int(step & 3 == TOOL_TRIP)
            leg = problem.travel[fleet, entry.destination, steps[own.next_holder].origin]
        if own.next_holder != end:
            tail = later(problem, tail, leg + steps[own.next_holder].tail)
    if own.copy_id != NONE:
        own.next_copy, ahead[own.copy_id] = ahead[own.copy_id], step
        if own.next_copy != end:
            tail = later(problem, tail, steps[own.next_copy].tail)
    own.tail = entry.work + tail
    own.rest += entry.work + leg


@inner
def join(problem: Problem, floor: Floor, steps: Table, ahead: Ints) -> tuple[int, int]:
    """The makespan if the accepted steps follow on this floor, and the empty legs between."""
    rules, makespan, legs = problem.rules, floor.totals[0].makespan, 0
    for resource in range(rules.part_vehicles[0]):
        if ahead[resource] != len(steps) - 1:
            makespan = later(
                problem, makespan, floor.resources[resource].free + steps[ahead[resource]].tail
            )
    for vehicle in range(rules.part_vehicles[0], rules.tool_vehicles[1]):
        if ahead[vehicle] != len(steps) - 1:
            state, trip = floor.resources[vehicle], steps[ahead[vehicle]]
            leg = problem.travel[int(vehicle >= rules.tool_vehicles[0]), state.place, trip.origin]
            makespan, legs = later(problem, makespan, state.free + leg + trip.tail), legs + leg
    return makespan, legs


@inner
def upset(
    problem: Problem, genes: Genes, floor: Floor, steps: Table, ahead: Ints
) -> tuple[int, int]:
    """The place behind the last next step that would go differently on this floor, or 0.

    That is one whose part or copy comes from elsewhere, or whose setup differs. Also gives the
    work of those steps, as a measure of what they might gain.
    """
    rules, behind, work = problem.rules, 0, 0
    first_part, first_copy = problem.operations[0].part, rules.first_copy
    first = first_part if rules.carries or rules.parts_stay else first_copy
    for item in range(
        first, rules.part_vehicles[0] if rules.fetches or rules.tools_stay else first_copy
    ):
        step, state = ahead[item], floor.resources[item]
        if step != len(steps) - 1:
            own = steps[step]
            differs = state.place != (own.origin if own.subject == item else own.destination)
            claimed = (
                item >= first_copy and state.claim != NONE and 4 * state.claim + OPERATION != step
            )
            if differs or claimed:
                behind = max(behind, own.place + 1)
                work += own.work if step & 3 != OPERATION else 0
    for machine in range(first_part if rules.setups else 0):
        step = ahead[machine]
        if step != len(steps) - 1:
            own, option = steps[step], problem.options[genes.option[step >> 2]]
            saving = own.work - option.time - setup_time(problem, floor, own.subject, option)
            if saving:
                behind, work = max(behind, own.place + 1), work + max(saving, 0)
    return behind, work
