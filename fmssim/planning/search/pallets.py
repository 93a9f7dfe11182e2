"""Repairing an order of steps that has more parts in progress than pallets or fixtures."""

from collections import Counter, deque

import numpy as np

from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.problem import Problem, StepRow


def within_pallets(shop: Shop, problem: Problem, steps: Ints) -> Ints:
    """The same steps, where those of a part wait until it finds a pallet and its fixture."""
    if not len(shop.part_needs.resource):
        return steps
    parts = (problem.steps[StepRow.part][steps].astype(np.int64) - len(shop.machines)).tolist()
    needs = [shop.part_needs.of(part) for part in range(len(shop.parts))]
    free = [resource.units or 0 for resource in shop.resources]
    left, listed, under_way = Counter(parts), [], set[int]()
    waiting: dict[int, list[int]] = {}
    pending = deque(zip(parts, steps.tolist(), strict=True))

    def begins(part: int) -> bool:
        if not all(free[need] for need in needs[part]):
            return False
        under_way.add(part)
        for need in needs[part]:
            free[need] -= 1
        return True

    for part in shop.past.held:
        begins(part)
    while pending:
        part, step = pending.popleft()
        if part in waiting or not (part in under_way or begins(part)):
            waiting.setdefault(part, []).append(step)
            continue
        listed.append(step)
        left[part] -= 1
        if not left[part]:
            for need in needs[part]:
                free[need] += 1
            # A pallet and a fixture that come free together can let two parts begin.
            for _ in needs[part]:
                if (first := next(filter(begins, waiting), None)) is not None:
                    pending.extendleft((first, own) for own in reversed(waiting.pop(first)))
                if not any(free[need] for need in needs[part]):
                    break
    return np.array(listed, dtype=np.int64)
