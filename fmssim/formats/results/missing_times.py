"""The start or the end of each operation, where a table has only the other."""

from collections.abc import Sequence

import numpy as np

from fmssim.formats.results.rows import Work
from fmssim.formats.tables.table import Table
from fmssim.model.scenario.windows import Window
from fmssim.model.ticks import Floats

_MAX_PAUSES = 10_000  # in one operation; a machine that is never open has no end of them


def fill_in_times(
    table: Table,
    times: dict[str, Floats],
    durations: Floats,
    names: Sequence[Sequence[str | None]],
    work: Work,
) -> None:
    """A duration that is the routing's time is work, which breaks prolong. Any other has passed."""
    if "start" in times and "end" in times:
        return
    if "start" not in times:
        times["start"] = np.round(times["end"] - durations, 10)
        table.add_problem(
            ~(times["start"] >= 0),
            lambda _: "the duration is blank, or gives a start before time 0; correct it",
        )
        return
    shop, given = work.shop, "duration" in table.header.columns
    if not given:
        table.warnings.append(
            "there is no end column, so each operation takes the time given in the routing; "
            "to check the end times too, add that column"
        )
    breaks = {
        machine: [window for window in own if window.pauses]
        for machine, own in zip(shop.machines, shop.windows, strict=True)
    }
    ends = times["end"] = times["start"] + (durations if given else 0)
    prolonged = False
    for at, (part, operation, machine, tool) in enumerate(zip(*names, strict=True)):
        if given and not breaks.get(machine or ""):
            continue
        for option in work.options_of(part or "", operation or ""):
            if option[:2] == (machine, tool or "") and (not given or option.takes(durations[at])):
                start, time = times["start"][at] * shop.resolution, option.time * shop.resolution
                end = _end_of_work(round(start, 6), round(time), breaks[option.machine])
                prolonged |= end > start + time + 1e-3
                ends[at] = end / shop.resolution
    if prolonged and given:
        table.warnings.append(
            "a duration that equals the routing's time is read as excluding breaks"
        )


def _end_of_work(start: float, work: float, breaks: Sequence[Window]) -> float:
    time = start
    for _ in range(_MAX_PAUSES):
        spans = filter(None, (_next_span(window, time) for window in breaks))
        begin, end = min(spans, default=(time + work, 0))
        if begin >= time + work or not work:
            break
        work, time = work - max(begin - time, 0), end
    return time + work


def _next_span(window: Window, time: float) -> tuple[float, float] | None:
    """The first occurrence that ends after this time."""
    begin: float = window.start
    if window.every and begin + window.duration <= time:
        begin += ((time - begin - window.duration) // window.every + 1) * window.every
    return (begin, begin + window.duration) if begin + window.duration > time else None
