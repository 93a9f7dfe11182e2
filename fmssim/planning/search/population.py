"""A small population that keeps its members diverse, and restarts larger when it stagnates."""

from statistics import fmean

from fmssim.planning.parameters import (
    MAX_POPULATION,
    MIN_DISTANCE,
    POPULATION,
    SMALL_SHOP,
    SMALL_SHOP_POPULATION,
    STAGNATION,
)
from fmssim.planning.request import STUCK
from fmssim.planning.search.individual import Individual


class Population:
    """`members` run from best to worst.

    After a restart, the best plan so far stays out until the new members stagnate too. Otherwise
    they would all converge on it.
    """

    def __init__(self, first: Individual) -> None:
        self.best = first
        self.members = [first]
        self.size = SMALL_SHOP_POPULATION if len(first.start) < SMALL_SHOP else POPULATION
        self.restarts = 0
        self._to_construct, self._postponed = self.size, 0
        self._elite: Individual | None = None
        self._stagnation = 0

    @property
    def mean(self) -> float:
        values = [member.value for member in self.members if member.value < STUCK]
        return fmean(values or [self.best.value])

    def needs_construction(self) -> bool:
        """Whether the next offspring should have no parents. Ask once for each offspring."""
        if self._postponed:
            self._postponed -= 1
            return False
        self._to_construct -= 1
        return self._to_construct >= 0 or not self.members

    def skip_construction(self) -> None:
        """Have all members descend from the first, until the population restarts."""
        self._to_construct = 0

    def postpone_construction(self, offspring: int) -> None:
        """Have this many offspring descend from the first member, before any is constructed."""
        self._postponed = offspring

    def add(self, new: Individual) -> None:
        self.best = min(self.best, new, key=lambda member: member.rank)
        leads = not self.members or new.value < self.members[0].value
        self._stagnation = 0 if leads else self._stagnation + 1
        self._insert(new)
        if self._stagnation > STAGNATION * self.size:
            self._end_stagnation()

    def offer(self, new: Individual) -> None:
        """Take a plan from outside, if it is the best so far."""
        if new.rank < self.best.rank:
            self.add(new)

    def _insert(self, new: Individual) -> None:
        """In a full population it competes with a very similar member, or else with the worst."""
        pair = [self.members[-1], new] if len(self.members) >= self.size else []
        if pair and new.distance(nearest := min(self.members, key=new.distance)) < MIN_DISTANCE:
            pair[0] = nearest
        loser = max(pair, key=lambda member: member.rank, default=None)
        kept = (member for member in (new, *self.members) if member is not loser)
        self.members = sorted(kept, key=lambda member: member.rank)

    def _end_stagnation(self) -> None:
        self._stagnation = 0
        if self._elite:
            self._insert(self._elite)
            self._elite = None
        else:
            self.restarts += 1
            self.size = min(2 * self.size, MAX_POPULATION)
            self.members, self._to_construct, self._elite = [], self.size, self.best
