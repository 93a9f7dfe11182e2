"""The breaks that come from the calendar and from a machine's own hours."""

from functools import lru_cache

from fmssim.analysis.timeline.downtime import expand_windows
from fmssim.analysis.timeline.spans import Span, Spans
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.windows import Window


def has_closed_hours(scenario: Scenario) -> bool:
    """Whether some machine is ever closed."""
    return any(scenario.shop.closed_hours)


def closed_hours(timeline: Timeline, machine: int) -> Spans:
    """When a machine is closed, up to the makespan. Overtime that is a fact counts as open."""
    if not (windows := timeline.shop.closed_hours[machine]):
        return Spans()
    closed = _joined_windows(windows, timeline.scale, timeline.end)
    return _without(closed, timeline.downtime[machine].worked) if timeline.now else closed


def all_closed(timeline: Timeline) -> Spans:
    """When no machine is open."""
    some_open = Spans(
        span
        for machine in range(len(timeline.shop.machines))
        for span in closed_hours(timeline, machine).free_spans(0, timeline.end)
    )
    return Spans(some_open.free_spans(0, timeline.end))


@lru_cache(maxsize=64)
def _without(closed: Spans, worked: Spans) -> Spans:
    return Spans(piece for span in closed for piece in worked.free_spans(*span))


@lru_cache(maxsize=8)
def _joined_windows(windows: tuple[Window, ...], scale: int, end: int) -> Spans:
    """A night and the holiday after it are one span."""
    joined: list[Span] = []
    for begins, ends in expand_windows(windows, scale, end, "on one machine").covered_spans(0, end):
        joined.append((joined.pop()[0] if joined and joined[-1][1] == begins else begins, ends))
    return Spans(joined)
