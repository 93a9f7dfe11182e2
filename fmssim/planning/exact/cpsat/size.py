"""The interval model's time resolution, and the largest model that is built."""

import math
from collections import Counter

import numpy as np

from fmssim.model.errors import InputError
from fmssim.model.scenario.shop import Fleet, Shop
from fmssim.planning.exact.memory import check_memory
from fmssim.planning.exact.task import Task
from fmssim.planning.exact.timing import change_times

BYTES_PER_CONSTRAINT = 4000  # the peak while CP-SAT presolves and searches
MAX_EXACT_FLOAT = 2**53  # CP-SAT gives its bound as a float
MAX_PAIRED = 50  # operations on a machine with changeovers or places; each two get a literal


def subticks_per_tick(task: Task) -> int:
    """The number of subticks, the model's unit of time, in a tick.

    A step of zero length takes one subtick, and a tick has more subticks than there are such steps.
    So the steps of every resource have a strict order, steps at the same instant cannot wait for
    each other in a cycle, and rounding down to ticks gives the true times. A part that
    hands over its place takes one too.
    """
    shop = task.shop
    zero_length = len(np.unique(shop.operation_of[task.usable & (shop.option_time == 0)]))
    for fleet in (shop.part_fleet, shop.tool_fleet):
        if has_instant_trips(fleet) or (shop.places and fleet is shop.part_fleet):
            zero_length += len(shop.operations) + len(shop.parts)
    return zero_length + 1


def has_instant_trips(fleet: Fleet) -> bool:
    """Whether some of the fleet's trips take no time, though others do."""
    stations = [*range(len(fleet.travel) - 2), fleet.home]
    free_drives = int((fleet.travel[np.ix_(stations, stations)] == 0).sum()) - len(stations)
    return not fleet.instant and fleet.handling == 0 and free_drives > 0


def needs_copy_sequences(shop: Shop, tool: int) -> bool:
    """Whether it matters which operation had a copy of this tool last."""
    can_leave = not shop.tooling.unlimited[tool]
    return not shop.tool_fleet.instant or (can_leave and bool(shop.tooling.change[:, tool].any()))


def check_size(task: Task) -> None:
    """Reject a model that is too large. Sequences grow quadratically, windows with the horizon."""
    shop = task.shop
    span = task.horizon + 1 - min(int(shop.due.min()), 0) * shop.objective_kind.uses_due_dates
    subticks = span * subticks_per_tick(task) * len(shop.operations)
    if max(subticks, task.highest_value) >= MAX_EXACT_FLOAT:
        weights = " and weights" if shop.weight.max() > 1 else ""
        raise InputError(
            f"the times{weights} are too large or too precise for the solver cpsat; "
            "use fewer decimals, or --solver memetic"
        )
    needs = np.maximum(np.diff(shop.option_needs.start)[task.usable], 2)
    constraints = int((3 + needs).sum()) + _sequence_constraints(task) + _window_edges(task)
    constraints += _changeover_constraints(task)
    if shop.changeovers or shop.places:
        paired = np.minimum(np.bincount(shop.option_machine[task.usable]), MAX_PAIRED)
        constraints += 2 * int(paired @ paired)
    check_memory(
        "cpsat",
        f"{constraints:,} constraints",
        constraints * BYTES_PER_CONSTRAINT,
        "use --solver memetic",
    )


def _sequence_constraints(task: Task) -> int:
    shop = task.shop
    operation = shop.operation_of[task.usable]
    visits = len(np.unique(operation * len(shop.machines) + shop.option_machine[task.usable]))
    uses = np.unique((shop.option_kit[task.usable] + 1) * len(shop.operations) + operation)
    by_kit = np.bincount(uses // len(shop.operations), minlength=len(shop.kits) + 1)[1:].tolist()
    users: Counter[int] = Counter()
    for kit, n in zip(shop.kits, by_kit, strict=True):
        users.update(dict.fromkeys(kit.tools, n))
    count = sum(
        3 * min(n, len(shop.operations)) ** 2
        for tool, n in users.items()
        if needs_copy_sequences(shop, tool) or shop.tooling.change[:, tool].any()
    )
    for fleet, trips in ((shop.part_fleet, len(shop.operations)), (shop.tool_fleet, len(uses))):
        if not fleet.instant and fleet.size is not None:
            count += min(trips, len(shop.operations)) * (visits + len(shop.operations))
    return count


def _changeover_constraints(task: Task) -> int:
    """Each machine's sequence, and the windows' edges for each length of changeover."""
    shop, given = task.shop, task.shop.changeovers
    if not given:
        return 0
    columns = shop.option_machine, shop.operation_of, given.option_family, given.option_setup
    members = np.bincount(np.unique(np.column_stack(columns)[task.usable], axis=0)[:, 0]).tolist()
    lengths = 2 * (len(np.unique(given.tables)) + 2)  # with and without the routing's setup
    return sum(
        3 * n**2 + windows * n * min(n, lengths) // 4
        for n, windows in zip(members, _windows_in_horizon(task), strict=False)
    )


def _windows_in_horizon(task: Task) -> list[int]:
    windows = task.shop.windows
    return [sum(task.horizon // w.every + 1 if w.every else 1 for w in own) for own in windows]


def _window_edges(task: Task) -> int:
    shop, windows = task.shop, _windows_in_horizon(task)
    if not any(windows):
        return 0
    edges = sum(
        windows[machine] * len(options) * _distinct_sums(changes)
        for machine, changes, options in change_times(shop, np.flatnonzero(task.usable))
    )
    # A window's edge in a variable's domain takes far less memory than a constraint.
    return (1 + bool(shop.part_load)) * (1 + bool(shop.operators)) * edges // 4


def _distinct_sums(times: list[int]) -> int:
    """No more different sums than this can be made from some of these times."""
    choices = math.prod(count + 1 for time, count in Counter(times).items() if time)
    return min(choices, sum(times) // (math.gcd(*times) or 1) + 1)
