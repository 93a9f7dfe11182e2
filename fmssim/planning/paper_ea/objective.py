"""The objective, in a form that the fitness kernel can evaluate."""

from typing import NamedTuple, assert_never

import numpy as np

from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner


class ObjectiveTerms(NamedTuple):
    """The sum, or else the maximum, of the times by which the parts end after their `dates`."""

    dates: Ints
    summed: bool


def objective_terms(shop: Shop) -> ObjectiveTerms:
    match shop.objective:
        case "makespan":
            return ObjectiveTerms(np.zeros_like(shop.release), summed=False)
        case "tardiness":
            return ObjectiveTerms(shop.due, summed=True)
        case "flow-time":
            return ObjectiveTerms(shop.release, summed=True)
        case unknown:
            assert_never(unknown)


@inner
def objective_value(terms: ObjectiveTerms, completion: Ints) -> int:
    value = 0
    for part in range(len(completion)):
        delay = max(completion[part] - terms.dates[part], 0)
        value = value + delay if terms.summed else max(value, delay)
    return value
