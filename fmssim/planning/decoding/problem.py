"""A shop laid out for the kernels: one table of options, and one numbering of all resources."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Fleet, Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import Calendar, calendar_of

Table = Any  # a NumPy record array, whose fields the kernels read as attributes
Mask = NDArray[np.bool_]

NONE = -1
# A step is numbered 4 * operation + kind. The first two kinds also number the fleets.
PART_TRIP, TOOL_TRIP, OPERATION, RETURN = range(4)
MAKESPAN, TARDINESS, FLOW_TIME = range(3)
# Beyond these many quickest options, an operation keeps only the quickest of each machine.
MAX_OPTIONS = 48


def table(count: int, **fields: str) -> Table:
    """Zeroed records with the given fields."""
    return np.zeros(count, np.dtype(list(fields.items()), align=True)).view(np.recarray)


class Rules(NamedTuple):
    """A pool is a range of resources. That of an unlimited fleet, or of no pallets, is empty."""

    objective: int
    handling: int
    part_load: int
    load_unload: int
    blur_shift: int
    first_copy: int
    part_vehicles: tuple[int, int]
    tool_vehicles: tuple[int, int]
    pallets: tuple[int, int]
    carries: bool
    fetches: bool
    returns: bool
    setups: bool
    parts_stay: bool
    tools_stay: bool


class Problem(NamedTuple):
    """Resources are numbered machines first, then parts, copies, both fleets and pallets.

    There is an option for each copy of its tool, and an operation's options run from quickest to
    slowest. `resources` is the state of the floor at time 0. `blur` is a single 0, except while the
    annealing blurs time.
    """

    operations: Table
    options: Table
    resources: Table
    travel: Ints
    calendar: Calendar
    rules: Rules
    blur: NDArray[np.int32]


def shortlist(shop: Shop, usable: Mask) -> Mask:
    """The options worth searching. Under a policy any of them may be the only way."""
    if shop.parts_stay or shop.tools_stay or np.diff(shop.option_start).max() <= MAX_OPTIONS:
        return usable.copy()
    ranked = _quickest_first(shop, usable)
    operation = shop.operation_of[ranked]
    place = np.arange(len(ranked)) - np.searchsorted(operation, operation)
    pairs = operation * len(shop.machines) + shop.option_machine[ranked]
    kept = np.zeros_like(usable)
    kept[ranked[place < MAX_OPTIONS]] = True
    kept[ranked[np.unique(pairs, return_index=True)[1]]] = True
    return kept


def problem_of(shop: Shop, kept: Mask, least_copies: int = 1) -> Problem:
    """The problem over the kept options. More copies of a tool than machines are never needed."""
    copies = np.minimum(shop.copies, max(len(shop.machines), least_copies))
    first_copy = len(shop.machines) + len(shop.parts) + np.cumsum([0, *copies])
    most_trips = 2 * len(shop.operations)
    sizes = [min(_size(shop.part_fleet), most_trips), min(_size(shop.tool_fleet), most_trips)]
    edges = np.cumsum([first_copy[-1], *sizes, shop.pallets or 0]).tolist()
    carries = not shop.part_fleet.instant
    rules = Rules(
        objective=("makespan", "tardiness", "flow-time").index(shop.objective),
        handling=shop.part_fleet.handling,
        part_load=shop.part_load,
        load_unload=shop.part_fleet.home,
        blur_shift=0,
        first_copy=int(first_copy[0]),
        part_vehicles=(edges[0], edges[1]),
        tool_vehicles=(edges[1], edges[2]),
        pallets=(edges[2], edges[3]),
        carries=carries,
        fetches=bool(shop.tools) and not shop.tool_fleet.instant and shop.tool_fleet.size != 0,
        returns=carries and shop.return_parts,
        setups=bool(shop.part_load or shop.tool_change.any()),
        parts_stay=shop.parts_stay,
        tools_stay=shop.tools_stay,
    )
    options = _options(shop, _quickest_first(shop, kept), copies, first_copy)
    travel = np.stack([shop.part_fleet.travel, shop.tool_fleet.travel])
    operations = _operations(shop, shop.operation_of[options.source])
    return Problem(
        operations,
        options,
        _resources(shop, rules),
        travel,
        calendar_of(shop),
        rules,
        np.zeros(1, np.int32),
    )


def owners(problem: Problem) -> Ints:
    """Each option's operation."""
    operations = problem.operations
    return np.repeat(np.arange(len(operations)), operations.options_end - operations.options)


def _size(fleet: Fleet) -> int:
    return 0 if fleet.instant else fleet.size or 0


def _quickest_first(shop: Shop, kept: Mask) -> Ints:
    chosen = np.flatnonzero(kept)
    return chosen[np.lexsort((shop.option_time[chosen], shop.operation_of[chosen]))]


def _options(shop: Shop, ranked: Ints, copies: Ints, first_copy: Ints) -> Table:
    counts = np.append(copies, 1)[shop.option_tool[ranked]]
    source = np.repeat(ranked, counts)
    tool = shop.option_tool[source]
    options = table(
        len(source), machine="i4", copy_id="i4", time="i8", change="i8", source="i4", number="i4"
    )
    options.source = source
    options.number = np.arange(len(source)) - np.repeat(np.cumsum(counts) - counts, counts)
    options.machine = shop.option_machine[source]
    options.copy_id = np.where(tool == NO_TOOL, NONE, first_copy[tool] + options.number)
    options.time = shop.option_time[source]
    options.change = np.append(shop.tool_change, 0)[tool]
    return options


def _operations(shop: Shop, owner: Ints) -> Table:
    count = len(shop.operations)
    operations = table(
        count,
        part="i4",
        first="?",
        last="?",
        options="i4",
        options_end="i4",
        release="i8",
        due="i8",
    )
    operations.part = len(shop.machines) + shop.part_of
    operations.first[shop.part_start[:-1]] = True
    operations.last[shop.part_start[1:] - 1] = True
    operations.options = np.searchsorted(owner, np.arange(count))
    operations.options_end = np.searchsorted(owner, np.arange(count), side="right")
    operations.release, operations.due = shop.release[shop.part_of], shop.due[shop.part_of]
    return operations


def _resources(shop: Shop, rules: Rules) -> Table:
    """`last` is a resource's latest operation; `claim` the operation or part it is held for."""
    resources = table(rules.pallets[1], free="i8", place="i4", last="i4", claim="i4")
    parts = slice(len(shop.machines), len(shop.machines) + len(shop.parts))
    resources.last = resources.claim = NONE
    resources.free[parts] = shop.release
    resources.place = rules.load_unload
    tool_home = shop.tool_fleet.home
    resources.place[parts.stop : rules.part_vehicles[0]] = (
        NONE if shop.tools_preloaded else tool_home
    )
    resources.place[slice(*rules.tool_vehicles)] = tool_home
    return resources
