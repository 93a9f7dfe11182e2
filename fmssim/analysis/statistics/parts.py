"""Each part's times, and the totals of a run."""

from collections.abc import Sequence
from typing import Any, NamedTuple, assert_never

import pandas as pd

from fmssim.analysis.statistics.floor import floor_totals
from fmssim.analysis.statistics.part_waits import part_waits
from fmssim.analysis.statistics.tools import changes_by_tool, moves_by_tool, renewals_by_tool
from fmssim.analysis.timeline.full_timeline import FullTimeline, full_timeline
from fmssim.analysis.timeline.itineraries import part_moves
from fmssim.analysis.timeline.spans import peak_overlap
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.shop import NO_DUE, Shop
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number, to_time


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
    timeline = full_timeline(scenario, schedule)
    return [_times(timeline, part) for part in _scheduled_parts(timeline)]


def part_rows(scenario: Scenario, schedule: Schedule) -> list[dict[str, Any]]:
    """`part_times`, followed by the waits for operators, fixtures and room that are active.

    The columns of `lot_columns` follow the part's name.
    """
    timeline = full_timeline(scenario, schedule)
    names = {"part": scenario.shop.parts, **lot_columns(scenario.shop)}.items()
    waits = part_waits(timeline).items()
    return [
        {name: own[part] for name, own in names}
        | _times(timeline, part)._asdict()
        | {name: timeline.time(own[part]) for name, own in waits}
        for part in _scheduled_parts(timeline)
    ]


def lot_columns(shop: Shop) -> dict[str, Sequence[Any]]:
    """Each part's `order`, `product` and `pieces`; the last two also with lots and no orders."""
    lots: dict[str, Sequence[Any]] = {
        "product": shop.part_products,
        "pieces": shop.part_pieces.tolist(),
    }
    if any(shop.part_orders):
        return {"order": shop.part_orders, **lots}
    return lots if (shop.part_pieces > 1).any() else {}


def part_statistics(scenario: Scenario, schedule: Schedule) -> pd.DataFrame:
    """A row for each part. Without a due date, `due` and `lateness` are NaN.

    Where the objective uses weights and some are not 1, there is also a column `weight`.
    """
    nan = float("nan")
    found, shop = part_rows(scenario, schedule), scenario.shop
    rows = [[nan if v is None else v for v in row.values()] for row in found]
    table = pd.DataFrame(rows, columns=list(found[0] if found else PartTimes._fields))
    if Feature.WEIGHTS in shop.features:
        weights = [to_time(units, shop.weight_resolution) for units in shop.weight]
        table["weight"] = table["part"].map(dict(zip(shop.parts, weights, strict=True)))
    return table


def totals(scenario: Scenario, schedule: Schedule) -> dict[str, Number]:
    """The figures of the run as a whole. `value` is that of the scenario's objective."""
    timeline = full_timeline(scenario, schedule)
    parts = _scheduled_parts(timeline)
    tardiness = [max(0, _lateness(timeline, part) or 0) for part in parts]
    flow = sum(_flow(timeline, part) for part in parts)
    wears = Feature.TOOL_LIFE in scenario.shop.features
    return {
        "makespan": timeline.time(timeline.end),
        "value": _value(timeline, parts),
        "tardiness": timeline.time(sum(tardiness)),
        "flow_time": timeline.time(flow),
        "late_parts": sum(time > 0 for time in tardiness),
        "throughput": len(parts) * timeline.resolution / timeline.end if timeline.end else 0.0,
        "part_moves": sum(len(part_moves(timeline, part)) for part in parts),
        "tool_moves": moves_by_tool(timeline).total(),
        "tool_changes": changes_by_tool(timeline).total(),
        **({"tool_renewals": renewals_by_tool(timeline).total()} if wears else {}),
        "peak_part_trips": _peak_trips(timeline, "part"),
        "peak_tool_trips": _peak_trips(timeline, "tool"),
        **floor_totals(timeline),
    }


def _value(timeline: FullTimeline, parts: list[int]) -> Number:
    shop = timeline.shop
    weight, weighted_resolution = shop.weight.tolist(), timeline.resolution * shop.weight_resolution
    lateness = {part: time for part in parts if (time := _lateness(timeline, part)) is not None}
    late = [part for part, time in lateness.items() if time > 0]
    match shop.objective:
        case "makespan":
            return timeline.time(timeline.end)
        case "flow-time":
            return to_time(sum(weight[p] * _flow(timeline, p) for p in parts), weighted_resolution)
        case "tardiness":
            return to_time(sum(weight[p] * lateness[p] for p in late), weighted_resolution)
        case "late-parts":
            return to_time(sum(weight[p] for p in late), shop.weight_resolution)
        case "max-lateness":
            return timeline.time(max(lateness.values(), default=0))
        case unknown:
            assert_never(unknown)


def _flow(timeline: FullTimeline, part: int) -> int:
    return timeline.last_activity(part).end - timeline.releases[part]


def _scheduled_parts(timeline: FullTimeline) -> list[int]:
    return [part for part, operations in enumerate(timeline.of_part) if operations]


def _lateness(timeline: FullTimeline, part: int) -> int | None:
    due = int(timeline.shop.due[part])
    return None if due == NO_DUE else timeline.last_activity(part).end - due * timeline.scale


def _times(timeline: FullTimeline, part: int) -> PartTimes:
    operations, time = timeline.of_part[part], timeline.time
    processing = setup = 0
    for operation in operations:
        start, middle, end = operation.start, operation.processing_start, operation.end
        processing += timeline.processing_pauses(operation).free_time(middle, end)
        setup += timeline.setup_pauses(operation).free_time(start, middle)
    travel = sum(trip.end - trip.start for trip in timeline.trips_of(part))
    completion, lateness = timeline.last_activity(part).end, _lateness(timeline, part)
    flow = completion - timeline.releases[part]
    return PartTimes(
        part=timeline.shop.parts[part],
        release=time(timeline.releases[part]),
        due=None if lateness is None else time(completion - lateness),
        start=time(timeline.first_activity(part).start),
        completion=time(completion),
        flow=time(flow),
        processing=time(processing),
        setup=time(setup),
        travel=time(travel),
        waiting=time(flow - processing - setup - travel),
        lateness=None if lateness is None else time(lateness),
        tardiness=time(max(0, lateness or 0)),
    )


def _peak_trips(timeline: FullTimeline, fleet: str) -> int:
    """A round counts as one trip, from its first call on. Moves that take no time make none."""
    if timeline.fleets[fleet].instant:
        return 0
    trips = [[trip] for trip in timeline.moves_of if not trip.round_for]
    trips += timeline.rounds.values()
    spans = ((legs[0].start, legs[-1].end) for legs in trips if legs[0].record.fleet == fleet)
    return peak_overlap(spans)
