"""When each machine stands still: breaks, maintenance and breakdowns."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from fmssim.analysis.timeline.spans import Span, Spans
from fmssim.analysis.timeline.steps import Work
from fmssim.model import limits
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.shop import Window
from fmssim.model.schedule import DowntimeRecord

MAX_WINDOWS = 5_000_000  # on one machine, repeats counted


class Stops(NamedTuple):
    """One machine's. `planned` is its maintenance by the calendar, `maintenance` as it fell."""

    breaks: Spans
    planned: Spans
    maintenance: Spans
    breakdowns: Spans
    pauses: Spans  # breaks and breakdowns

    def nominal_length(self, work: Work) -> int:
        """The setup and nominal processing time, which must fit before the next maintenance."""
        return self.pauses.free_time(work.begin, work.start) + (work.nominal or 0)

    def too_close_to_maintenance(self, work: Work, since: int) -> Iterator[Span]:
        """When, from `since` until its setup, the operation would have run into maintenance."""
        for start, _ in self.planned.starting_within(since, work.begin):
            yield max(since, self.breaks.rewind(start, self.nominal_length(work))), start

    def delays(self, work: Work, since: int) -> list[Span]:
        """When, from `since` until its setup, a window kept the operation from starting."""
        return [
            *self.too_close_to_maintenance(work, since),
            *self.maintenance.within(since, work.begin),
            *self.breaks.within(since, work.begin),
        ]


def stops_of(
    scenario: Scenario,
    scale: int,
    on_machine: Sequence[Sequence[Work]],
    downtime: Iterable[DowntimeRecord],
    horizon: int,
) -> list[Stops]:
    """Windows come from the scenario; only the breakdowns are the schedule's own word."""
    shop, chance = scenario.shop, scenario.is_stochastic
    failures = defaultdict(list)
    for stop in downtime:
        if stop.kind == "breakdown":
            failures[stop.machine].append((stop.start, stop.end))

    @cache
    def laid_out(windows: tuple[Window, ...], pauses: bool) -> Spans:
        return _lay_out([w for w in windows if w.pauses == pauses], scale, horizon)

    stops = []
    for name, windows, works in zip(shop.machines, shop.windows, on_machine, strict=True):
        breaks, planned = laid_out(windows, True), laid_out(windows, False)
        maintenance = Spans(_put_off(planned, works)) if chance and planned else planned
        breakdowns = Spans(failures[name])
        pauses = Spans([*breaks, *breakdowns]) if breakdowns else breaks
        stops.append(Stops(breaks, planned, maintenance, breakdowns, pauses))
    return stops


def _lay_out(windows: Sequence[Window], scale: int, horizon: int) -> Spans:
    starts = [range(w.start * scale, horizon + 1, w.every * scale or horizon + 1) for w in windows]
    count = sum(map(len, starts))
    limits.check_limit(count, MAX_WINDOWS, "windows on one machine in a schedule this long")
    return Spans(
        (start, start + window.duration * scale)
        for window, repeats in zip(windows, starts, strict=True)
        for start in repeats
    )


def _put_off(planned: Spans, works: Sequence[Work]) -> Iterable[Span]:
    """A window that finds work under way waits for its end, and keeps its length."""
    begins = [work.begin for work in works]
    for start, end in planned:
        latest = bisect_right(begins, start) - 1
        delay = max(0, works[latest].end - start) if latest >= 0 else 0
        yield start + delay, end + delay
