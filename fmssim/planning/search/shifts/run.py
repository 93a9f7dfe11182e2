"""The annealing in time as the memetic solver's local search."""

from fmssim.planning.search.magazines.loop import Run
from fmssim.planning.search.magazines.run import SequenceAnnealing
from fmssim.planning.search.magazines.sequences import Sequences
from fmssim.planning.search.shifts.coding import ShiftCoding
from fmssim.planning.search.shifts.loop import Waiting, anneal_in_time

WAITING_WEIGHTS = (0.02, 0.5, 1)


class ShiftAnnealing(SequenceAnnealing):
    """Waiting counts little at first, since a move may shift many setups into the nights."""

    coding: ShiftCoding

    def _anneal(self, sequences: Sequences, run: Run, iterations: int) -> None:
        cell = self.coding.cell.for_run()
        for number, stage in enumerate(self._stages(iterations)):
            first, last = WAITING_WEIGHTS[number : number + 2]
            waiting = Waiting.new(first_weight=first, last_weight=last)
            anneal_in_time(sequences, cell, run, stage, waiting, self.limits)
