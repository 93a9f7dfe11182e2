"""The stops (`calls`) of a tool round: their order, and their earliest times."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import NamedTuple

from fmssim.analysis.timeline.required_moves import RequiredMove
from fmssim.analysis.timeline.timeline import Timeline

Calls = Mapping[int, int]  # by station, from when all the missing copies there are free


class Leg(NamedTuple):
    """From the start of handling at a call until the next call is reached, or the drop-off ends."""

    origin: int
    destination: int
    start: int
    end: int


def calls_of(moves: Iterable[RequiredMove]) -> dict[int, int]:
    """The calls that these moves need."""
    calls: dict[int, int] = {}
    for move in moves:
        calls[move.origin] = max(move.ready, calls.get(move.origin, 0))
    return calls


def nearest_call(timeline: Timeline, station: int, calls: Collection[int]) -> int:
    """Where a vehicle at this station goes next."""
    if station in calls:
        return station
    return min(calls, key=lambda call: (timeline.driving_time("tool", station, call), call))


def farthest_call(timeline: Timeline, machine: int, calls: Collection[int]) -> int:
    """Where an unlimited fleet begins."""
    return min(calls, key=lambda call: (-timeline.driving_time("tool", call, machine), call))


def call_order(timeline: Timeline, first: int, calls: Collection[int]) -> list[int]:
    """The order of a round that begins with this call."""
    order, left = [first], set(calls) - {first}
    while left:
        order.append(nearest_call(timeline, order[-1], left))
        left.remove(order[-1])
    return order


def possible_rounds(
    timeline: Timeline, machine: int, calls: Calls, drive: Callable[[int, int], int]
) -> list[list[Leg]]:
    """A round for each call that can be the first. A limited fleet's vehicle may be anywhere."""
    firsts = sorted(calls)
    if timeline.shop.tool_fleet.size is None:
        firsts = [farthest_call(timeline, machine, calls)]
    handling = timeline.handling_time("tool") // 2
    rounds = []
    for first in firsts:
        order, legs, now = call_order(timeline, first, calls), [], 0
        for origin, destination in zip(order, [*order[1:], machine], strict=True):
            start = max(now, calls[origin])
            now = start + handling * (1 + (destination == machine)) + drive(origin, destination)
            legs.append(Leg(origin, destination, start, now))
        rounds.append(legs)
    return rounds
