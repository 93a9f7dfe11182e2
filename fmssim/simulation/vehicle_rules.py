"""Vehicle dispatching rules, and the records that such a rule receives."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Literal, NamedTuple

from fmssim.model.ticks import Number


class Call(NamedTuple):
    """A part, tool or kit that has been ready for a vehicle `since` that time, in the user's unit.

    `part` is the part that the trip serves and `due` its due date. `priority` is the operation's
    index in the plan's order and `position` its index in the routing; lower is earlier. A kit's
    round also stops at `other_origins`, and begins at whichever station is nearest to its vehicle.
    """

    fleet: Literal["part", "tool"]
    item: str
    origin: str
    destination: str
    since: Number
    part: str
    due: Number | None
    priority: int
    position: int
    other_origins: tuple[str, ...] = ()


class Vehicle(NamedTuple):
    """An idle vehicle, counted from 1. `travel` is its nominal drive to each station."""

    number: int
    station: str
    travel: Mapping[str, Number]


VehicleRule = Callable[[Sequence[Call], Sequence[Vehicle], Number], tuple[Call, Vehicle]]
"""Given one fleet's calls, its idle vehicles and the time, picks one call and one vehicle."""


def fifo(calls: Sequence[Call], vehicles: Sequence[Vehicle], now: Number) -> tuple[Call, Vehicle]:
    """The oldest call, served by the nearest vehicle."""
    return nearest([min(calls, key=lambda call: (call.since, call.position))], vehicles, now)


def nearest(
    calls: Sequence[Call], vehicles: Sequence[Vehicle], now: Number
) -> tuple[Call, Vehicle]:
    """The call and the vehicle with the shortest empty trip between them."""

    def empty_leg(pair: tuple[Call, Vehicle]) -> tuple[Number, int, int]:
        call, vehicle = pair
        drive = vehicle.travel[call.origin]
        for origin in call.other_origins:
            drive = min(drive, vehicle.travel[origin])
        return drive, call.position, vehicle.number

    return min(product(calls, vehicles), key=empty_leg)
