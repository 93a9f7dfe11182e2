"""The order in which parts follow each other in the places that a plan names."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from fmssim.model.plan.choices import OPEN, Choices
from fmssim.model.plan.occupancy import NOWHERE
from fmssim.model.plan.precedence import Arc
from fmssim.model.plan.step import OF_PART, Kind, Step
from fmssim.model.scenario.shop import Shop


def place_arcs(shop: Shop, choices: Choices, steps: list[Step]) -> Iterator[Arc]:
    """A part sets off for its place once the part before it there has left."""
    visits: dict[tuple[int, int], list[list[int]]] = defaultdict(list)  # arrival and departure
    current = {part: [NOWHERE, NOWHERE] for part in shop.past.places}
    for part, place in shop.past.places.items():
        visits[shop.part_starts[part].station, place].append(current[part])
    for node, (kind, i) in enumerate(steps):
        if kind not in OF_PART:
            continue
        part = shop.part_of.item(i)
        if part in current:
            current[part][1] = node
            if kind is not Kind.OPERATION:
                del current[part]
        if kind is Kind.PART_TRIP and choices.place[i] != OPEN:
            current[part] = [node, node]
            visits[choices.machine[i], choices.place[i]].append(current[part])
    for (machine, place), own in visits.items():
        for (_, departure), (arrival, _) in pairwise(own):
            yield departure, arrival, f"place {place + 1} at {shop.machines[machine]}"
