"""From bounds on the parts' completions to a bound on an objective that sums or compares them.

`by_part` bounds each part's own completion, and `by_rank` the first, second, ... and last of them.
"""

from collections.abc import Callable

import numpy as np

from fmssim.model.scenario.shop import NO_DUE, Shop
from fmssim.model.ticks import Ints

MAX_ASSIGNED_PARTS = 300
MAX_EXACT_FLOAT = 2**52


def flow_time_bound(shop: Shop, by_part: Ints, by_rank: Ints) -> int:
    heaviest_first = np.sort(shop.weight)[::-1] @ np.sort(by_rank) - shop.weight @ shop.release
    assigned = _assigned(shop, by_part, by_rank, lambda ends: np.maximum(ends - shop.release, 0))
    return max(int(heaviest_first), assigned)


def tardiness_bound(shop: Shop, by_part: Ints, by_rank: Ints) -> int:
    # With equal weights, tardiness is least if the kth completion has the kth due date.
    in_order = np.maximum(by_rank - np.sort(shop.due), 0).sum()
    least = shop.weight.min()
    rest = (shop.weight - least) @ np.maximum(by_part - shop.due, 0)
    assigned = _assigned(shop, by_part, by_rank, lambda ends: np.maximum(ends - shop.due, 0))
    return max(int(least * in_order + rest), assigned)


def late_parts_bound(shop: Shop, by_part: Ints, by_rank: Ints) -> int:
    on_time, ends = 0, np.sort(by_rank).tolist()
    for due in np.sort(shop.due).tolist():
        on_time += ends[on_time] <= due
    lightest = np.sort(shop.weight)[: len(ends) - on_time].sum()
    assigned = _assigned(shop, by_part, by_rank, lambda ends: np.clip(ends - shop.due, 0, 1))
    return max(int(lightest), assigned)


def max_lateness_bound(shop: Shop, by_part: Ints, by_rank: Ints) -> int:
    if shop.due.min() == NO_DUE:
        return 0
    return int(max((by_part - shop.due).max(), (by_rank - np.sort(shop.due)).max()))


def _assigned(shop: Shop, by_part: Ints, by_rank: Ints, cost: Callable[[Ints], Ints]) -> int:
    """The least weighted cost if each part takes one rank; in a large shop, if each is alone."""
    from scipy.optimize import linear_sum_assignment

    if len(by_part) <= MAX_ASSIGNED_PARTS:
        costs = shop.weight * cost(np.maximum(by_rank[:, None], by_part))
        if int(costs.max()) * len(costs) < MAX_EXACT_FLOAT:
            return int(costs[linear_sum_assignment(costs)].sum())
    return int(shop.weight @ cost(by_part))
