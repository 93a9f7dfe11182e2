import numpy as np

from fmssim.model.plan.order import order_of
from fmssim.planning.decoding.layout import problem_of
from fmssim.planning.decoding.plan_to_genes import genes_of
from tests.builders import listed_plan


def start_of(scenario):
    """The problem over all options, and the genes of the routing's own order."""
    shop = scenario.shop
    problem = problem_of(shop, np.ones(len(shop.option_time), dtype=bool))
    return problem, genes_of(shop, problem, order_of(shop, listed_plan(scenario)))
