"""A checked plan as genes."""

import numpy as np

from fmssim.model.plan.choices import OPEN
from fmssim.model.plan.order import Order
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.decoder import perform_range
from fmssim.planning.decoding.problem import (
    NONE,
    OPERATION,
    PART_TRIP,
    RETURN,
    TOOL_TRIP,
    Problem,
    owners,
)
from fmssim.planning.decoding.rules import Genes, empty_floor


def genes_of(problem: Problem, order: Order) -> Genes:
    """A checked plan as genes. What it leaves open goes to the first copy or vehicle to be free."""
    choices, rules, operations = order.choices, problem.rules, problem.operations
    owner = owners(problem)
    matching = np.flatnonzero(problem.options.source == np.array(choices.option)[owner])
    first_copy = matching[np.searchsorted(owner[matching], np.arange(len(operations)))]
    holder = np.full((len(operations), 4), NONE)
    for where, given, pool in (
        (np.s_[:, PART_TRIP], choices.part_vehicle, rules.part_vehicles),
        (np.s_[:, TOOL_TRIP], choices.tool_vehicle, rules.tool_vehicles),
        ((operations.last, RETURN), choices.return_vehicle, rules.part_vehicles),
        ((operations.first, OPERATION), choices.pallet, rules.pallets),
    ):
        resource = np.array(given) + pool[0]
        holder[where] = np.where((resource < pool[0]) | (resource >= pool[1]), NONE, resource)
    option = first_copy + np.maximum(choices.copy, 0)
    genes = Genes(
        with_trips(problem, [4 * i + kind for kind, i in order.steps]), option, holder.ravel()
    )
    copies = np.where(np.array(choices.copy) == OPEN, np.bincount(owner[matching]), 1)
    if copies.max() > 1 or rules.part_vehicles[0] < rules.tool_vehicles[1]:
        _settle(problem, genes, copies.tolist())
    return genes


def with_trips(problem: Problem, steps: list[int]) -> Ints:
    """The steps, with each trip that they lack next to its operation."""
    rules, listed = problem.rules, set(steps)
    kinds = [PART_TRIP] * rules.carries + [TOOL_TRIP] * rules.fetches + [OPERATION]
    last = problem.operations.last.tolist()
    order = []
    for step in steps:
        if step & 3 == OPERATION:
            own = [*kinds, RETURN] if rules.returns and last[step >> 2] else kinds
            order += [
                s for s in (step - OPERATION + k for k in own) if s == step or s not in listed
            ]
        else:
            order.append(step)
    return np.array(order, dtype=np.int64)


def _settle(problem: Problem, genes: Genes, copies: list[int]) -> None:
    """Fill in open copies and vehicles, step by step."""
    floor, rules, done = empty_floor(problem), problem.rules, 0
    resources = floor.resources
    for place, step in enumerate(genes.order.tolist()):
        i, kind = divmod(step, 4)
        fleet = TOOL_TRIP if kind == TOOL_TRIP else PART_TRIP
        pool = rules.tool_vehicles if kind == TOOL_TRIP else rules.part_vehicles
        open_copy = copies[i] > 1 and kind in (TOOL_TRIP, OPERATION)
        open_vehicle = kind != OPERATION and genes.holder[step] == NONE and pool[0] < pool[1]
        if not (open_copy or open_vehicle):
            continue
        perform_range(problem, genes, floor, done, place)
        done, option = place, problem.options[genes.option[i]]
        if open_copy:
            free = resources[option.copy_id : option.copy_id + copies[i]]
            drive = np.where(
                free.place < 0, 0, problem.travel[TOOL_TRIP, free.place, option.machine]
            )
            genes.option[i] += np.lexsort((drive, free.free))[0]
            copies[i], option = 1, problem.options[genes.option[i]]
        item = option.copy_id if kind == TOOL_TRIP else problem.operations.part[i]
        if open_vehicle and item != NONE:
            free = resources[slice(*pool)]
            leg = problem.travel[fleet, free.place, resources.place[item]]
            genes.holder[step] = pool[0] + np.lexsort((leg, free.free))[0]
