"""A small population that keeps its members apart, and starts afresh, larger, when it stalls."""

from statistics import fmean

from fmssim.planning.request import STUCK
from fmssim.planning.search.individual import Individual

SMALL_SHOP = 50  # operations; its children are so quick that it can afford more members
LARGEST = 32
PATIENCE = 8  # children for each member, none of them a new leader
TWINS = 0.2  # the distance below which two members count as one


class Population:
    """`members` run from best to worst.

    After a fresh start the best so far waits aside until the newcomers stall too. Let in at once,
    it would draw them all to its own valley.
    """

    def __init__(self, first: Individual) -> None:
        self.best = first
        self.members = [first]
        self.size = 8 if len(first.start) < SMALL_SHOP else 4
        self._founders = self.size
        self._aside: Individual | None = None
        self._stalled = 0

    @property
    def mean(self) -> float:
        values = [member.value for member in self.members if member.value < STUCK]
        return fmean(values or [self.best.value])

    def wants_founder(self) -> bool:
        """Whether the next child should have no parents. Each answer counts as one child."""
        self._founders -= 1
        return self._founders >= 0 or not self.members

    def add(self, child: Individual) -> None:
        self.best = min(self.best, child, key=lambda member: member.rank)
        leads = not self.members or child.value < self.members[0].value
        self._stalled = 0 if leads else self._stalled + 1
        self._admit(child)
        if self._stalled > PATIENCE * self.size:
            self._move_on()

    def _admit(self, child: Individual) -> None:
        """Where there is no room, the worse of the child and its twin goes, or else the worst."""
        rivals = [self.members[-1], child] if len(self.members) >= self.size else []
        if rivals and child.distance(twin := min(self.members, key=child.distance)) < TWINS:
            rivals[0] = twin
        loser = max(rivals, key=lambda member: member.rank, default=None)
        kept = (member for member in (child, *self.members) if member is not loser)
        self.members = sorted(kept, key=lambda member: member.rank)

    def _move_on(self) -> None:
        self._stalled = 0
        if self._aside:
            self._admit(self._aside)
            self._aside = None
        else:
            self.size = min(2 * self.size, LARGEST)
            self.members, self._founders, self._aside = [], self.size, self.best
