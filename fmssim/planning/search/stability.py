"""Path relinking from a new plan towards the old one, for as long as that costs nothing.

The distance from the old plan is first the operations with another option, and then how far the
others are from their old turns on their machines.
"""

from collections.abc import Iterator

import numpy as np

from fmssim.model.plan import Plan
from fmssim.model.plan.order import order_of
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.decoder import score, try_genes
from fmssim.planning.decoding.genes import Genes, open_part_units
from fmssim.planning.decoding.genes_to_plan import plan_of
from fmssim.planning.decoding.layout import problem_of
from fmssim.planning.decoding.plan_to_genes import genes_of
from fmssim.planning.decoding.planned_times import decode
from fmssim.planning.decoding.problem import MACHINE, OPERATION, OperationRow, Problem, StepRow
from fmssim.planning.jit.tables import NONE, Mask
from fmssim.planning.parameters import MIN_RELINKED_STEPS, RELINKING_EFFORT, RELINKING_TRIALS


def nearest_to(shop: Shop, plan: Plan, old: Plan, is_old: Mask) -> Plan:
    """A plan as good as `plan` that is nearer to `old`, in the operations that `is_old` marks."""
    times, orders = decode(shop, plan), [order_of(shop, own) for own in (plan, old)]
    kept = np.zeros(len(shop.option_time), dtype=bool)
    kept[[option for order in orders for option in order.choices.option]] = True
    problem = problem_of(shop, kept, max(order.choices.highest_copy for order in orders) + 1)
    first, target = (genes_of(shop, problem, order) for order in orders)
    first = first._replace(part_unit=open_part_units(problem))
    path = _Path(problem, first, target, is_old, (times.value, times.makespan))
    path.follow(int(np.clip(RELINKING_EFFORT // len(problem.steps), *RELINKING_TRIALS)))
    return plan if path.genes is first else plan_of(shop, problem, path.genes)


class _Path:
    def __init__(
        self, problem: Problem, genes: Genes, old: Genes, is_old: Mask, rank: tuple[int, int]
    ) -> None:
        self._problem, self._old, self._is_old, self._rank = problem, old, is_old, rank
        self._step = problem.operations[OperationRow.step].astype(np.int64)
        self._operation = problem.steps[StepRow.operation].astype(np.int64)
        self._part = problem.steps[StepRow.part].astype(np.int64)
        self._is_trip = problem.steps[StepRow.kind] != OPERATION
        self._old_position = np.argsort(old.order)
        self._old_machine = old.unit[self._step, MACHINE]
        self.genes, self._distance = genes, self._distance_of(genes)

    def follow(self, trials: int) -> None:
        """Go through all moves again while one of them helps, up to so many trials."""
        distance = None
        while distance != self._distance:
            distance = self._distance
            for trial in self._moves():
                if not trials or not any(self._distance):
                    return
                trials -= 1
                self._try(trial)

    def _try(self, genes: Genes) -> None:
        distance = self._distance_of(genes)
        if distance < self._distance and (state := try_genes(self._problem, genes)):
            rank = score(state.totals[0]), int(state.totals[0].makespan)
            if rank <= self._rank:
                self.genes, self._distance, self._rank = genes, distance, rank

    def _distance_of(self, genes: Genes) -> tuple[int, int]:
        now, before = self._queues(genes)
        turn = np.zeros(len(self._step), dtype=np.int64)
        turn[now] = np.arange(len(now))
        return len(self._changed(genes)), int(np.abs(turn[before] - np.arange(len(now))).sum())

    def _changed(self, genes: Genes) -> Ints:
        return np.flatnonzero(self._is_old & (genes.option != self._old.option))

    def _queues(self, genes: Genes) -> tuple[Ints, Ints]:
        """The old operations that are on their old machines, by machine: as now, and as before."""
        stays = self._is_old & (genes.unit[self._step, MACHINE] == self._old_machine)

        def by_machine(order: Ints) -> Ints:
            own = self._operation[order[~self._is_trip[order]]]
            own = own[stays[own]]
            queues: Ints = own[np.argsort(self._old_machine[own], kind="stable")]
            return queues

        return by_machine(genes.order), by_machine(self._old.order)

    def _moves(self) -> Iterator[Genes]:
        """From the largest to the smallest. Each is made on the plan as it is by then."""
        yield from self._stretches()
        changed = self._changed(self.genes)
        pairs = np.sort(
            [self.genes.unit[self._step[changed], MACHINE], self._old_machine[changed]], 0
        )
        for groups in (
            pairs[0] * len(self._problem.initial) + pairs[1],
            self._part[self._step[changed]],
        ):
            values, counts = np.unique(groups, return_counts=True)
            for value in values[counts > 1]:
                yield self._with_old_options(self.genes, changed[groups == value])
        for operation in self._changed(self.genes).tolist():
            yield from self._back_to_its_machine(operation)
        yield from self._swaps()

    def _stretches(self) -> Iterator[Genes]:
        """Ever shorter stretches of the list in their old order, with and without old options."""
        size = count = len(self.genes.order)
        while size == count or size >= max(count // RELINKING_TRIALS[0], MIN_RELINKED_STEPS):
            for first in range(0, count, size):
                order = self.genes.order.copy()
                own = order[first : first + size]
                own[:] = self._in_old_order(own)
                changed = np.intersect1d(self._changed(self.genes), self._operation[own])
                before, sorted_genes = self.genes, self._reordered(order, own)
                if len(changed):
                    yield self._with_old_options(sorted_genes, changed)
                if self.genes is before:
                    yield sorted_genes
            size //= 2

    def _in_old_order(self, steps: Ints) -> Ints:
        """Those of new parts keep their positions."""
        is_old = np.isin(self._part[steps], self._part[self._step[self._is_old]])
        steps = steps.copy()
        steps[is_old] = steps[is_old][np.argsort(self._old_position[steps[is_old]])]
        return steps

    def _back_to_its_machine(self, operation: int) -> Iterator[Genes]:
        """Between its old neighbours there, or else where it is in the list."""
        before, genes = self.genes, self._with_old_options(self.genes, np.array([operation]))
        queue = self._queues(genes)[1]
        queue = queue[self._old_machine[queue] == self._old_machine[operation]].tolist()
        at, placed = queue.index(operation), genes
        for earlier, later in zip(
            queue[max(at - 1, 0) : at + 1], queue[max(at, 1) : at + 2], strict=False
        ):
            placed = self._ahead_of(placed, earlier, later)
        yield placed
        if self.genes is before and placed is not genes:
            yield genes

    def _swaps(self) -> Iterator[Genes]:
        """Neighbours on a machine that were the other way round."""
        queue = self._queues(self.genes)[0]
        is_inverted = np.diff(self._old_position[self._step[queue]]) < 0
        for at in np.flatnonzero(is_inverted & (np.diff(self._old_machine[queue]) == 0)).tolist():
            yield self._ahead_of(self.genes, queue[at + 1], queue[at])

    def _ahead_of(self, genes: Genes, operation: int, other: int) -> Genes:
        """An operation before another and its trips, with its part's steps in between."""
        own, others = (
            np.flatnonzero(self._operation[genes.order] == i) for i in (operation, other)
        )
        position = np.argsort(genes.order)
        if position[self._step[operation]] < position[self._step[other]]:
            return genes
        order = genes.order.copy()
        between = order[others[0] : own[-1] + 1]
        moves = self._part[between] == self._part[self._step[operation]]
        moved = between[moves]
        between[:] = np.concatenate([moved, between[~moves]])
        return self._reordered(order, moved)

    def _reordered(self, order: Ints, moved: Ints) -> Genes:
        """The trips that were moved choose their vehicles again."""
        unit = self.genes.unit.copy()
        unit[moved[self._is_trip[moved]]] = NONE
        return self.genes._replace(order=order, unit=unit)

    def _with_old_options(self, genes: Genes, operations: Ints) -> Genes:
        option, unit, steps = genes.option.copy(), genes.unit.copy(), self._step[operations]
        option[operations], unit[steps] = self._old.option[operations], self._old.unit[steps]
        return genes._replace(option=option, unit=unit)
