"""The two controls of sequence, which say when a part gets a pallet, a machine and a copy."""

import heapq
from bisect import bisect_left, insort
from dataclasses import dataclass
from functools import partial

import simpy

from fmssim.model.plan.steps import Kind
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.simulation.clock import Activity, Decision, Turn
from fmssim.simulation.floor import Floor
from fmssim.simulation.machine import Machine
from fmssim.simulation.pool import ANYWHERE, Claim, Pool
from fmssim.simulation.tool import Tool

Claims = tuple[Claim, Claim | None]  # on a machine, and on a tool if one is needed


@dataclass
class Resources:
    """There are no `pallets` where they are unlimited. `tools` has those that the plan uses."""

    machines: list[Machine]
    tools: dict[int, Tool]
    pallets: Pool


class StrictControl:
    """All claims are made before the run starts, in the plan's order, which resources keep."""

    def __init__(self, floor: Floor, resources: Resources) -> None:
        choices, first = floor.order.choices, floor.shop.part_start.tolist()
        self._pallets: dict[int, Claim] = {}
        self._claims: dict[int, Claims] = {}
        for i in floor.order.operations:
            machine, tool = choices.machine[i], resources.tools.get(choices.tool[i])
            self._claims[i] = (
                Claim(resources.machines[machine], i, machine, 0),
                None if tool is None else Claim(tool, i, machine, choices.copy[i]),
            )
        if resources.pallets.units:
            part_of = floor.shop.part_of.tolist()
            steps = (step for step in floor.order.steps if step.kind is not Kind.TOOL_TRIP)
            for part in dict.fromkeys(part_of[step.operation] for step in steps):
                i = first[part]
                self._pallets[i] = Claim(resources.pallets, i, ANYWHERE, choices.pallet[part])

    def pallet(self, operation: int) -> Activity[Claim]:
        """Wait for the pallet of the part that begins with this operation."""
        claim = self._pallets.pop(operation)
        yield claim
        return claim

    def machine_and_copy(self, operation: int) -> Activity[Claims]:
        """Wait until both are the operation's, and the copy is at the machine."""
        return _granted(self._claims.pop(operation))


def _granted(claims: Claims) -> Activity[Claims]:
    for claim in claims:
        if claim is not None and not claim.triggered:
            yield claim
    return claims


_Waiting = tuple[int, int, simpy.Event]  # an operation's rank, the operation, and its answer


class PriorityControl:
    """What is free goes to the best of those who are ready for it.

    A machine and a copy are claimed together, so nobody holds one while another has the other.
    """

    def __init__(self, floor: Floor, resources: Resources) -> None:
        self._floor, self._resources, self._choices = floor, resources, floor.order.choices
        self._released: list[_Waiting] = []  # a heap
        self._arrived: dict[tuple[int, int], list[_Waiting]] = {}  # a heap by machine and tool
        self._leaders: list[list[_Waiting]] = [[] for _ in resources.machines]  # the heaps' tops
        self._starved: set[int] = set()  # free machines at which parts wait
        self._loading = Decision(floor.clock, Turn.PALLETS, self._give_pallet)
        self._reserving = Decision(floor.clock, Turn.MACHINES, self._reserve)
        resources.pallets.on_idle = self._loading.ask
        for number, machine in enumerate(resources.machines):
            machine.on_idle = partial(self._review, number)
        for tool in resources.tools.values():
            tool.on_idle = self._reserving.ask

    def pallet(self, operation: int) -> Activity[Claim]:
        waiting = self._waiting(operation)
        heapq.heappush(self._released, waiting)
        self._loading.ask()
        claim: Claim = yield waiting[2]
        return claim

    def machine_and_copy(self, operation: int) -> Activity[Claims]:
        machine, waiting = self._choices.machine[operation], self._waiting(operation)
        queue = self._arrived.setdefault((machine, self._choices.tool[operation]), [])
        leaders = self._leaders[machine]
        if queue:
            del leaders[bisect_left(leaders, queue[0])]
        heapq.heappush(queue, waiting)
        insort(leaders, queue[0])
        self._review(machine)
        return (yield from _granted((yield waiting[2])))

    def _waiting(self, operation: int) -> _Waiting:
        return self._floor.order.rank[operation], operation, self._floor.clock.event()

    def _give_pallet(self) -> None:
        pallets = self._resources.pallets
        if self._released and pallets.idle:
            _, operation, answer = heapq.heappop(self._released)
            answer.succeed(Claim(pallets, operation, ANYWHERE, pallets.nearest(ANYWHERE)))
            self._loading.ask()

    def _review(self, machine: int) -> None:
        if self._leaders[machine] and self._resources.machines[machine].idle:
            self._starved.add(machine)
            self._reserving.ask()

    def _reserve(self) -> None:
        best = min(filter(None, map(self._best_at, self._starved)), default=None)
        if best is None:
            return
        _, operation, answer = best
        machine, tool = self._choices.machine[operation], self._choices.tool[operation]
        queue, leaders = self._arrived[machine, tool], self._leaders[machine]
        del leaders[bisect_left(leaders, heapq.heappop(queue))]
        if queue:
            insort(leaders, queue[0])
        self._starved.remove(machine)
        on_machine = Claim(self._resources.machines[machine], operation, machine, 0)
        answer.succeed((on_machine, self._claim_copy(operation, machine)))
        if self._starved:
            self._reserving.ask()

    def _best_at(self, machine: int) -> _Waiting | None:
        for waiting in self._leaders[machine]:
            tool = self._choices.tool[waiting[1]]
            if tool == NO_TOOL or self._resources.tools[tool].idle:
                return waiting
        return None

    def _claim_copy(self, operation: int, machine: int) -> Claim | None:
        tool = self._resources.tools.get(self._choices.tool[operation])
        if tool is None:
            return None
        stays = self._floor.shop.tools_stay
        copy = self._choices.copy[operation] if stays else tool.nearest(machine)
        return Claim(tool, operation, machine, copy)
