"""Changeover times between options, and those that no order of operations avoids."""

from functools import cache
from itertools import pairwise

import numpy as np

from fmssim.model.scenario.changeovers import NO_TABLE, UNUSED, Changeovers
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints

NO_PATH = 2**61
MAX_FAMILIES = 200  # a machine with more is taken to have all families of its table


def changeover_times(shop: Shop, previous: Ints, option: Ints) -> Ints:
    """The changeover before each option, after the `previous` one on its machine or UNUSED."""
    previous, option = np.broadcast_arrays(previous, option)
    if not (given := shop.changeovers):
        return np.zeros_like(option)
    machine, used = shop.option_machine[option], previous != UNUSED
    before = np.where(used, given.option_family[previous], UNUSED)
    after, table = given.option_family[option], given.table[machine]
    times: Ints = given.single[machine] * (used & (before != after))
    listed = table != NO_TABLE
    times[listed] = given.tables[table[listed], before[listed], after[listed]]
    sources = (given.operation_source[shop.operation_of[k]] for k in (previous, option))
    times += given.option_setup[option] * ~(used & np.equal(*sources))
    return times


def shortest_paths(direct: Ints, table: Ints, join: np.ufunc = np.add) -> Ints:
    """The least time to each family, `direct` or by way of others, which may be quicker.

    With np.maximum as `join`, a path counts only its longest changeover.
    """
    reach, left = direct.copy(), np.ones(len(direct), dtype=bool)
    while reach[nearest := np.where(left, reach, NO_PATH).argmin()] < reach.max():
        left[nearest] = False
        np.minimum(reach, join(reach[nearest], table[nearest]), out=reach)
    return reach


class LeastChangeovers:
    """What the machines must pay if only these `options` are used. All arrays are by option.

    From the table or the single time: `first` is paid on an unused machine, at least `repeat`
    after any operation, and at least `entry` after another family. `setup` is the least that the
    routing's column gives for the same operation of the product on that machine. Before the
    option can begin, its machine spends `total` on changeovers, of which one takes `longest`.
    """

    def __init__(self, shop: Shop, given: Changeovers, options: Ints) -> None:
        self.shop, self.given = shop, given
        self.operation, self.machine = shop.operation_of[options], shop.option_machine[options]
        self.family = given.option_family[options]
        self.source = given.operation_source[self.operation]
        self._same_family, self._same_source = map(self._on_machine, (self.family, self.source))
        setup = np.full(self._same_source.max() + 1, NO_PATH)
        np.minimum.at(setup, self._same_source, given.option_setup[options])
        self.setup = setup[self._same_source]
        by_family = self._by_family()[:, self._same_family]
        self.first, self.repeat, self.entry, total, longest = by_family
        self.total: Ints = total + self.setup
        self.longest: Ints = np.maximum(longest, np.minimum(self.first, self.repeat) + self.setup)

    @property
    def only_machine(self) -> Ints:
        """By operation, the machine that all its options share, or -1."""
        starts = np.flatnonzero(np.diff(self.operation, prepend=-1))
        lowest = np.minimum.reduceat(self.machine, starts)
        return np.where(lowest == np.maximum.reduceat(self.machine, starts), lowest, -1)

    def _on_machine(self, number: Ints) -> Ints:
        """A number from 0 for each different pair of machine and `number`, machine by machine."""
        return np.unique(self.machine * (number.max() + 1) + number, return_inverse=True)[1]

    def _by_family(self) -> Ints:
        """The five times that depend only on machine and family."""
        sample = np.unique(self._same_family, return_index=True)[1]
        machines, families = self.machine[sample], self.family[sample]
        edges = np.searchsorted(machines, np.arange(len(self.shop.machines) + 1))
        times, from_table = np.zeros((5, len(sample)), dtype=np.int64), cache(self._from_table)
        for machine, (a, b) in enumerate(pairwise(edges.tolist())):
            table, own = self.given.table.item(machine), families[a:b]
            if table == NO_TABLE:
                times[2, a:b] = self.given.single[machine] * (len(own) > 1)
            elif len(own) > MAX_FAMILIES:
                times[:, a:b] = from_table(table, range(self.given.tables.shape[2]))[:, own]
            elif len(own):
                times[:, a:b] = from_table(table, tuple(own.tolist()))
        return times

    def _from_table(self, number: int, families: range | tuple[int, ...]) -> Ints:
        table = self.given.tables[number]
        first, between = table[UNUSED, list(families)], table[np.ix_(families, families)]
        entry = np.where(np.eye(len(first), dtype=bool), between.max(axis=0), between).min(axis=0)
        paths = (shortest_paths(first, between, join) for join in (np.add, np.maximum))
        return np.array([first, between.min(axis=0), entry, *paths])

    def shares(self, weights: Ints) -> tuple[Ints, Ints]:
        """Each option's share of the changeovers, and what each machine's first operation may save.

        Both are weighted by machine. The operations that may bring a family or a product's
        operation to a machine pay equal shares of one changeover to it.
        """
        weight, saved = weights[self.machine], np.zeros(len(self.shop.machines), dtype=np.int64)
        only = self.only_machine
        saved[only[only >= 0]] = -NO_PATH  # a machine that is surely used may save less than 0
        np.maximum.at(saved, self.machine, weight * (self.entry - self.first))
        share = weight * (self.entry - self.repeat) // self._operations_in(self._same_family)
        share += weight * self.setup // self._operations_in(self._same_source)
        return share + weight * self.repeat, saved

    def _operations_in(self, group: Ints) -> Ints:
        """By option, the number of operations that have an option in its group."""
        count = len(self.shop.operations)
        return np.bincount(np.unique(group * count + self.operation) // count)[group]
