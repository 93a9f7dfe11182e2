"""The annealing on sequences as the memetic solver's local search: its cooling schedule."""

import numpy as np
from numpy.random import Generator

from fmssim.planning.decoding.genes import Genes
from fmssim.planning.jit.randomness import generator
from fmssim.planning.jit.tables import NONE
from fmssim.planning.parameters import (
    BALANCING_SHARE,
    BALANCING_STEP,
    DISTANCE_WEIGHT,
    INITIAL_SPREAD,
    MAX_SEQUENCE_EFFORT,
    MAX_SEQUENCE_RUN_EFFORT,
    MAX_SPREADS,
    MOVE_ANYWHERE,
    NARROW,
    REVERSE_BLOCK,
    SAME_KIT,
    SEQUENCE_EFFORT_PER_PAIR,
    SEQUENCE_RUN_GROWTH,
    SEQUENCE_TEMPERATURES,
    SIMILAR_CANDIDATES,
    SINGLE_JOB,
    SLOWER_MACHINE_STEP,
    SWAP_BLOCKS,
    SWAP_ENDS,
    WHOLE_BATCHES,
    WIDE,
)
from fmssim.planning.request import STUCK
from fmssim.planning.search.individual import Offspring
from fmssim.planning.search.local_search import LocalSearch
from fmssim.planning.search.magazines.coding import SequenceCoding
from fmssim.planning.search.magazines.loop import Run, Stage, Status, anneal_sequences
from fmssim.planning.search.magazines.moves import MoveMix
from fmssim.planning.search.magazines.sequences import MachineRow, Sequences


class SequenceAnnealing(LocalSearch):
    """A run first saves tool changes while the loads may differ, and then balances the loads."""

    def __init__(self, coding: SequenceCoding, target: int) -> None:
        times, machines = coding.jobs.times[:, 1:], coding.jobs.machines
        count = times.shape[1]
        effort = min(SEQUENCE_EFFORT_PER_PAIR * count**2, MAX_SEQUENCE_EFFORT)
        super().__init__(effort, target, max(1, MAX_SEQUENCE_RUN_EFFORT * count**4 // effort))
        self.coding = coding
        quickest = np.where(times == NONE, times.max(), times).min(axis=0)
        slower = float((times - quickest)[times != NONE].mean())
        change, time = float(machines[MachineRow.change].mean()), float(quickest.mean())
        # What a typical move changes in the total load, and in one machine's.
        self.step = change + SLOWER_MACHINE_STEP * slower or max(BALANCING_STEP * time, 1)
        self.job_length = max(time + change, self.step)
        # The share of jobs whose kit an earlier job has. It counts less where the kits are so few
        # that machines must share them.
        kits = len(np.unique(coding.jobs.kits[1:], axis=0))
        self.repeats = (1 - kits / count) * min((kits - 1) / (2 * len(machines)), 1) * (change > 0)

    def improve(self, offspring: Offspring, iterations: int, random: Generator) -> Genes:
        sequences = self.coding.encode(offspring.genes)
        mix = MoveMix.new(
            candidates=SIMILAR_CANDIDATES,
            anywhere=MOVE_ANYWHERE,
            reverse=REVERSE_BLOCK,
            swap_ends=SWAP_ENDS,
            swap=SWAP_BLOCKS,
            single=SINGLE_JOB,
            same_kit=SAME_KIT * self.repeats,
            whole=WHOLE_BATCHES * self.repeats,
        )
        run = Run(
            Status.new(best_makespan=STUCK, spread=INITIAL_SPREAD),
            mix,
            sequences.machine_of.copy(),
            sequences.index_of.copy(),
            np.zeros(2, dtype=np.int64),
            generator(int(random.integers(2**62))),
        )
        self._anneal(sequences, run, iterations)
        return self.coding.decode(run.best_machine, run.best_index)

    def run_length(self, done: int) -> int:
        return min(1 + int(SEQUENCE_RUN_GROWTH * done), self.max_iterations)

    def _anneal(self, sequences: Sequences, run: Run, iterations: int) -> None:
        for stage in self._stages(iterations, BALANCING_SHARE):
            anneal_sequences(sequences, run, stage, self.limits)

    def _stages(self, iterations: int, balancing: float) -> list[Stage]:
        temperatures = np.array(SEQUENCE_TEMPERATURES) * self.step
        wide = self.job_length**2 / self.step
        widths = (WIDE[0] * wide, WIDE[1] * wide, NARROW * self.step)
        return [
            Stage.new(
                iterations=share * iterations,
                first_temperature=temperatures[number],
                last_temperature=temperatures[number + 1],
                first_width=widths[number],
                last_width=widths[number + 1],
                distance_weight=DISTANCE_WEIGHT,
                max_spreads=MAX_SPREADS,
            )
            for number, share in enumerate((1 - balancing, balancing))
        ]
