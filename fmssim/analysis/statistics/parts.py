"""How each part fared, and the totals of a run."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from fmssim.analysis.timeline.history import History, history_of
from fmssim.analysis.timeline.setups import changes_tool
from fmssim.analysis.timeline.spans import crowds
from fmssim.analysis.timeline.steps import Work
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.shop import NO_DUE
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number


class PartTimes(NamedTuple):
    """Processing, setup, travel and waiting add up to `flow`, the completion less the release."""

    part: str
    release: Number
    due: Number | None
    start: Number
    completion: Number
    flow: Number
    processing: Number
    setup: Number
    travel: Number
    waiting: Number
    lateness: Number | None
    tardiness: Number


def part_times(scenario: Scenario, schedule: Schedule) -> list[PartTimes]:
    """What `part_statistics` shows, without the cost of a DataFrame."""
    history = history_of(scenario, schedule)
    return [_times(history, part) for part in _scheduled(history)]


def part_statistics(scenario: Scenario, schedule: Schedule) -> pd.DataFrame:
    """A row for each part. Without a due date, `due` and `lateness` are NaN."""
    nan = float("nan")
    rows = [[nan if v is None else v for v in row] for row in part_times(scenario, schedule)]
    return pd.DataFrame(rows, columns=list(PartTimes._fields))


def totals(scenario: Scenario, schedule: Schedule) -> dict[str, Number]:
    """The figures of the run as a whole. `value` is that of the scenario's objective."""
    history = history_of(scenario, schedule)
    parts = _scheduled(history)
    delays = [max(0, _lateness(history, part) or 0) for part in parts]
    flow = sum(history.last_step(part).end - history.release[part] for part in parts)
    objectives = {"makespan": history.end, "tardiness": sum(delays), "flow-time": flow}
    return {
        "makespan": history.time(history.end),
        "value": history.time(objectives[history.shop.objective]),
        "tardiness": history.time(sum(delays)),
        "flow_time": history.time(flow),
        "late_parts": sum(delay > 0 for delay in delays),
        "throughput": len(parts) * history.resolution / history.end if history.end else 0.0,
        "part_moves": sum(_part_moves(history)),
        "tool_moves": sum(_tool_moves(history)),
        "tool_changes": sum(map(changes_tool, history.works)),
        "peak_part_trips": _peak_trips(history, "part"),
        "peak_tool_trips": _peak_trips(history, "tool"),
    }


def _scheduled(history: History) -> list[int]:
    return [part for part, works in enumerate(history.on_part) if works]


def _lateness(history: History, part: int) -> int | None:
    due = int(history.shop.due[part])
    return None if due == NO_DUE else history.last_step(part).end - due * history.scale


def _times(history: History, part: int) -> PartTimes:
    works, time = history.on_part[part], history.time
    processing = setup = 0
    for work in works:
        pauses = history.stops[work.machine].pauses
        processing += pauses.free_time(work.start, work.end)
        setup += pauses.free_time(work.begin, work.start)
    trips = [*(history.brings.get(("part", work)) for work in works), history.returns.get(part)]
    travel = sum(trip.end - trip.start for trip in trips if trip)
    completion, lateness = history.last_step(part).end, _lateness(history, part)
    flow = completion - history.release[part]
    return PartTimes(
        part=history.shop.parts[part],
        release=time(history.release[part]),
        due=None if lateness is None else time(completion - lateness),
        start=time(history.first_step(part)),
        completion=time(completion),
        flow=time(flow),
        processing=time(processing),
        setup=time(setup),
        travel=time(travel),
        waiting=time(flow - processing - setup - travel),
        lateness=None if lateness is None else time(lateness),
        tardiness=time(max(0, lateness or 0)),
    )


def _part_moves(history: History) -> Iterator[int]:
    for works in filter(None, history.on_part):
        yield 1 + _machine_changes(works) + history.shop.return_parts


def _tool_moves(history: History) -> Iterator[int]:
    for works in history.on_copy.values():
        yield (not history.shop.tools_preloaded) + _machine_changes(works)


def _machine_changes(works: Sequence[Work]) -> int:
    return sum(works[i].machine != works[i - 1].machine for i in range(1, len(works)))


def _peak_trips(history: History, fleet: str) -> int:
    spans = [(trip.start, trip.end) for trip in history.move_of if trip.record.fleet == fleet]
    return max((len(others) + 1 for _, others in crowds(spans)), default=0)
