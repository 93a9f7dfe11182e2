"""The order in which parts follow each other on pallets and fixtures.

A turn is a part, the next part on one of its units, and the reason as messages give it.
"""

from collections import deque

from fmssim.model.plan.choices import Choices
from fmssim.model.plan.precedence import Arc, chains
from fmssim.model.scenario.shop import Shop

MAX_NAMED = 5


def named_turns(shop: Shop, choices: Choices, order: list[int]) -> list[Arc]:
    """Parts take the units that the plan names in the order of their first operations."""
    if not len(shop.part_needs.resource):
        return []
    takers = (
        (unit, part)
        for part in dict.fromkeys([*shop.past.held, *shop.part_of[order].tolist()])
        for unit in zip(shop.part_needs.of(part), choices.part_units(shop, part), strict=True)
    )
    return [(a, b, _reason(shop, need)) for a, b, (need, _) in chains(takers)]


def postpone(shop: Shop, order: list[int], notes: list[str]) -> tuple[list[int], list[Arc]]:
    """Postpone each part that finds no free pallet or fixture until an earlier part is complete.

    Returns the new order of operations, and the turns.
    """
    part_of, start = shop.part_of.tolist(), shop.part_start.tolist()
    needs = [tuple(shop.part_needs.of(part)) for part in range(len(shop.parts))]
    free: dict[int, deque[int | None]] = {  # the last part of each free unit
        need: deque([None] * (shop.resources[need].units or 0))
        for need in set(shop.part_needs.resource.tolist())
    }
    for need in (need for part in shop.past.held for need in needs[part]):
        free[need].pop()
    waiting: dict[int, list[int]] = {}  # the operations so far of each part that was postponed
    queues: dict[tuple[int, ...], deque[tuple[int, int]]] = {}  # by needs: position and part
    result: list[int] = []
    turns: list[Arc] = []
    delayed: dict[int, int] = {}  # and the need that each lacked

    def add(part: int, operations: list[int]) -> None:
        result.extend(operations)
        if operations[-1] == start[part + 1] - 1:
            for need in needs[part]:
                free[need].append(part)

    for position, operation in enumerate(order):
        part = part_of[operation]
        if operation == start[part] and part not in shop.past.held:
            waiting[part] = []
            queues.setdefault(needs[part], deque()).append((position, part))
            delayed.update((part, need) for need in needs[part] if not free[need])
        if part in waiting:
            waiting[part].append(operation)
        else:
            add(part, [operation])
        if operation not in (start[part], start[part + 1] - 1):
            continue
        while heads := [queue[0] for own, queue in queues.items() if all(map(free.get, own))]:
            admitted = min(heads)[1]
            queues[needs[admitted]].popleft()
            if not queues[needs[admitted]]:
                del queues[needs[admitted]]
            for need in needs[admitted]:
                if (previous := free[need].popleft()) is not None:
                    turns.append((previous, admitted, _reason(shop, need)))
            add(admitted, waiting.pop(admitted))
    if delayed:
        names = [shop.parts[part] for part in delayed]
        shown = ", ".join(names[:MAX_NAMED]) + (", ..." if names[MAX_NAMED:] else "")
        kinds = dict.fromkeys(shop.resources[need].kind.value for need in sorted(delayed.values()))
        notes.append(
            f"postponed until a {' or '.join(kinds)} was free: {shown} ({len(names)} in all)"
        )
    return result, turns


def _reason(shop: Shop, need: int) -> str:
    return f"same {shop.resources[need].kind.value}"
