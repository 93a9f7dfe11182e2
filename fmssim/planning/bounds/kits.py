"""The tools behind the options' kits."""

from typing import NamedTuple

import numpy as np

from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.resources import repeat_spans
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import WHOLE_TIME
from fmssim.model.ticks import Ints


class Members(NamedTuple):
    """An entry for each tool of some kits. `owner` is the kit's position among those."""

    owner: Ints
    tool: Ints
    usage: Ints


class RequiredTools(NamedTuple):
    """An entry for each tool that all options of an operation need, with its least usage."""

    operation: Ints
    tool: Ints
    usage: Ints


def members_of(shop: Shop, kits: Ints) -> Members:
    """The tools of these kits, among which may be NO_TOOL."""
    starts = np.cumsum([0, 0, *(len(kit.tools) for kit in shop.kits)])
    start, entry = repeat_spans(starts, kits - NO_TOOL)
    tool = np.array([tool for kit in shop.kits for tool in kit.tools], dtype=np.int64)
    usage = np.array([usage for kit in shop.kits for usage in kit.usage], dtype=np.int64)
    return Members(np.repeat(np.arange(len(kits)), np.diff(start)), tool[entry], usage[entry])


def sum_by(group: Ints, values: Ints, count: int) -> Ints:
    """The exact sum in each of `count` groups."""
    total = np.zeros(count, dtype=np.int64)
    np.add.at(total, group, values)
    return total


def busiest_tools(shop: Shop, operation: Ints, kit: Ints, time: Ints) -> Ints:
    """By option, the tool of its kit that is likely to have the most work for each copy.

    Holding only that tool is a relaxation. It is NO_TOOL if each machine has its own of them all.
    """
    if not shop.features & {Feature.KITS, Feature.UNLIMITED_COPIES}:
        return kit
    share = time / np.bincount(operation)[operation]
    kit_work = np.bincount(kit - NO_TOOL, share, len(shop.kits) + 1)[1:]
    owner, tool, _ = members_of(shop, np.arange(len(shop.kits)))
    load = np.bincount(tool, kit_work[owner], len(shop.tools)) / np.maximum(shop.copies, 1)
    load[shop.tooling.unlimited] = -1
    by_load = np.lexsort((tool, -load[tool], owner))
    busiest = tool[by_load[np.searchsorted(owner, np.arange(len(shop.kits)))]]
    return np.append(np.where(shop.tooling.unlimited[busiest], NO_TOOL, busiest), NO_TOOL)[kit]


def required_tools(shop: Shop, operation: Ints, kit: Ints, time: Ints) -> RequiredTools:
    """The arguments describe the options. The entries are in the order of their tools."""
    kits, operations = len(shop.kits) + 1, len(shop.operations)
    choice, shortest, _ = _least_by_key(operation * kits + kit - NO_TOOL, time)
    chooser = choice // kits
    owner, tool, usage = members_of(shop, choice % kits + NO_TOOL)
    pieces = shop.part_pieces[shop.part_of[chooser[owner]]]
    usage = np.where(usage == WHOLE_TIME, shortest[owner], usage * pieces)
    use, least, count = _least_by_key(tool * operations + chooser[owner], usage)
    required = count == np.bincount(chooser)[use % operations]
    return RequiredTools(use[required] % operations, use[required] // operations, least[required])


def _least_by_key(key: Ints, values: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct keys in order, each with its least value and its number of values."""
    order = np.lexsort((values, key))
    keys, first, count = np.unique(key[order], return_index=True, return_counts=True)
    return keys, values[order][first], count
