"""A search for an order of moves, each within its times, in which each finds room when it starts.

Moves that can harm no other are made at once. With 0 places that leaves no choice, except between
visits of zero length at one instant. All other choices are tried depth first.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fmssim.analysis.timeline.places.moves import Move

SEARCH_STEPS = 20_000  # besides those for each move
STEPS_PER_MOVE = 10  # of which three are enough where no choice is taken back
WAIT = None  # the choice to let time pass


class Stuck(NamedTuple):
    """The furthest that any order got: `move` can wait no longer, and `waiting` are not made."""

    time: int
    move: Move
    waiting: tuple[Move, ...]


class _Branch(NamedTuple):
    clock: int
    waiting: tuple[Move, ...]
    made: int
    choices: list[Move | None]  # those not yet tried, the best last


class Search:
    """`capacity` has the machines with limited buffers, and `free` what is left of it at first."""

    def __init__(
        self, moves: Sequence[Move], capacity: Mapping[int, int], free: Mapping[int, int]
    ) -> None:
        self.starts: dict[Move, int] = {}  # of the moves that are made, in their order
        self.stuck: Stuck | None = None
        self._moves, self._capacity, self._free = set(moves), capacity, free
        self._times = sorted({time for move in moves for time in (move.earliest, move.latest)})
        self._possible_from: dict[int, list[Move]] = defaultdict(list)
        arrivals: dict[int, list[Move]] = defaultdict(list)
        for move in moves:
            self._possible_from[move.earliest].append(move)
            if move.destination in capacity:
                arrivals[move.destination].append(move)
        self._visits = {machine: sorted(map(_visit, own)) for machine, own in arrivals.items()}
        self._rivals = {one: n for own in arrivals.values() for one, n in self._count_rivals(own)}
        self._arrived, self._left = Counter[int](), Counter[int]()
        self._clock, self._waiting, self._furthest = -1, list[Move](), (-1, -1)

    def run(self, steps: int = SEARCH_STEPS) -> bool | None:
        """Whether there is such an order. None if there were too many to try."""
        branches: list[_Branch] = []
        seen: set[tuple[int, frozenset[Move]]] = set()
        for _ in range(steps + STEPS_PER_MOVE * len(self._moves)):
            self._make_harmless_moves()
            if len(self.starts) == len(self._moves):
                return True
            choices = self._choices()
            if len(choices) == 1:
                self._choose(choices[0])
                continue
            if choices and (state := (self._clock, frozenset(self._waiting))) not in seen:
                seen.add(state)
                branches.append(_Branch(self._clock, (*self._waiting,), len(self.starts), choices))
            if not branches:
                return False
            self._return_to(branch := branches[-1])
            self._choose(branch.choices.pop())
            if not branch.choices:
                branches.pop()
        return None

    def _count_rivals(self, arrivals: Sequence[Move]) -> list[tuple[Move, int]]:
        """For each move to one machine: how many, itself included, can come no later than it."""
        machine = arrivals[0].destination
        if self._capacity[machine] == 1:
            return [(one, bisect_right(self._visits[machine], _visit(one))) for one in arrivals]
        times = sorted(move.earliest for move in arrivals)
        return [(move, bisect_right(times, move.latest)) for move in arrivals]

    def _make_harmless_moves(self) -> None:
        while harmless := [move for move in self._waiting if self._has_room_for_rivals(move)]:
            for move in harmless:
                self._choose(move)

    def _has_room_for_rivals(self, move: Move) -> bool:
        machine = move.destination
        if machine not in self._capacity:
            return True
        return self._rivals[move] <= self._free[machine] + self._left[machine]

    def _has_room(self, move: Move) -> bool:
        """With room for one, parts can only come in the order of their visits."""
        machine, arrived = move.destination, self._arrived[move.destination]
        if arrived >= self._free[machine] + self._left[machine]:
            return False
        return self._capacity[machine] > 1 or _visit(move) == self._visits[machine][arrived]

    def _choices(self) -> list[Move | None]:
        """The best is last: to wait, else to make room where it is needed, else the most urgent."""
        now = self._times[max(0, self._clock)]
        due = [move for move in self._waiting if move.latest <= now]
        possible = [move for move in self._waiting if self._has_room(move)]
        full = {move.destination for move in due if not self._has_room(move)}
        possible.sort(
            key=lambda move: (move.origin in full, -move.latest, move.origin in self._free)
        )
        if due and not possible and (self._clock, len(self.starts)) > self._furthest:
            self._furthest = self._clock, len(self.starts)
            self.stuck = Stuck(now, due[0], (*self._waiting,))
        may_wait = not due and self._clock + 1 < len(self._times)
        return [*possible, WAIT] if may_wait else [*possible]

    def _choose(self, move: Move | None) -> None:
        if move is None:
            self._clock += 1
            for one in self._possible_from.get(self._times[self._clock], ()):
                if one.previous in self.starts or one.previous not in self._moves:
                    self._waiting.append(one)
            return
        self.starts[move] = now = self._times[self._clock]
        self._waiting.remove(move)
        self._arrived[move.destination] += 1
        self._left[move.origin] += 1
        if (following := move.following) and following.earliest <= now:
            self._waiting.append(following)

    def _return_to(self, branch: _Branch) -> None:
        self._clock, self._waiting = branch.clock, list(branch.waiting)
        while len(self.starts) > branch.made:
            move, _ = self.starts.popitem()
            self._arrived[move.destination] -= 1
            self._left[move.origin] -= 1


def _visit(move: Move) -> tuple[int, int]:
    """When the part must be at the move's destination."""
    return move.latest, move.stays_until
