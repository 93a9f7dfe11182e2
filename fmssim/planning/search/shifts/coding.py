"""Between a problem's genes and the machines' sequences, where they wait for operators."""

import numpy as np

from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.bounds.open_time import OpenTime
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.problem import OptionRow, Problem
from fmssim.planning.search.magazines.coding import SequenceCoding
from fmssim.planning.search.magazines.jobs import Parts
from fmssim.planning.search.shifts.cell import Machine, Task, cell_of
from fmssim.planning.search.shifts.timing import time_operations


class ShiftCoding(SequenceCoding):
    """Its times are on the clock of `open_time`."""

    def __init__(self, shop: Shop, problem: Problem, parts: Parts, open_time: OpenTime) -> None:
        super().__init__(shop, problem, parts)
        time = problem.options[OptionRow.time][parts.option]
        self.cell = cell_of(shop, self.jobs.job_of, parts.kit, time, open_time)

    def makespan(self, genes: Genes) -> int:
        sequences = self.encode(genes)
        return int(self._timed(sequences.machine_of, sequences.index_of)[2].max())

    def decode(self, machine_of: Ints, index_of: Ints) -> Genes:
        """The steps are listed by when they ask for an operator, who serves them in that order."""
        return self._genes(machine_of[self.job_of], *self._timed(machine_of, index_of))

    def _timed(self, machine_of: Ints, index_of: Ints) -> tuple[Ints, Ints, Ints]:
        """By operation: its place on its machine, when it asks, and when the next there asks."""
        cell, machine, index = self.cell.for_run(), machine_of[1:], index_of[1:]
        counts = np.bincount(machine, minlength=len(cell.machines))
        jobs = np.zeros((len(counts), counts.max() + 1), dtype=np.int64)
        jobs[machine, index] = np.arange(1, len(machine_of))
        time_operations(cell, jobs, counts)
        place, start, end = np.zeros((3, len(self.job_of)), dtype=np.int64)
        for number, count in enumerate(cell.machines[Machine.task]):
            own = cell.tasks[Task.operation][number, :count]
            asks = cell.tasks[Task.ask][number, : count + 1]
            place[own], start[own], end[own] = np.arange(count), asks[:-1], asks[1:]
        return place, start, end
