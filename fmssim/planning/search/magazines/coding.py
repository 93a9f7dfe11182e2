"""Between a problem's genes and the machines' sequences."""

import numpy as np

from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.genes import Genes, new_genes
from fmssim.planning.decoding.problem import OperationRow, OptionRow, Problem, StepRow
from fmssim.planning.jit.tables import NONE
from fmssim.planning.search.magazines.bit_sets import popcount
from fmssim.planning.search.magazines.jobs import Parts, jobs_of
from fmssim.planning.search.magazines.sequences import (
    EMPTY,
    MachineRow,
    Position,
    Sequences,
    empty_sequences,
)
from fmssim.planning.search.magazines.splicing import set_sequence


class SequenceCoding:
    def __init__(self, shop: Shop, problem: Problem, parts: Parts) -> None:
        self.problem, self.option, self.jobs = problem, parts.option, jobs_of(shop, parts)
        self.job_of = self.jobs.job_of[shop.part_of]  # by operation
        self.first_operations = np.unique(self.job_of, return_index=True)[1]

    def encode(self, genes: Genes) -> Sequences:
        """Each job takes the machine and the place of its first operation."""
        problem, firsts = self.problem, self.first_operations
        place = np.argsort(genes.order)[problem.operations[OperationRow.step][firsts]]
        machine = problem.options[OptionRow.machine][genes.option[firsts]]
        return self._sequences(np.append(NONE, machine), np.append(0, place))

    def makespan(self, genes: Genes) -> int:
        """The makespan of these genes' sequences, without all that the search leaves out."""
        return int(self.encode(genes).machines[MachineRow.load].max())

    def decode(self, machine_of: Ints, index_of: Ints) -> Genes:
        """The machines' steps are merged by time, which is the order for vehicles and copies."""
        problem, machine = self.problem, machine_of[self.job_of]
        option = self.option[machine, np.arange(len(machine))]
        sequences = self._sequences(machine_of, self._turned(machine_of, index_of))
        start, end = self._times(sequences, problem.options[OptionRow.time][option])
        return self._genes(machine, sequences.index_of[self.job_of], start, end)

    def _genes(self, machine: Ints, place: Ints, start: Ints, end: Ints) -> Genes:
        """All four are by operation. `place` orders those of one machine."""
        problem, option = self.problem, self.option[machine, np.arange(len(machine))]
        owner = problem.steps[StepRow.operation]
        is_return = np.arange(len(owner)) > problem.steps[StepRow.operation_step]
        time = np.where(is_return, end[owner], start[owner])
        order = np.lexsort((place[owner], machine[owner], time))
        # Where a tool has a copy for each machine, this variant takes that one.
        variant = machine % problem.options[OptionRow.variants][option]
        return new_genes(problem, order, option, variant)

    def _sequences(self, machine_of: Ints, place: Ints) -> Sequences:
        """Both are by job."""
        jobs, order = self.jobs, 1 + np.argsort(place[1:])
        sequences = empty_sequences(jobs.kits, jobs.times, jobs.machines)
        for number in range(len(jobs.machines)):
            set_sequence(sequences, number, order[machine_of[order] == number])
        return sequences

    def _times(self, sequences: Sequences, processing: Ints) -> tuple[Ints, Ints]:
        """About when each operation's setup starts, and when the operation ends."""
        machine, index = sequences.machine_of[self.job_of], sequences.index_of[self.job_of]
        rows, at = sequences.machines[machine], 2 * machine * sequences.stride + index
        changes = np.where(
            rows[MachineRow.slots] == NONE,
            sequences.positions[Position.distance][at] // 2,
            sequences.positions[Position.switches][at],
        )
        work = (
            processing
            + self.problem.rules.part_load * self.problem.operations[OperationRow.is_first]
        )
        start, end = np.zeros((2, len(work)), dtype=np.int64)
        listed = np.lexsort((index, machine))
        for own in np.split(listed, np.flatnonzero(np.diff(machine[listed])) + 1):
            end[own] = np.cumsum(work[own]) + changes[own] * rows[MachineRow.change][own]
            # The rest of the load is the first filling of the magazine.
            end[own] += max(rows[MachineRow.load][own[0]] - end[own[-1]], 0)
            start[own[1:]] = end[own[:-1]]
        return start, end

    def _turned(self, machine_of: Ints, index_of: Ints) -> Ints:
        """Without slots only the first kit is preloaded, so begin at the end with the larger."""
        index = index_of.copy()
        for number, machine in enumerate(self.jobs.machines):
            own = np.flatnonzero(machine_of == number)
            own = own[own != EMPTY]
            if machine.slots == NONE and len(own):
                ends = own[[index[own].argmin(), index[own].argmax()]]
                first, last = (sum(map(popcount, kit)) for kit in self.jobs.kits[ends])
                index[own] *= -1 if last > first else 1
        return index
