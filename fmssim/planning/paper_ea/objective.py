"""The objective, in a form that the fitness kernel can evaluate."""

from typing import NamedTuple, assert_never

import numpy as np

from fmssim.model.scenario.shop import NO_DUE, Shop
from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner


class ObjectiveTerms(NamedTuple):
    """Each part's lateness is its end less its date.

    The value is the largest lateness, or if `summed` the weighted sum of those above 0. With
    `counted`, each of those counts as 1.
    """

    dates: Ints
    weights: Ints
    summed: bool
    counted: bool = False


def objective_terms(shop: Shop) -> ObjectiveTerms:
    match shop.objective:
        case "makespan":
            return ObjectiveTerms(np.zeros_like(shop.release), shop.weight, summed=False)
        case "tardiness":
            return ObjectiveTerms(shop.due, shop.weight, summed=True)
        case "flow-time":
            return ObjectiveTerms(shop.release, shop.weight, summed=True)
        case "late-parts":
            return ObjectiveTerms(shop.due, shop.weight, summed=True, counted=True)
        case "max-lateness":  # with no due date at all, the sum gives the value 0
            return ObjectiveTerms(shop.due, shop.weight, summed=bool(shop.due.min() == NO_DUE))
        case unknown:
            assert_never(unknown)


@inner
def objective_value(terms: ObjectiveTerms, completion: Ints) -> int:
    value = 0 if terms.summed else -NO_DUE
    for part in range(len(completion)):
        lateness = completion[part] - terms.dates[part]
        if not terms.summed:
            value = max(value, lateness)
        elif lateness > 0:
            value += terms.weights[part] * (1 if terms.counted else lateness)
    return value
