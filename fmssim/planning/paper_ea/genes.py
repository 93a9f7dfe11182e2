"""The problem and the population as the kernels see them."""

from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.settings import Objective
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.feasibility import Flags, pairs_of

Genes = NDArray[np.int32]


class Problem(NamedTuple):
    """The usable options, numbered afresh: operation i has `option_start[i]:option_start[i + 1]`.

    `pair` numbers the (machine, tool) pairs. `tool` is a spare last one where none is needed.
    Only options that are `exclusive` wait for their tool: one that stays is shared with nobody.
    """

    part_start: Ints
    part_of: Ints
    option_start: Ints
    machine: Ints
    tool: Ints
    pair: Ints
    time: Ints
    exclusive: Flags
    copies: Ints
    release: Ints
    due: Ints
    objective: int
    parts_stay: bool
    tools_stay: bool


class Population(NamedTuple):
    """A row for each chromosome: its option for each operation, its priorities and its fitness.

    No operator changes priorities. So they are kept once, as the orders of entry of the first
    population, and `lineage` says which of these a chromosome has.
    """

    genes: Genes
    lineage: Ints
    fitness: Ints

    def rows(self, chosen: Ints) -> "Population":
        return Population(self.genes[chosen], self.lineage[chosen], self.fitness[chosen])

    def joined(self, other: "Population") -> "Population":
        return Population(
            np.concatenate([self.genes, other.genes]),
            np.concatenate([self.lineage, other.lineage]),
            np.concatenate([self.fitness, other.fitness]),
        )


def problem_of(shop: Shop, usable: Flags) -> Problem:
    tool = shop.option_tool[usable]
    return Problem(
        part_start=shop.part_start,
        part_of=shop.part_of,
        option_start=np.cumsum(np.append(0, np.bincount(shop.operation_of[usable]))),
        machine=shop.option_machine[usable],
        tool=np.where(tool == NO_TOOL, len(shop.tools), tool),
        pair=np.unique(pairs_of(shop)[usable], return_inverse=True)[1],
        time=shop.option_time[usable],
        exclusive=(tool != NO_TOOL) & (not shop.tools_stay),
        copies=np.append(shop.copies, len(shop.machines)),
        release=shop.release,
        due=shop.due,
        objective=get_args(Objective).index(shop.objective),
        parts_stay=shop.parts_stay,
        tools_stay=shop.tools_stay,
    )
