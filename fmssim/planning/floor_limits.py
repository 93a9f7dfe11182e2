"""What fixtures, operators and changeovers rule out before any search."""

from collections.abc import Iterator

import numpy as np

from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.shop import NO_FIXTURE, Shop
from fmssim.model.ticks import Ints
from fmssim.planning.least_changeovers import LeastChangeovers
from fmssim.planning.operator_work import (
    attended_time,
    check_total_work,
    least_operator_work,
    operator_limit,
    total_hours,
)
from fmssim.planning.tool_limits import Flags, Limit

WIDEN_GAPS = "widen the gaps, or set pauses = true so that work can resume after a window"


def check_fixtures(shop: Shop) -> None:
    for row in np.unique(shop.part_fixture[shop.part_fixture != NO_FIXTURE]).tolist():
        if shop.resources[row].units == 0:
            part, name = shop.parts[np.argmax(shop.part_fixture == row)], shop.resources[row].name
            raise NoScheduleError(
                f"{part} needs the fixture {name}, but fixtures.{name} is 0; give at least 1", True
            )


def has_floor_limits(shop: Shop) -> bool:
    """Whether changeovers must fit between maintenance, or operator hours are finite."""
    hours_end = shop.operators is not None and total_hours(shop.operators) is not None
    return hours_end or {Feature.CHANGEOVERS, Feature.MAINTENANCE} <= shop.features


def floor_limits(shop: Shop, usable: Flags, load: Ints) -> Iterator[Limit]:
    """`load` is the loading time that each option must incur."""
    changeover = np.zeros_like(load)
    if changeovers := _least_changeovers(shop, usable):
        changeover[usable] = changeovers.longest
    if changeovers and Feature.MAINTENANCE in shop.features:

        def error(shop: Shop, options: Ints) -> NoScheduleError:
            what = shop.describe(shop.operation_of[options[0]])
            return _no_gap(shop, what, shop.option_machine[options], changeover[options].min())

        yield _fits(shop, shop.option_machine, changeover), error
    if shop.operators and (hours := total_hours(shop.operators)) is not None:
        first_setup = np.maximum(changeover, np.maximum(_longest_changes(shop), shop.part_load))
        before = attended_time(shop.operators, shop.option_machine, first_setup, 0 * load)
        own = attended_time(shop.operators, shop.option_machine, load, shop.option_time)
        yield operator_limit(shop, hours, np.maximum(before, own))


def check_floor_totals(shop: Shop, usable: Flags, setup: Ints) -> None:
    """Check the totals over all operations. `setup` is the least setup time of each option."""
    options, changeovers = np.flatnonzero(usable), _least_changeovers(shop, usable)
    if changeovers and Feature.MAINTENANCE in shop.features:
        _check_changes_of_family(shop, changeovers)
    if shop.operators:
        attended = attended_time(shop.operators, shop.option_machine, setup, shop.option_time)
        check_total_work(shop, least_operator_work(shop, options, attended[usable], changeovers))


def _least_changeovers(shop: Shop, usable: Flags) -> LeastChangeovers | None:
    given = shop.changeovers
    return LeastChangeovers(shop, given, np.flatnonzero(usable)) if given else None


def _longest_changes(shop: Shop) -> Ints:
    """By option, the longest change of one of its tools. Some setup must load that tool."""
    needs = shop.option_needs
    tool, change = needs.resource - len(shop.machines), np.zeros_like(needs.resource)
    if not shop.preloaded:
        own = tool >= 0
        change[own] = shop.tooling.change[shop.option_machine[needs.owner[own]], tool[own]]
    return np.maximum.reduceat(change, needs.start[:-1])


def _check_changes_of_family(shop: Shop, least: LeastChangeovers) -> None:
    """Of the families that a machine must process, all but the first follow another family."""
    starts = np.flatnonzero(np.diff(least.operation, prepend=-1))
    pair = least.machine * len(least.given.families) + least.family
    certain = starts[np.minimum.reduceat(pair, starts) == np.maximum.reduceat(pair, starts)]
    stuck = certain[~_fits(shop, least.machine[certain], least.entry[certain])]
    stuck = stuck[np.unique(pair[stuck], return_index=True)[1]]
    for second in np.flatnonzero(np.diff(least.machine[stuck]) == 0)[:1]:
        both = stuck[second : second + 2]
        names = " and ".join(least.given.families[family] for family in least.family[both])
        what = f"one of the families {names}"
        raise _no_gap(shop, what, least.machine[both], least.entry[both].min())


def _fits(shop: Shop, machine: Ints, work: Ints) -> Flags:
    # Numba is slow to import, and only windows need it here.
    from fmssim.planning.decoding.calendar import NEVER, calendar_of
    from fmssim.planning.decoding.openings import earliest_ends

    return earliest_ends(calendar_of(shop), machine, np.zeros_like(work), work) < NEVER


def _no_gap(shop: Shop, what: str, machines: Ints, ticks: int) -> NoScheduleError:
    names = " or ".join(shop.machines[m] for m in np.unique(machines))
    return NoScheduleError(
        f"{what} needs a changeover of at least {shop.time(ticks)}, which is longer than every "
        f"gap between the maintenance windows of {names}; {WIDEN_GAPS}",
        proved=True,
    )
