"""For brute force: changeover times, and when work ends between windows and operators' hours.

It shares no logic with the planners.
"""

import math

from fmssim.model.scenario.changeovers import NO_TABLE
from fmssim.model.scenario.operators import Hours

# Work that this many windows in a row have delayed is taken to fit nowhere.
MAX_DELAYS = 200
ALWAYS_THERE = Hours()


def changeover_time(shop, previous, option):
    """`previous` is the option of the machine's previous operation, or None."""
    given, machine = shop.changeovers, shop.option_machine[option]
    if given is None:
        return 0
    family, time = given.option_family, 0
    if given.table[machine] != NO_TABLE:
        table = given.tables[given.table[machine]]
        time = table[-1 if previous is None else family[previous], family[option]]
    elif previous is not None and family[previous] != family[option]:
        time = given.single[machine]
    source = given.operation_source[shop.operation_of]
    if previous is None or source[previous] != source[option]:
        time += given.option_setup[option]
    return int(time)


def _next_window(windows, time):
    """The (start, end) of the first of these windows that ends after `time`."""
    found = [(math.inf, math.inf)]
    for start, duration, every, _ in windows:
        if every and start + duration <= time:
            start += (time - start - duration) // every * every + every
        if start + duration > time:
            found.append((start, start + duration))
    return min(found)


def _through(pauses, ready, work):
    """The first and the last instant of work that stops in these windows."""
    start, end, left, in_a_row = ready, ready, work, 0
    while end + left > (pause := _next_window(pauses, end))[0]:
        in_a_row = in_a_row + 1 if pause[0] <= end else 0
        if in_a_row > MAX_DELAYS:
            return None
        left -= max(pause[0] - end, 0)
        end = pause[1]
        start = end if left == work else start
    return start, end + left


def work_ends(windows, ready, attended, alone, hours=ALWAYS_THERE):
    """The earliest ends of work with an operator and of the work `alone` after it, or None."""
    breaks, maintenance = ([w for w in windows if w.pauses == kind] for kind in (True, False))
    for _ in range(MAX_DELAYS):
        first = _through([*breaks, *hours.away], ready, attended) if attended else (None, ready)
        if not first or (hours.leaves is not None and first[1] > hours.leaves):
            return None
        if not (second := _through(breaks, first[1], alone)):
            return None
        maintenance_start, ready = _next_window(maintenance, (first if attended else second)[0])
        if second[1] <= maintenance_start:
            return first[1], second[1]
    return None


def work_end(windows, ready, work):
    """The earliest end of work that is ready at a machine with these windows, or None."""
    ends = work_ends(windows, ready, 0, work)
    return ends and ends[1]
