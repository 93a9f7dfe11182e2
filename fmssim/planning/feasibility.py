"""Find the options that a schedule could use, and explain why if an operation has none."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.floor_limits import (
    WIDEN_GAPS,
    check_fixtures,
    check_floor_totals,
    floor_limits,
    has_floor_limits,
)
from fmssim.planning.tool_limits import Limit, tool_limits

Flags = NDArray[np.bool_]


def usable_options(shop: Shop, among: Flags | None = None) -> Flags:
    """By option, whether it is `among` those given, and nothing rules it out from the start.

    `policy_options` checks whether tools that stay on one machine can cover all operations.
    """
    if shop.pallets == 0:
        raise _impossible("every part needs a pallet, but pallets is 0; give at least 1")
    if shop.part_fleet.size == 0 and not shop.part_fleet.instant:
        raise _impossible(
            "parts must be carried to the machines, but transport.part_agvs is 0; give at least 1"
        )
    check_fixtures(shop)
    usable = np.ones(len(shop.option_time), dtype=bool) if among is None else among
    usable = _within(shop, usable, tool_limits(shop))
    # These limits include changeovers and setups, which may already be done when re-planning.
    if with_floor_limits := has_floor_limits(shop) and not shop.past.now:
        usable = _within(shop, usable, floor_limits(shop, usable, certain_load(shop, usable)))
    if any(not window.pauses for windows in shop.windows for window in windows):
        usable = _within_a_gap(shop, usable)
    usable = _on_one_machine(shop, usable) if shop.parts_stay else usable
    if with_floor_limits:
        pair = pairs_of(shop)
        alone = np.bincount(pair, usable)[pair] == 1
        check_floor_totals(shop, usable, certain_load(shop, usable) + change_times(shop) * alone)
    return usable


def certain_load(shop: Shop, usable: Flags) -> Ints:
    """By option, the loading time that it incurs because its part cannot be on that machine yet."""
    if not shop.part_load or shop.past.loaded:
        return np.zeros_like(shop.option_time)
    visit = shop.operation_of * len(shop.machines) + shop.option_machine
    first = np.isin(shop.operation_of, shop.part_start)
    stays = np.isin(visit - len(shop.machines), visit[usable]) & ~first
    return np.where(stays, 0, shop.part_load)


def change_times(shop: Shop) -> Ints:
    """By option, the change time that it, or another on the same machine and tool, must incur.

    The time is 0 if other kits may load its tools, or if the tools may be preloaded.
    """
    if not shop.tools or shop.past.mounted or shop.features & {Feature.KITS, Feature.PRELOADING}:
        return np.zeros(len(shop.option_time), dtype=np.int64)
    change: Ints = shop.tooling.change[shop.option_machine, shop.option_kit]
    return np.where(shop.option_kit == NO_TOOL, 0, change)


def pairs_of(shop: Shop) -> Ints:
    """By option, a number from 0 that it shares with those on the same machine and tool."""
    pair = shop.option_kit * len(shop.machines) + shop.option_machine
    return np.unique(pair, return_inverse=True)[1]


def no_time_for(shop: Shop, operation: int) -> NoScheduleError:
    """The error for an operation that can never end, even if there is no other work."""
    # Numba is slow to import, and only windows need it here.
    from fmssim.planning.decoding.calendar import NEVER, calendar_of
    from fmssim.planning.decoding.openings import earliest_ends

    machines = np.unique(shop.option_machine[shop.operation_of == operation])
    ends = earliest_ends(calendar_of(shop), machines, machines * 0, machines * 0 + 1)
    if (ends >= NEVER).all():
        names = " and ".join(shop.machines[machine] for machine in machines)
        return _impossible(
            f"{names} {'are' if len(machines) > 1 else 'is'} never open, so "
            f"{shop.describe(operation)} cannot be done; the maintenance windows and closed hours "
            "leave no working time, so shorten or remove one of them"
        )
    return _impossible(
        f"once {shop.describe(operation)} can start, no remaining gap between maintenance windows "
        f"is long enough for it; {WIDEN_GAPS}"
    )


def _impossible(cause: str) -> NoScheduleError:
    return NoScheduleError(cause, proved=True)


def _left_without(shop: Shop, usable: Flags) -> int | None:
    """The first operation with no usable option."""
    served = np.logical_or.reduceat(usable, shop.option_start[:-1])
    return None if served.all() else int(served.argmin())


def _within(shop: Shop, usable: Flags, limits: Iterable[Limit]) -> Flags:
    for allowed, error in limits:
        operation = _left_without(shop, usable & allowed)
        if operation is not None:
            raise error(shop, np.flatnonzero(usable & (shop.operation_of == operation)))
        usable = usable & allowed
    return usable


def _within_a_gap(shop: Shop, usable: Flags) -> Flags:
    # Numba is slow to import, and only windows need it here.
    from fmssim.planning.decoding.calendar import NEVER, calendar_of
    from fmssim.planning.decoding.openings import earliest_ends

    calendar, ready = calendar_of(shop), shop.release[shop.part_of[shop.operation_of]]

    def fits(work: Ints) -> Flags:
        ends = earliest_ends(calendar, shop.option_machine, ready, work)
        return usable & ((ends < NEVER) | np.isin(shop.operation_of, list(shop.past.done)))

    work, change, pair = (
        shop.option_time + certain_load(shop, usable),
        change_times(shop),
        pairs_of(shop),
    )
    # An option can do without its tool change only if another one can mount the tool there.
    mountable = np.isin(pair, pair[fits(work + change)])
    fitting = fits(work) & mountable
    operation = _left_without(shop, fitting)
    if operation is None:
        return fitting
    own = usable & (shop.operation_of == operation)
    machines = " or ".join(shop.machines[m] for m in np.unique(shop.option_machine[own]))
    least = shop.time(np.where(mountable, work, work + change)[own].min())
    raise _impossible(
        f"{shop.describe(operation)} takes at least {least} including setup, which is longer than "
        f"every gap between the maintenance windows of {machines} after its release; {WIDEN_GAPS}"
    )


def _on_one_machine(shop: Shop, usable: Flags) -> Flags:
    machines = len(shop.machines)
    visits = np.unique((shop.operation_of * machines + shop.option_machine)[usable])
    stays, served = np.unique(
        shop.part_of[visits // machines] * machines + visits % machines, return_counts=True
    )
    complete = stays[served == np.diff(shop.part_start)[stays // machines]]
    usable = usable & np.isin(
        shop.part_of[shop.operation_of] * machines + shop.option_machine, complete
    )
    operation = _left_without(shop, usable)
    if operation is None:
        return usable
    raise _impossible(
        f"policy tool-movement keeps the part {shop.parts[shop.part_of[operation]]} on one "
        "machine, but no machine can do all its operations; add options, or use policy dynamic"
    )
