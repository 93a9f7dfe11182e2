"""What an option would cost a dispatch rule if its operation went next."""

import numpy as np

from fmssim.planning.decoding.calendar import NEVER, fit
from fmssim.planning.decoding.changeovers import changeover_time
from fmssim.planning.decoding.floor import UNATTENDED
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.operators import Task, best_booking
from fmssim.planning.decoding.places import free_place, part_to_store
from fmssim.planning.decoding.problem import PART_FLEET, Problem, by_floor, floor_of
from fmssim.planning.decoding.state import State
from fmssim.planning.decoding.work import attended_time
from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.tables import NONE, Int, Real, Row, Ticks


class Contender(Row):
    """A part's next operation, and its cheapest option.

    An option that could lead to a deadlock is refused, and with it all that are cheaper.
    """

    operation: Int
    option: Int
    variant: Int  # NONE where the operation's genes already have the option and its copies
    start: Ticks
    end: Ticks
    cost: Real
    refused_option: Int
    refused_cost: Real


@inner
def _wait_for_room(problem: Problem, state: State, part: int, station: int) -> tuple[int, int]:
    """When a part can be at a machine as far as room allows, and the driving to the store."""
    own, machine = state.units[part], floor_of(problem).machines[station]
    if own.station == station or machine.first_place == machine.end_place:
        return 0, 0
    drives, handling = problem.travel[PART_FLEET], 2 * problem.rules.handling
    drive, place = drives[own.station, station] + handling, free_place(state, machine, own.free)
    if place != NONE:
        return state.units[place].free + drive, 0
    stored, store = part_to_store(problem, state, machine), problem.rules.load_unload
    if stored == NONE:
        return NEVER, 0
    return state.units[stored].free + drive, drives[station, store] + handling


def _estimate_on_floor(
    problem: Problem,
    genes: Genes,
    state: State,
    contender: Contender,
    ready: int,
    setup: int,
    driving: int,
    work_weight: float,
) -> tuple[int, int, float]:
    """The changeover is taken to come right before the setup, with the same operator."""
    operation, k = contender.operation, genes.option[contender.operation]
    option, floor = problem.options[k], floor_of(problem)
    station, part = as_int64(option.machine), as_int64(problem.operations[operation].part)
    arrival, to_store = _wait_for_room(problem, state, part, station)
    if arrival >= NEVER:
        return NEVER, NEVER, np.inf
    machine = state.units[station]
    changeover = changeover_time(problem, genes, as_int64(machine.last_operation), operation)
    work = changeover + setup + option.time
    ready = max(max(ready, arrival) - changeover, machine.free)
    attended = attended_time(problem, station, setup, option.time)
    attended += changeover * (floor.machines[station].attendance != UNATTENDED)
    if attended:
        task = Task(station, ready, attended, work - attended)
        _, _, start, _, end = best_booking(problem, state, task, as_int64(NONE))
    else:
        start, end = fit(problem.calendar, station, ready, work)
    # While an operator sets this machine up, the operator's other machines may have to wait.
    others = max(len(floor.machines) / max(len(floor.operators), 1) - 1, 0.0) if attended else 0.0
    cost = (
        end + to_store + work_weight * (work + driving + to_store + others * (changeover + setup))
    )
    is_refused = (cost, k) <= (contender.refused_cost, contender.refused_option)
    return start, end, np.inf if is_refused else cost


def _estimate(
    problem: Problem,
    genes: Genes,
    state: State,
    contender: Contender,
    ready: int,
    setup: int,
    driving: int,
    work_weight: float,
) -> tuple[int, int, float]:
    """The start, end and cost of the option in the genes, if part and tools are `ready` then."""
    option = problem.options[genes.option[contender.operation]]
    work = setup + option.time
    start, end = fit(problem.calendar, as_int64(option.machine), ready, work)
    return start, end, end + work_weight * (work + driving)


estimate = by_floor(_estimate_on_floor, _estimate)
