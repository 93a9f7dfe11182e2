"""Dispatching by an old plan's order, around new parts and machines that are down."""

from collections.abc import Iterator

import numpy as np

from fmssim.model.plan import Plan
from fmssim.model.plan.order import order_of
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Floats
from fmssim.planning.construction.allocation import no_allocation
from fmssim.planning.construction.dispatch import BY_RANK, Rule, try_dispatch
from fmssim.planning.construction.shortlist import shortlist
from fmssim.planning.decoding.decoder import rank_of
from fmssim.planning.decoding.genes_to_plan import plan_of
from fmssim.planning.decoding.layout import problem_of
from fmssim.planning.decoding.planned_times import decode
from fmssim.planning.feasibility import usable_options
from fmssim.planning.jit.tables import Mask
from fmssim.planning.parameters import NEW_PART_SPANS, REPAIR_WORK_WEIGHTS
from fmssim.planning.request import STUCK


def repaired(shop: Shop, plan: Plan, turn: Floats) -> Plan:
    """The best of a plan and those that rules make of it.

    `turn` is each operation's place in the old order, from 0 to 1, or NaN for a new one.
    """
    if shop.parts_stay or shop.tools_stay:
        return plan
    choices, times = order_of(shop, plan).choices, decode(shop, plan)
    usable = usable_options(shop)
    kept = shortlist(shop, usable) & _is_free(shop, choices.machine, turn)[shop.operation_of]
    kept[choices.option] = True
    problem = problem_of(shop, kept & usable if usable[choices.option].all() else usable)
    rules = (
        Rule(BY_RANK, ranks, no_allocation(problem), work_weight)
        for ranks in _ranks(shop, turn)
        for work_weight in REPAIR_WORK_WEIGHTS
    )
    plans = filter(None, (try_dispatch(problem, rule) for rule in rules))
    ranked = [(rank_of(problem, genes), genes) for genes in plans]
    best = min(ranked, key=lambda pair: pair[0], default=None)
    if best is None or best[0] >= min((times.value, times.makespan), (STUCK, 0)):
        return plan
    return plan_of(shop, problem, best[1])


def _is_free(shop: Shop, machine: list[int], turn: Floats) -> Mask:
    """The operations that may take any option: new ones, and those on a machine that stops.

    It stops if it starts later than any operation lasts, or has a single window of its own.
    """
    latest = shop.option_time.max()
    shared = frozenset.intersection(*map(frozenset, shop.windows))
    stops = [
        shop.unit_start(m, 0).time > latest or any(not w.every for w in set(own) - shared)
        for m, own in enumerate(shop.windows)
    ]
    is_free: Mask = np.isnan(turn) | np.array(stops)[machine]
    return is_free


def _ranks(shop: Shop, turn: Floats) -> Iterator[Floats]:
    """The operations of a new part are spread over the first share of the old order."""
    step = np.arange(len(turn)) - shop.part_start[shop.part_of]
    share = step / np.diff(shop.part_start)[shop.part_of]
    has_new_parts = np.isnan(np.delete(turn, list(shop.past.done))).any()
    for span in NEW_PART_SPANS if has_new_parts else NEW_PART_SPANS[:1]:
        yield np.where(np.isnan(turn), span * share, turn)
