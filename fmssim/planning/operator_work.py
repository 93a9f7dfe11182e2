"""The work that needs an operator, and the options that operators rule out."""

import numpy as np

from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario.operators import Operators
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.least_changeovers import LeastChangeovers
from fmssim.planning.tool_limits import Flags, Limit

MAX_SCALE = 2**24
MAX_SUM = 2**61


def attended_time(operators: Operators, machine: Ints, setup: Ints, time: Ints) -> Ints:
    """How long an operator stays for operations with these setups and processing times."""
    attendance = np.array(operators.attendance)
    return np.where(
        (attendance == "never")[machine], 0, setup + time * (attendance == "always")[machine]
    )


def least_operator_work(
    shop: Shop, options: Ints, attended: Ints, changeovers: LeastChangeovers | None
) -> int:
    """The operators' least total work, changeovers included. `attended` is for the `options`."""
    assert shop.operators
    starts = np.flatnonzero(np.diff(shop.operation_of[options], prepend=-1))
    if not changeovers:
        return int(np.minimum.reduceat(attended, starts).sum())
    # Shares of a changeover are rounded down, so they are counted in fractions of a tick.
    longest = int(attended.max()) + changeovers.given.longest
    scale = max(min(MAX_SCALE, MAX_SUM // (longest * len(starts))), 1)
    share, saved = changeovers.shares(scale * (np.array(shop.operators.attendance) != "never"))
    together = np.minimum.reduceat(scale * attended + share, starts).sum() - saved.sum()
    # What one machine may save takes nothing off the changeovers that another cannot avoid.
    only = changeovers.only_machine
    np.subtract.at(saved, only[only >= 0], np.minimum.reduceat(share, starts)[only >= 0])
    apart = np.minimum.reduceat(scale * attended, starts).sum() - np.minimum(saved, 0).sum()
    return -(-int(max(together, apart)) // scale)


def total_hours(operators: Operators) -> list[int] | None:
    """How long each operator is there, or None if one never leaves for good."""
    if any(hours.leaves is None for hours in operators.hours):
        return None
    return [(h.leaves or 0) - sum(w.duration for w in h.away) for h in operators.hours]


def check_total_work(shop: Shop, work: int) -> None:
    """Refuse more work than the operators' hours can ever hold."""
    hours = total_hours(shop.operators) if shop.operators else None
    if hours is not None and work > sum(hours):
        have = f"their hours add up to only {shop.time(sum(hours))}" if hours else "there are 0"
        raise NoScheduleError(
            f"the operators have at least {shop.time(work)} of work, but {have}; {_remedy(hours)}",
            proved=True,
        )


def operator_limit(shop: Shop, hours: list[int], longest_work: Ints) -> Limit:
    """No operator takes over from another, so one's `hours` must hold the `longest_work`.

    That is, by option, the longest piece of work that an operator does for it or before it.
    """

    def error(shop: Shop, options: Ints) -> NoScheduleError:
        machines = " or ".join(shop.machines[m] for m in np.unique(shop.option_machine[options]))
        have = f"none is there for more than {shop.time(max(hours))}" if hours else "there are 0"
        return NoScheduleError(
            f"{shop.describe(shop.operation_of[options[0]])} needs an operator at {machines} for "
            f"at least {shop.time(longest_work[options].min())}, but {have}; {_remedy(hours)}",
            proved=True,
        )

    allowed: Flags = longest_work <= max(hours, default=0)
    return allowed, error


def _remedy(hours: list[int] | None) -> str:
    if hours:
        return "lengthen the operators' `duration`, or let it repeat with `every`"
    return 'give the operators a count of at least 1, or set the machine\'s operator = "never"'
