"""The annealing in time as the memetic solver's local search: how the weight of waiting grows."""

import numpy as np

from fmssim.planning.parameters import SHIFT_BALANCING_SHARE, SHIFT_RUN_GROWTH, WAITING_COSTS
from fmssim.planning.search.magazines.loop import Run
from fmssim.planning.search.magazines.run import SequenceAnnealing
from fmssim.planning.search.magazines.sequences import Sequences
from fmssim.planning.search.shifts.coding import ShiftCoding
from fmssim.planning.search.shifts.hours import usual_night
from fmssim.planning.search.shifts.loop import Waiting, anneal_in_time


class ShiftAnnealing(SequenceAnnealing):
    """Waiting counts little at first, since one move may shift many setups into the nights."""

    coding: ShiftCoding

    def __init__(self, coding: ShiftCoding, target: int) -> None:
        super().__init__(coding, target)
        until = int(coding.cell.time.max(axis=0).sum()) // len(coding.cell.machines)
        wait = max(usual_night(coding.cell.shifts, until), self.job_length)
        self._weights = [*np.minimum(np.array(WAITING_COSTS) * self.step / wait, 1), 1]

    def run_length(self, done: int) -> int:
        return min(1 + int(SHIFT_RUN_GROWTH * done), self.max_iterations)

    def _anneal(self, sequences: Sequences, run: Run, iterations: int) -> None:
        cell = self.coding.cell.for_run()
        for number, stage in enumerate(self._stages(iterations, SHIFT_BALANCING_SHARE)):
            first, last = self._weights[number : number + 2]
            waiting = Waiting.new(first_weight=first, last_weight=last)
            anneal_in_time(sequences, cell, run, stage, waiting, self.limits)
