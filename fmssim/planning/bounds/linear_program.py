"""A linear program that minimizes the makespan, and a proof of its bound in exact arithmetic.

The solver only suggests a weight for each row. The weighted sum of the rows holds for every
schedule, whatever the weights, so an error of the solver can weaken the bound but not falsify it.
"""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from fmssim.model.ticks import Floats, Ints
from fmssim.planning.bounds.heads_and_tails import UNREACHABLE

MAX_ITERATIONS = 4_000
WEIGHT_PRECISION = 2**40

# For some rows, the time that each unit has by a makespan. It never falls as the makespan grows.
Capacity = Callable[[int], Ints]


def least_sufficient(suffices: Callable[[int], bool], known_bound: int) -> int:
    """The least makespan, `known_bound` or more, that suffices. All longer ones must suffice."""
    reach = 1
    while known_bound + reach < UNREACHABLE and not suffices(known_bound + reach):
        reach *= 2
    return known_bound + bisect_left(range(known_bound, known_bound + reach), True, key=suffices)


class LinearProgram:
    """Its coefficients are whole, and its variables lie between 0 and an upper limit.

    It only has to hold for schedules, all of which take `known_bound` or longer.
    """

    def __init__(self, known_bound: int) -> None:
        self.known_bound = known_bound
        self.upper = np.zeros(0, dtype=np.int64)
        self.limit = np.zeros(0, dtype=np.int64)
        self.units = np.zeros(0, dtype=np.int64)
        self.equal = np.zeros(0, dtype=bool)
        self.capacities: list[tuple[Ints, Capacity]] = []
        self.entries: list[Ints] = []

    def variables(self, count: int, upper: int = 1) -> Ints:
        """The columns of new variables."""
        self.upper = np.append(self.upper, np.full(count, upper))
        return np.arange(len(self.upper) - count, len(self.upper))

    def rows(self, count: int, limit: int = 0, *, equal: bool = False) -> Ints:
        """Rows whose sum is at most `limit`, or equal to it."""
        self.limit = np.append(self.limit, np.full(count, limit))
        self.equal = np.append(self.equal, np.full(count, equal))
        self.units = np.append(self.units, np.zeros(count, dtype=np.int64))
        return np.arange(len(self.limit) - count, len(self.limit))

    def load_rows(self, units: Ints, available: Capacity) -> Ints:
        """Rows whose sum is a time that fits into what their units have `available`."""
        rows = self.rows(len(units))
        self.units[rows] = units
        self.capacities.append((rows, available))
        return rows

    def add(self, rows: Ints, columns: Ints, coefficients: Ints | int = 1) -> None:
        """Add to the coefficients. The three arguments are broadcast together."""
        self.entries.append(np.reshape(np.broadcast_arrays(rows, columns, coefficients), (3, -1)))

    def least_makespan(self) -> int:
        """A proved bound, `known_bound` or more."""
        entries = np.concatenate(self.entries, axis=1)
        row, column, coefficient = entries[:, entries[2] != 0]
        weights = self._whole_weights(self._duals(row, column, coefficient))
        cost = np.zeros(len(self.upper), dtype=object)  # Python's integers cannot overflow
        np.add.at(cost, column, weights[row] * coefficient.astype(object))
        needed = np.minimum(cost, 0) @ self.upper.astype(object)
        needed -= weights @ self.limit.astype(object)
        weights *= self.units.astype(object)

        def suffices(makespan: int) -> bool:
            return bool(weights @ self._available(makespan).astype(object) >= needed)

        if not suffices(UNREACHABLE - 1):  # there is no schedule; the planner names the cause
            return self.known_bound
        return least_sufficient(suffices, self.known_bound)

    def _available(self, makespan: int) -> Ints:
        available = np.zeros_like(self.limit)
        for rows, capacity in self.capacities:
            available[rows] = capacity(makespan)
        return available

    def _duals(self, row: Ints, column: Ints, coefficient: Ints) -> Floats:
        """The last variable is the makespan's excess over the known bound, relative to it."""
        from scipy import sparse  # slow to import, and not needed for every shop
        from scipy.optimize import linprog

        scale = np.where(self.units > 0, 1 / max(self.known_bound, 1), 1)
        limit = (self.limit + self.units * self._available(self.known_bound).astype(float)) * scale
        loads, count = np.flatnonzero(self.units), len(self.upper)
        values = np.append(coefficient * scale[row], -self.units[loads])
        places = np.append(row, loads), np.append(column, np.full(len(loads), count))
        matrix = sparse.csr_array((values, places), (len(limit), count + 1))
        found = linprog(
            np.append(np.zeros(count), 1),
            A_ub=matrix[~self.equal],
            b_ub=limit[~self.equal],
            A_eq=matrix[self.equal],
            b_eq=limit[self.equal],
            method="highs-ds",
            options={"maxiter": MAX_ITERATIONS},
        )
        duals = np.zeros(len(limit))
        if found.success:
            duals[~self.equal] = np.maximum(-found.ineqlin.marginals, 0)
            duals[self.equal] = -found.eqlin.marginals
        scaled: Floats = duals * scale
        return scaled

    def _whole_weights(self, duals: Floats) -> NDArray[np.object_]:
        scaled = np.nan_to_num(duals * max(self.known_bound, 1) * WEIGHT_PRECISION)
        return np.array([round(weight) for weight in scaled.tolist()], dtype=object)
