"""The proof that runs beside the memetic solver's search of a very small shop."""

import numpy as np

from fmssim.model.scenario.features import (
    FLOOR_FEATURES,
    SIMULATION_ONLY,
    TOOLING_FEATURES,
    Feature,
    Features,
)
from fmssim.model.scenario.shop import Shop
from fmssim.planning.decoding.decoder import DECODED
from fmssim.planning.decoding.genes import new_genes, variants_of
from fmssim.planning.decoding.layout import problem_of
from fmssim.planning.decoding.problem import (
    MACHINE,
    PART_FLEET,
    OperationRow,
    OptionRow,
    Problem,
    UnitState,
)
from fmssim.planning.decoding.state import new_state
from fmssim.planning.jit.tables import NONE, Mask
from fmssim.planning.parameters import (
    MAX_PROOF_EFFORT,
    MAX_PROOF_OPERATIONS,
    MAX_PROOF_OPTIONS,
    PROOF_DELAY,
    PROOF_EFFORT_PER_PAIR,
)
from fmssim.planning.proof.branches import branches_of
from fmssim.planning.proof.tree import Level, Tree, TreeStatus, search_tree
from fmssim.planning.request import STUCK, Request

EFFORT_BETWEEN_CHECKS = 200_000  # of the time limit and Ctrl-C; about a hundredth of a second
# Under other features the decoder makes choices of its own, so some schedules could not be reached.
SUPPORTED: Features = (
    (DECODED - TOOLING_FEATURES - FLOOR_FEATURES - {Feature.INITIAL_STATE})
    | SIMULATION_ONLY
    | {Feature.FIXTURES}
)


def is_provable(shop: Shop, usable: Mask) -> bool:
    """A problem has no more copies of a tool than machines, so a shop that has more is left out."""
    is_small = len(shop.operations) <= MAX_PROOF_OPERATIONS and usable.sum() <= MAX_PROOF_OPTIONS
    has_all_copies = shop.copies.max(initial=0) <= len(shop.machines)
    return bool(is_small and has_all_copies and shop.features <= SUPPORTED)


class Proof:
    """Its effort is counted and follows the search's iterations, so a search still repeats."""

    def __init__(self, shop: Shop, usable: Mask) -> None:
        self._problem = problem = problem_of(shop, usable)
        quickest = problem.operations[OperationRow.first_option].astype(np.int64)
        self._genes = new_genes(problem, np.arange(len(problem.steps)), quickest, 0 * quickest)
        self._state, self._tree = new_state(problem), _new_tree(shop, problem)

    def optimum(self, best: int, effort: int) -> int | None:
        """The least value of any schedule, or None if this much effort in all does not prove it.

        `best` is the value of a known schedule.
        """
        status = self._tree.status
        status.best = min(status.best, best)
        search_tree(self._problem, self._genes, self._state, self._tree, effort)
        return int(status.best) if status.depth == NONE else None

    def advance(self, request: Request) -> None:
        """Catch up with the search, and raise its lower bound if that completes the proof."""
        spent, pairs = self._tree.status.effort, len(self._problem.operations) ** 2
        effort = PROOF_EFFORT_PER_PAIR * pairs * (request.iteration - PROOF_DELAY)
        effort = min(effort, MAX_PROOF_EFFORT)
        if effort <= spent or request.best is None or request.best <= request.lower_bound:
            return
        if not spent:
            request.begin(lambda: self.optimum(STUCK, 0))  # this only compiles
        while spent < effort and not request.halted:
            spent = min(spent + EFFORT_BETWEEN_CHECKS, effort)
            if (optimum := self.optimum(request.best, spent)) is not None:
                request.lower_bound = optimum
                return


def _new_tree(shop: Shop, problem: Problem) -> Tree:
    operations, rules, variants = problem.operations, problem.rules, variants_of(problem)
    # An operation has up to three trips, and each copy may make one more that is of no use.
    depth = 4 * len(operations) + len(problem.initial)
    levels, units = Level.table(depth), UnitState.table(depth, len(problem.initial))
    levels[0].value, units[0] = rules.initial_value, problem.initial  # type: ignore[call-overload]
    time = problem.options[OptionRow.time][operations[OperationRow.first_option]]
    from_here = np.append(np.cumsum(time[::-1])[::-1], 0)
    work = from_here[:-1] - from_here[shop.part_start[shop.part_of + 1]]
    travel = (problem.travel[PART_FLEET] + 2 * rules.handling) * rules.has_part_transport
    machine, firsts = (
        variants.unit[:, MACHINE],
        np.searchsorted(variants.operation, range(len(time))),
    )
    trip, back = (
        np.minimum.reduceat(times[machine], firsts)
        for times in (travel[rules.load_unload], travel[:, rules.load_unload])
    )
    back = (back * (operations[OperationRow.return_trip] != NONE))[shop.part_start[1:] - 1]
    first_operation = shop.part_start.astype(np.int64)
    status = TreeStatus.new(best=STUCK)
    return Tree(status, branches_of(problem), levels, units, first_operation, work, trip, back)
