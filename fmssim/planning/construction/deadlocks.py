"""Repairing a plan that was made for the ideal shop, and would deadlock in the real one."""

import numpy as np

from fmssim.model.plan import Plan
from fmssim.model.plan.order import order_of
from fmssim.model.plan.precedence import DeadlockError
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import Feature
from fmssim.planning.construction.allocation import allocation_in
from fmssim.planning.construction.dispatch import BY_RANK, Rule, dispatch
from fmssim.planning.decoding.genes import operations_in
from fmssim.planning.decoding.layout import problem_of
from fmssim.planning.decoding.plan_to_genes import genes_of

# These decide whether an order of operations deadlocks.
LIMITS = frozenset({Feature.PLACES, Feature.PALLET_LIMIT, Feature.FIXTURES})


def without_deadlock(real: Scenario, ideal: Scenario, plan: Plan) -> Plan:
    """The plan itself if it runs; else its options, in an order near its own that does."""
    if not real.shop.places or real.shop.places.store or not _deadlocks(real, plan):
        return plan
    given, order = real.lifted(), order_of(ideal.shop, plan)
    shop = ideal.changed({key: given[key] for key in real.keys_of(LIMITS)}).shop
    kept = np.zeros(len(shop.option_time), dtype=bool)
    kept[order.choices.option] = True
    problem = problem_of(shop, kept, order.choices.highest_copy + 1)
    allocation = allocation_in(problem, genes_of(shop, problem, order))
    genes = dispatch(problem, Rule(BY_RANK, np.array(order.rank, dtype=float), allocation, 0.0))
    priorities = (np.argsort(operations_in(problem, genes.order)) + 1).tolist()
    rows = zip(order.choices.rows, priorities, strict=True)
    return Plan(tuple(row._replace(priority=priority) for row, priority in rows))


def _deadlocks(scenario: Scenario, plan: Plan) -> bool:
    try:
        order_of(scenario.shop, plan.opened())
    except DeadlockError:
        return True
    return False
