"""The times at which no operator is there, and machines stand still for that reason."""

import math
from collections import Counter
from itertools import pairwise

import numpy as np

from fmssim.model.scenario.operators import Hours, Operators
from fmssim.model.scenario.shop import Shop, Window
from fmssim.model.ticks import Ints

MAX_ABSENCES = 2_000  # until the hours of all operators repeat; with more, one is always there


def unmanned_windows(operators: Operators) -> list[Window]:
    """The windows in which all operators are away, but for the time after the last has left."""
    groups = set(operators.hours)
    if not groups or Hours() in groups:
        return []
    away = [window for hours in groups for window in hours.away]
    leaving = [hours.leaves for hours in groups if hours.leaves is not None]
    steady = max([*leaving, *(w.start if w.every else w.start + w.duration for w in away)])
    everies = [window.every for window in away if window.every]
    period = math.lcm(*everies) if everies else 0
    end = steady + period
    if sum(end // every for every in everies) > MAX_ABSENCES:
        return []
    changes = Counter(leaving)
    changes.update({steady: 0, end: 0})
    for window in away:
        for start in range(window.start, end, window.every or end):
            changes[start] += 1
            changes[min(start + window.duration, end)] -= 1
    windows, absent = [], 0
    for start, until in pairwise(sorted(changes)):
        absent += changes[start]
        if absent == len(groups):
            windows.append(Window(start, until - start, period if start >= steady else 0, True))
    return windows


def standstills(shop: Shop, machine: Ints, setup: Ints, time: Ints) -> list[list[Window]]:
    """By machine, when it cannot work for want of an operator. The arguments are by option.

    Where every operation has a setup, a machine runs on unmanned for one operation at most.
    """
    windows: list[list[Window]] = [[] for _ in shop.machines]
    if not shop.operators or not (unmanned := unmanned_windows(shop.operators)):
        return windows
    longest = np.zeros(len(windows), dtype=np.int64)
    np.maximum.at(longest, machine, time)
    runs_on = set(machine[setup == 0].tolist())
    for m, attendance in enumerate(shop.operators.attendance):
        has_breaks = any(window.pauses for window in shop.windows[m])  # they delay that operation
        if attendance == "always":
            windows[m] = unmanned
        elif attendance == "setup" and m not in runs_on and not has_breaks:
            last = longest.item(m)
            windows[m] = [
                w._replace(start=w.start + last, duration=w.duration - last)
                for w in unmanned
                if w.duration > last
            ]
    return windows
