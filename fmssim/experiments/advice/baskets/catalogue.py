"""Baskets of purchases: what they cost, and the settings that they change."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fmssim.experiments.advice.purchases import AT_A_MACHINE, Purchase
from fmssim.experiments.advice.supplies import EVERY_MACHINE, Supply
from fmssim.experiments.advice.wording import listed
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.keys import join_key
from fmssim.model.ticks import Floats, Ints

Basket = tuple[int, ...]  # the units of each purchase
DECIMALS = 6  # of money, so that 0.1 and 0.2 fit a budget of 0.3


@dataclass(frozen=True)
class Catalogue:
    """The purchases for a `cell`, and the money for them."""

    cell: Scenario
    purchases: tuple[Purchase, ...]
    budget: float

    @property
    def empty(self) -> Basket:
        return (0,) * len(self.purchases)

    @cached_property
    def prices(self) -> Floats:
        return np.array([purchase.price for purchase in self.purchases], dtype=np.float64)

    @cached_property
    def most(self) -> Ints:
        """The units of each purchase that can be useful, and that the budget allows."""
        paid = (p.most if not p.price else self.budget / p.price + 1e-9 for p in self.purchases)
        most = (min(p.most, units) for p, units in zip(self.purchases, paid, strict=True))
        units = np.array(list(map(int, most)), dtype=np.int64)
        return np.clip(self._usable_units(units), 0, units).astype(np.int64)

    def _usable_units(self, baskets: Ints) -> Floats:
        """The units of each purchase that the machines can use, with those that are bought."""
        present, bought = self._users
        usable: Floats = present + baskets @ bought
        return usable

    @cached_property
    def _users(self) -> tuple[Floats, Floats]:
        count, supplies = len(self.purchases), [purchase.supply for purchase in self.purchases]
        uses = [
            [s.kind == "machine" and s.name in p.machines for p in self.purchases] for s in supplies
        ]
        present = [purchase.machines_without(self.cell.shop) for purchase in self.purchases]
        return np.array(present, dtype=np.float64), np.array(uses, dtype=np.float64).reshape(
            count, count
        )

    def costs(self, baskets: ArrayLike) -> Floats:
        costs: Floats = np.round((np.asarray(baskets) * self.prices).sum(axis=-1), DECIMALS)
        return costs

    def cost(self, basket: Basket) -> float:
        return float(self.costs(basket))

    def is_affordable(self, basket: Basket) -> bool:
        return self.cost(basket) <= self.budget

    def trimmed(self, baskets: Ints) -> Ints:
        """The rows without the units that cannot be useful."""
        return np.minimum(baskets, np.clip(self._usable_units(baskets), 0, self.most)).astype(
            np.int64
        )

    def worth_trying(self, baskets: Ints) -> NDArray[np.bool_]:
        """Which rows are affordable and useful. Of identical machines, the first get the most."""
        fits = (self.costs(baskets) <= self.budget) & (baskets >= 0).all(axis=1)
        fits &= (baskets == self.trimmed(baskets)).all(axis=1)
        number = {purchase.supply.key: n for n, purchase in enumerate(self.purchases)}
        for own, purchase in enumerate(self.purchases):
            if purchase.twin in number:
                fits &= baskets[:, own] <= baskets[:, number[purchase.twin]]
        return fits

    def every_basket(self, limit: int) -> Ints | None:
        """All that are worth trying, if there are no more than `limit` affordable ones."""
        found = list(islice(self._extended(()), limit + 1))
        baskets = np.array(found, dtype=np.int64).reshape(len(found), len(self.purchases))
        return None if found[limit:] else baskets[self.worth_trying(baskets)]

    def _extended(self, first: Basket) -> Iterator[Basket]:
        if len(first) == len(self.purchases):
            yield first
            return
        for units in range(self.most[len(first)] + 1):
            if not self.is_affordable((*first, units, *self.empty[len(first) + 1 :])):
                return
            yield from self._extended((*first, units))

    def basket_of(self, supply: Supply) -> Basket | None:
        """One more of a supply and of its `others`, unless one of them is no purchase."""
        keys = [purchase.supply.key for purchase in self.purchases]
        if (supply.kind, supply.name) == ("place", EVERY_MACHINE):
            basket = tuple(int(purchase.supply.kind == "place") for purchase in self.purchases)
            places = self.cell.shop.places
            return basket if places and sum(basket) == len(places.capacity) else None
        wanted = supply.values(+1).keys()
        return tuple(int(key in wanted) for key in keys) if wanted <= set(keys) else None

    def settings(self, basket: Basket) -> dict[str, int]:
        """The keys to set. An extra slot or place does not also apply to a new machine."""
        bought = [(p.supply, n) for p, n in zip(self.purchases, basket, strict=True) if n]
        machines = {supply.name for supply, _ in bought if supply.kind == "machine"}
        settings = {}
        for supply, units in bought:
            key = supply.key
            if supply.kind in AT_A_MACHINE and supply.name in machines:
                key = join_key(["machines", f"{supply.name}#1", AT_A_MACHINE[supply.kind]])
            settings[key] = supply.units + units
        return settings

    def scenario(self, basket: Basket) -> Scenario:
        return self.cell.changed(self.settings(basket))

    def describe(self, basket: Basket) -> str:
        """The purchases in words, the most expensive first."""
        bought = [(p, units) for p, units in zip(self.purchases, basket, strict=True) if units]
        bought.sort(key=lambda pair: -pair[0].price * pair[1])
        alike = defaultdict(list)  # tools with equally many copies are named together
        for purchase, units in bought:
            alike[purchase.supply.kind == "tool" or purchase.supply.key, units].append(purchase)
        phrases = []
        for (_, units), (first, *others) in alike.items():
            phrases.append(first.describe(units))
            if others:
                names = listed(own.supply.name for own in (first, *others))
                phrases[-1] = f"{phrases[-1].partition(' of tool ')[0]} each of tools {names}"
        return listed(phrases) if phrases else "nothing"


def contains(basket: Basket, other: Basket) -> bool:
    return all(mine >= theirs for mine, theirs in zip(basket, other, strict=True))


def with_units(basket: Basket, purchase: int, units: int) -> Basket:
    return (*basket[:purchase], units, *basket[purchase + 1 :])
