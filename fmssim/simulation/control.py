"""The two values of `control.sequence`, which say when parts and operations get what they need."""

import heapq
from bisect import bisect_left, insort
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import simpy

from fmssim.model.plan.choices import OPEN
from fmssim.model.plan.step import OF_PART
from fmssim.model.scenario.resources import ANYWHERE
from fmssim.simulation.changeover import start_changeover
from fmssim.simulation.clock import Activity, Decision, Phase
from fmssim.simulation.pool import Claim, Pool
from fmssim.simulation.resources import PlannedNeeds, Pools
from fmssim.simulation.rounds import Rounds
from fmssim.simulation.state import RunState


class StrictControl:
    """All claims are made before the run starts, in the plan's order, which the pools keep."""

    def __init__(self, state: RunState, pools: Pools, rounds: Rounds) -> None:
        order = state.order
        machine, needs = order.choices.machine, pools.operation_needs
        self._operation_claims = {
            i: [pool.claim(i, machine[i], unit) for pool, unit in needs[i]]
            for i in order.operations
            if i not in state.shop.past.done
        }
        self._rounds = rounds.start_all(self._operation_claims)
        self._changeovers: dict[int, simpy.Process] = {}
        if state.shop.changeovers:
            for i, claims in self._operation_claims.items():
                self._changeovers[i] = start_changeover(state, claims[0])
        self._part_claims = _claims_of_parts(state, pools, in_order=True)

    def claim_for_part(self, part: int) -> Activity[list[Claim]]:
        """Wait until a part has all that it needs in order to begin."""
        return _all_ready(self._part_claims.pop(part))

    def claim_for_operation(self, operation: int) -> Activity[list[Claim]]:
        """Wait until all that an operation needs is granted to it, and ready at its machine."""
        tool_round = self._rounds.pop(operation, None)
        changeover = self._changeovers.pop(operation, None)
        return _all_ready(self._operation_claims.pop(operation), tool_round, changeover)


class PriorityControl:
    """What is free goes to the best of the parts and operations that are waiting for it.

    With limited places, pallets and fixtures keep the plan's order, as the places do.
    """

    def __init__(self, state: RunState, pools: Pools, rounds: Rounds) -> None:
        self._state, self._pools, self._rounds = state, pools, rounds
        in_order = state.shop.places is not None
        self._part_claims = _claims_of_parts(state, pools, in_order)
        self._parts = _Allocator(state, Phase.PALLETS, () if in_order else pools.part_needs)
        self._operations = _Allocator(state, Phase.MACHINES, pools.operation_needs)

    def claim_for_part(self, part: int) -> Activity[list[Claim]]:
        claims = self._part_claims.get(part)
        if claims is None:
            first = self._state.shop.part_start.item(part)
            claims = yield self._parts.claim(self._pools.part_needs[part], first, ANYWHERE)
        return (yield from _all_ready(claims))

    def claim_for_operation(self, operation: int) -> Activity[list[Claim]]:
        state, needs = self._state, self._pools.operation_needs[operation]
        claims = yield self._operations.claim(
            needs, operation, state.order.choices.machine[operation]
        )
        changeover = start_changeover(state, claims[0]) if state.shop.changeovers else None
        yield from _all_ready(claims)
        if self._rounds.occur and state.has_kit[operation]:
            yield from self._rounds.fetch(operation, claims)
        if changeover:
            yield changeover
        return claims  # type: ignore[no-any-return]


def _claims_of_parts(state: RunState, pools: Pools, in_order: bool) -> dict[int, list[Claim]]:
    """The claims on pallets and fixtures that are held at the start, and then the plan's order."""
    if not any(pools.part_needs):
        return {}
    part_of, first = state.shop.part_of.tolist(), state.shop.part_start.tolist()
    later = (part_of[i] for kind, i in state.order.steps if kind in OF_PART and in_order)
    return {
        part: [pool.claim(first[part], ANYWHERE, unit) for pool, unit in pools.part_needs[part]]
        for part in dict.fromkeys([*state.shop.past.held, *later])
    }


def _all_ready(
    claims: list[Claim],
    tool_round: simpy.Event | None = None,
    changeover: simpy.Event | None = None,
) -> Activity[list[Claim]]:
    if tool_round:
        yield tool_round
    if changeover:
        yield changeover
    for claim in claims:
        if not claim.triggered:
            yield claim
    return claims


class _Request(NamedTuple):
    rank: int  # no two requests have the same, so it alone decides their order
    operation: int
    station: int
    needs: PlannedNeeds
    other_needs: PlannedNeeds  # all but the first
    answer: simpy.Event


class _Allocator:
    """Grants all needs of a request at once, so that none is held while another is busy.

    Requests with the same needs share a queue, and only the head of each queue is looked at. The
    heads are listed under the pool of their first need, which for an operation is its machine.
    """

    def __init__(self, state: RunState, phase: Phase, all_needs: Iterable[PlannedNeeds]) -> None:
        self._state = state
        self._queues: dict[PlannedNeeds, list[_Request]] = {needs: [] for needs in all_needs}
        self._heads: dict[Pool, list[_Request]] = {
            pool: [] for needs in self._queues for pool, _ in needs
        }
        self._idle_with_queue: set[Pool] = set()
        self._decision = Decision(state.clock, phase, self._grant_best)
        for pool in self._heads:
            pool.on_idle = partial(self._review, pool)

    def claim(self, needs: PlannedNeeds, operation: int, station: int) -> simpy.Event:
        """Succeeds with the claims, once all are made."""
        rank, answer = self._state.order.rank[operation], self._state.clock.event()
        queue, heads = self._queues[needs], self._heads[needs[0][0]]
        if queue:
            del heads[bisect_left(heads, queue[0])]
        heapq.heappush(queue, _Request(rank, operation, station, needs, needs[1:], answer))
        insort(heads, queue[0])
        self._review(needs[0][0])
        return answer

    def _review(self, pool: Pool) -> None:
        """Schedule a decision if one may be possible, after a change to this pool or its queues."""
        if pool.idle and self._heads[pool]:
            self._idle_with_queue.add(pool)
        if self._idle_with_queue:
            self._decision.schedule()

    def _grant_best(self) -> None:
        best = min(filter(None, map(self._best_at, self._idle_with_queue)), default=None)
        if best is None:
            return
        _, operation, station, needs, _, answer = best
        first = needs[0][0]
        queue, heads = self._queues[needs], self._heads[first]
        del heads[bisect_left(heads, heapq.heappop(queue))]
        if queue:
            insort(heads, queue[0])
        answer.succeed(
            [
                pool.claim(operation, station, pool.nearest(station) if unit == OPEN else unit)
                for pool, unit in needs
            ]
        )
        self._idle_with_queue.remove(first)
        self._review(first)

    def _best_at(self, first: Pool) -> _Request | None:
        """The best request under an idle pool whose other needs are idle too."""
        for request in self._heads[first]:
            for pool, unit in request.other_needs:
                if not (pool.idle if unit == OPEN else pool.units[unit].idle):
                    break
            else:
                return request
        return None
