"""The search for an order of steps in which no part goes to a full machine.

Without a store, a deadlock can only be avoided if a part that it holds up goes to its machine ahead
of one that is there now. These passings are tried depth first, with backjumping and restarts.
"""

from typing import NamedTuple

from fmssim.model.plan.precedence import DeadlockError, describe_cycle
from fmssim.model.plan.room import Deadlock, Ordering, Passing
from fmssim.model.plan.step import Step
from fmssim.model.scenario.shop import Shop

# The search takes at most this many steps, and so many more for each step that it has got past.
SEARCH_STEPS, SEARCH_STEPS_PER_STEP = 20_000, 20
# After so many steps without getting further, it restarts from so far before its furthest deadlock.
RESTART_AFTER, RESTART_DISTANCE = 500, 100

_Refuted = dict[Passing, list[set[Passing]]]  # for each passing, sets with it that no order keeps


class _Choice(NamedTuple):
    deadlock: Deadlock
    passing: Passing
    furthest: int  # the progress that the search had made by then


def order_with_room(shop: Shop, order: Ordering, steps: list[Step], source: str) -> list[Step]:
    """The steps, and the trips to the store that make room. Rejects a deadlock."""
    assert shop.places
    deadlock = order.go_on()
    if deadlock and not shop.places.store:
        deadlock = _search(order, deadlock)
    if deadlock:
        remedy = (
            "or add buffer places"
            if shop.places.store
            else "add buffer places, or set buffers.store = true"
        )
        cycle = describe_cycle(deadlock.waits, lambda node: steps[node].describe(shop))
        raise DeadlockError(
            f"{source}: the plan would deadlock: {cycle}; "
            f"change the priority of one of these steps, {remedy}"
        )
    return order.steps


def _search(order: Ordering, furthest: Deadlock) -> Deadlock | None:
    """Complete the order. If that fails, returns the deadlock that came after the most steps."""
    path: list[_Choice] = []
    deadlock: Deadlock | None = furthest
    refuted: _Refuted = {}
    since, patience = order.work, RESTART_AFTER
    while deadlock:
        if deadlock.progress > furthest.progress:
            furthest, since, patience = deadlock, order.work, RESTART_AFTER
        deadlock = _jump_back(order, path, deadlock, refuted)
        limit = SEARCH_STEPS + SEARCH_STEPS_PER_STEP * furthest.progress
        if not deadlock.passings or order.work > limit:
            return furthest
        if order.work > since + patience:
            deadlock = _restart(order, path, furthest.progress - RESTART_DISTANCE) or deadlock
            since, patience = order.work, patience + patience // 10
        passing = deadlock.passings.pop()
        path.append(_Choice(deadlock, passing, furthest.progress))
        order.require(passing)
        known = next(filter(order.required.issuperset, refuted.get(passing, ())), None)
        deadlock = Deadlock(0, {}, [], known) if known else order.go_on()
    return None


def _jump_back(
    order: Ordering, path: list[_Choice], deadlock: Deadlock, refuted: _Refuted
) -> Deadlock:
    """The latest deadlock with a passing that may still help. It has none if no order exists."""
    while not deadlock.passings and deadlock.causes:
        earlier, passing, _ = path.pop()
        order.drop(passing)
        if passing in deadlock.causes:
            for cause in deadlock.causes if deadlock.waits else ():
                refuted.setdefault(cause, []).append(deadlock.causes)
            earlier.causes.update(deadlock.causes - {passing})
            deadlock = earlier
    return deadlock


def _restart(order: Ordering, path: list[_Choice], progress: int) -> Deadlock | None:
    """Drop the choices made beyond this progress. Returns the deadlock of the first of them."""
    deadlock = None
    while path and path[-1].furthest > progress:
        deadlock, passing, _ = path.pop()
        order.drop(passing)
        deadlock.passings.insert(0, passing)
    return deadlock
