"""The options that are worth searching."""

import numpy as np

from fmssim.model.scenario.shop import Shop
from fmssim.planning.decoding.layout import quickest_first
from fmssim.planning.jit.tables import Mask
from fmssim.planning.parameters import MAX_OPTIONS


def shortlist(shop: Shop, usable: Mask) -> Mask:
    """Each operation's quickest options, and the quickest on each machine.

    Where parts or tools stay on one machine, any option may be the only way, so all are kept.
    """
    if shop.parts_stay or shop.tools_stay or np.diff(shop.option_start).max() <= MAX_OPTIONS:
        return usable.copy()
    ranked = quickest_first(shop, usable)
    operation = shop.operation_of[ranked]
    rank = np.arange(len(ranked)) - np.searchsorted(operation, operation)
    pairs = operation * len(shop.machines) + shop.option_machine[ranked]
    kept = np.zeros_like(usable)
    kept[ranked[rank < MAX_OPTIONS]] = True
    kept[ranked[np.unique(pairs, return_index=True)[1]]] = True
    return kept
