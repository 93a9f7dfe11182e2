"""What is to be made: the lines of the order list, or else each product of the routing."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fmssim.model import limits
from fmssim.model.dates import time_of
from fmssim.model.errors import MAX_PROBLEMS, refuse, suggest
from fmssim.model.scenario.routing import Routing
from fmssim.model.scenario.routing_parts import of_parts
from fmssim.model.scenario.settings import OrderLine, Part, Settings
from fmssim.model.ticks import Ints


class Demand(NamedTuple):
    """So many pieces of one product, in lots of at most `lot`. Its parts are called `name`.

    `product` is a number in the routing, and `order` is blank without an order list.
    """

    name: str
    order: str
    product: int
    quantity: int
    lot: int
    release: float
    due: float | None
    weight: float
    fixture: str | None

    @property
    def parts(self) -> int:
        return -(-self.quantity // self.lot)


def demands_of(routing: Routing, settings: Settings) -> list[Demand]:
    """An order of several products names its parts `order/product`."""
    number = {name: i for i, name in enumerate(routing.parts)}
    default, dates = Part(), settings.dates

    def demand(name: str, order: str, product: str, given: Part | OrderLine) -> Demand:
        return Demand(
            name,
            order,
            number[product],
            given.quantity,
            given.quantity if given.lot == "all" else min(given.lot, given.quantity),
            max(time_of(given.release, dates), 0),
            None if given.due is None else time_of(given.due, dates, due=True),
            given.weight,
            settings.parts.get(product, default).fixture,
        )

    if not settings.orders:
        return [demand(name, "", name, settings.parts.get(name, default)) for name in number]
    products = Counter(order for order, _ in {(o.order, o.part) for o in settings.orders})
    return [
        demand(o.order if products[o.order] == 1 else f"{o.order}/{o.part}", o.order, o.part, o)
        for o in settings.orders
    ]


def part_names(demands: Sequence[Demand], source: str) -> tuple[str, ...]:
    """Parts of one name are numbered from 1, across its demands."""
    bases = [demand.name for demand in demands for _ in range(demand.parts)]
    counts, seen = Counter(bases), Counter[str]()
    names = []
    for base in bases:
        seen[base] += 1
        names.append(base if counts[base] == 1 else f"{base}#{seen[base]}")
    twice = [name for name, count in Counter(names).items() if count > 1]
    problem = "is also the name generated for a piece or lot of another part; rename it"
    refuse(source, [f"parts: '{name}' {problem}" for name in twice])
    return tuple(names)


def part_pieces(demands: Sequence[Demand]) -> Ints:
    """The pieces in each part. The last lot of a demand has the rest."""
    parts = [demand.parts for demand in demands]
    pieces = np.repeat(np.array([demand.lot for demand in demands], dtype=np.int64), parts)
    pieces[np.cumsum(parts) - 1] = [d.quantity - d.lot * (d.parts - 1) for d in demands]
    return pieces


def ordered_routing(routing: Routing, settings: Settings) -> Routing:
    """Without the products that no order names, and the machines and tools that only they use."""
    ordered = {line.part for line in settings.orders}
    if not ordered or ordered.issuperset(routing.parts):
        return routing
    return of_parts(routing, [i for i, name in enumerate(routing.parts) if name in ordered])


def order_problems(routing: Routing, settings: Settings) -> Iterator[str]:
    """Unknown products, keys that only a product has, and lots above the limit."""
    products = set(routing.parts)
    unknown = {line.part: line.order for line in settings.orders if line.part not in products}
    for count, (product, order) in enumerate(unknown.items()):
        remedy = suggest(product, routing.parts) if count < MAX_PROBLEMS else ""
        yield f"orders: {order} is for '{product}', which is not in the routing; {remedy}"
    of_order = {line.order: line.part for line in settings.orders}
    for name, part in settings.parts.items():
        if name in of_order and name not in products and (part.family or part.fixture):
            yield (
                f"parts.{name}: this is an order; "
                f"set family and fixture on its product, {of_order[name]}"
            )
    named = [*settings.parts.items(), *((line.order, line) for line in settings.orders)]
    for name, given in named:
        lot = given.quantity if given.lot == "all" else min(given.lot, given.quantity)
        if lot > limits.LOT:
            yield (
                f"{name}: a lot of {lot:,} exceeds the limit of {limits.LOT:,}; "
                "use a smaller lot size"
            )
