"""When each machine is down: breaks, maintenance and breakdowns."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from fmssim.analysis.timeline.activities import ScheduledOperation
from fmssim.analysis.timeline.spans import Span, Spans
from fmssim.model import limits
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.shop import Window
from fmssim.model.schedule import DowntimeRecord

MAX_WINDOWS = 5_000_000  # on one machine or of one operator, repeats counted


class MachineDowntime(NamedTuple):
    """One machine's downtime, by kind."""

    breaks: Spans
    planned_maintenance: Spans  # as the scenario gives it
    maintenance: Spans  # as it happened: an operation that overruns postpones it
    breakdowns: Spans
    pauses: Spans  # breaks and breakdowns
    worked: Spans = Spans()  # in the statistics: when facts went on whatever the windows were


def machine_downtimes(
    scenario: Scenario,
    scale: int,
    on_machine: Sequence[Sequence[ScheduledOperation]],
    records: Iterable[DowntimeRecord],
    horizon: int,
) -> list[MachineDowntime]:
    """Windows come from the scenario; only the breakdowns come from the schedule's records."""
    shop, stochastic = scenario.shop, scenario.is_stochastic
    failures, listed = defaultdict(list), defaultdict(set)
    for record in records:
        if record.kind == "breakdown":
            failures[record.machine].append((record.start, record.end))
        elif record.kind == "maintenance":
            listed[record.machine].add((record.start, record.end))

    @cache
    def expanded(windows: tuple[Window, ...], pauses: bool) -> Spans:
        of_kind = [window for window in windows if window.pauses == pauses]
        return expand_windows(of_kind, scale, horizon, "on one machine")

    downtimes = []
    for name, windows, operations in zip(shop.machines, shop.windows, on_machine, strict=True):
        breaks, planned = expanded(windows, True), expanded(windows, False)
        maintenance = planned
        if stochastic and planned:
            maintenance = Spans(_postponed(planned, operations, listed[name]))
        breakdowns = Spans(failures[name])
        pauses = Spans([*breaks, *breakdowns]) if breakdowns else breaks
        downtimes.append(MachineDowntime(breaks, planned, maintenance, breakdowns, pauses))
    return downtimes


def expand_windows(windows: Sequence[Window], scale: int, horizon: int, whose: str) -> Spans:
    """Every repeat of the windows that starts by the horizon."""
    starts = [range(w.start * scale, horizon + 1, w.every * scale or horizon + 1) for w in windows]
    count = sum(map(len, starts))
    limits.check_limit(count, MAX_WINDOWS, f"windows {whose} in a schedule this long")
    return Spans(
        (start, start + window.duration * scale)
        for window, repeats in zip(windows, starts, strict=True)
        for start in repeats
    )


def _postponed(
    planned: Spans, operations: Sequence[ScheduledOperation], listed: set[Span]
) -> Iterator[Span]:
    """A window that is due during an operation begins at its end, and keeps its length.

    Past work may have paused for the window instead, so for past work the records decide.
    """
    starts = [operation.start for operation in operations]
    busy_until = [0, *accumulate((operation.end for operation in operations), max)]
    for start, end in planned:
        begun = bisect_right(starts, start)
        delay = max(0, busy_until[begun] - start)
        is_listed_later = (start, end) not in listed and (start + delay, end + delay) in listed
        if delay and operations[begun - 1].fact and not is_listed_later:
            delay = 0
        yield start + delay, end + delay
