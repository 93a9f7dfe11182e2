"""Between a problem's genes and a list of operations in which no part goes to a full machine.

In the list, a part's trip comes right before its operation. If the machine has room for all, the
trip comes right after the part's previous operation instead, so that the part leaves at once.
"""

import heapq
from collections import defaultdict, deque

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.genes import Genes, new_genes, operations_in, variants_of, with_trips
from fmssim.planning.decoding.problem import OperationRow, Problem, StepRow
from fmssim.planning.search.blocking.graph import Graph, Mode, Node, Part, Unit
from fmssim.planning.search.blocking.tables import empty_graph


class ListCoding:
    """`graph` has an empty list. Each run works on a copy of it."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.variants = problem, variants_of(problem)
        self.graph = empty_graph(problem, self.variants)

    def encode(self, genes: Genes) -> tuple[Ints, Ints, Ints]:
        """A list, each operation's mode, and the parts that are left out since they deadlock."""
        first = np.searchsorted(self.variants.option, genes.option)
        units = genes.unit[self.problem.operations[OperationRow.step]]
        mode = first + (units - self.variants.unit[first]).max(axis=1)
        listing = _Listing(self.graph, operations_in(self.problem, genes.order), mode)
        order, left_out = (np.array(numbers, dtype=np.int64) for numbers in listing.run())
        return order[~np.isin(self.graph.nodes[Node.part][order], left_out)], mode, left_out

    def decode(self, order: Ints, mode: Ints) -> Genes:
        problem, operations = self.problem, self.problem.operations
        steps = with_trips(problem, operations[OperationRow.step][order])
        has_room = self.graph.units[Unit.capacity][self.graph.modes[Mode.machine][mode]] == 0
        early = operations[OperationRow.part_trip][has_room & ~operations[OperationRow.is_first]]
        position = 2 * np.argsort(steps)
        position[early] = position[problem.steps[StepRow.predecessor][early]] + 1
        option, variant = self.variants.option[mode], self.variants.number[mode]
        return new_genes(problem, np.argsort(position), option, variant)


class _Listing:
    """Takes, again and again, the first operation that is next on all its units and finds room."""

    def __init__(self, graph: Graph, order: Ints, mode: Ints) -> None:
        self._order, self._position = order.tolist(), np.argsort(order).tolist()
        self._parts, self._capacity = graph.parts, graph.units[Unit.capacity].tolist()
        self._part = graph.nodes[Node.part][: len(order)].tolist()
        self._is_last = graph.nodes[Node.is_last].tolist()
        self._machine = graph.modes[Mode.machine][mode].tolist()
        tools, no_tool = graph.modes[Mode.tool][mode].tolist(), len(graph.units) - 1
        self._units = [
            {machine, len(graph.return_lags) + part, tool} - {no_tool}
            for machine, part, tool in zip(self._machine, self._part, tools, strict=True)
        ]
        self._queues: dict[int, deque[int]] = defaultdict(deque)
        for operation in self._order:
            for unit in self._units[operation]:
                self._queues[unit].append(operation)
        self._present: dict[int, list[int]] = defaultdict(list)
        self._station: dict[int, int] = {}
        self._is_gone = [False] * len(order)
        self._to_try = sorted(self._position[queue[0]] for queue in self._queues.values())

    def run(self) -> tuple[list[int], list[int]]:
        """The list, and the parts that had to be taken off a full machine on the way."""
        listed, left_out = [], []
        for first in self._order:
            while not self._is_gone[first]:
                if not self._to_try:  # the first that is left can only be waiting for room
                    left_out.append(self._present[self._machine[first]][-1])
                    self._drop(left_out[-1])
                elif self._is_ready(operation := self._order[heapq.heappop(self._to_try)]):
                    listed.append(operation)
                    self._take(operation)
        return listed, left_out

    def _is_ready(self, operation: int) -> bool:
        machine, queues = self._machine[operation], self._queues
        if self._is_gone[operation] or any(
            queues[u][0] != operation for u in self._units[operation]
        ):
            return False
        is_there = self._station.get(self._part[operation]) == machine
        return is_there or not 0 < self._capacity[machine] == len(self._present[machine])

    def _take(self, operation: int) -> None:
        part = self._part[operation]
        self._leave(part)
        if not self._is_last[operation] and self._capacity[self._machine[operation + 1]]:
            self._station[part] = self._machine[operation]
            self._present[self._machine[operation]].append(part)
        self._remove(operation)

    def _drop(self, part: int) -> None:
        self._leave(part)
        for operation in range(self._parts[Part.first][part], self._parts[Part.end][part]):
            self._remove(operation)

    def _leave(self, part: int) -> None:
        if (station := self._station.pop(part, None)) is not None:
            self._present[station].remove(part)
            self._try_next(station)

    def _remove(self, operation: int) -> None:
        self._is_gone[operation] = True
        for unit in self._units[operation]:
            self._try_next(unit)

    def _try_next(self, unit: int) -> None:
        queue = self._queues[unit]
        while queue and self._is_gone[queue[0]]:
            queue.popleft()
        if queue:
            heapq.heappush(self._to_try, self._position[queue[0]])
