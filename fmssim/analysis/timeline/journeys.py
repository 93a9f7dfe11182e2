"""The moves that each part and each tool copy has to make, beside the trips listed for it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from fmssim.analysis.timeline.floor import Floor
from fmssim.analysis.timeline.steps import Move, Trip, Work


class Journey(NamedTuple):
    """In a right schedule that lists trips, the nth trip makes the nth move."""

    fleet: Literal["part", "tool"]
    item: str
    copy: int | None
    title: str  # as messages name the item
    moves: list[Move]
    trips: list[Trip]


def journeys_of(floor: Floor) -> Iterator[Journey]:
    """Of every item that a vehicle would carry, but for tools whose copies are not known."""
    shop = floor.shop
    carried: dict[tuple[str, str | None], list[Trip]] = defaultdict(list)
    for trip in floor.trips:
        carried[trip.record.fleet, trip.record.item].append(trip)
    if not shop.part_fleet.instant:
        for name, works, release in zip(shop.parts, floor.on_part, floor.release, strict=True):
            home = shop.part_fleet.home
            moves = list(_moves(works, home, release))
            if shop.return_parts and works:
                moves.append(Move(works[-1].machine, home, works[-1].end, works[-1], None))
            yield Journey("part", name, None, f"part {name}", moves, carried["part", name])
    if not shop.tool_fleet.instant:
        for tool, name in enumerate(shop.tools):
            yield from _tool_journeys(floor, tool, carried["tool", name])


def _tool_journeys(floor: Floor, tool: int, trips: Sequence[Trip]) -> Iterator[Journey]:
    shop = floor.shop
    used = {work.copy or 0 for work in floor.on_tool[tool]}
    if 0 in used:
        return
    of_copy = defaultdict(list)
    for trip in trips:
        of_copy[trip.record.copy or 1].append(trip)
    for copy in sorted({*used, *of_copy}):
        works = floor.on_copy.get((tool, copy), [])
        home = works[0].machine if works and shop.tools_preloaded else shop.tool_fleet.home
        title = f"tool {floor.copy_name(tool, copy)}"
        moves = list(_moves(works, home, 0))
        yield Journey("tool", shop.tools[tool], copy, title, moves, of_copy[copy])


def _moves(works: Sequence[Work], station: int, ready: int) -> Iterator[Move]:
    previous = None
    for work in works:
        if work.machine != station:
            yield Move(station, work.machine, ready, previous, work)
        station, ready, previous = work.machine, work.end, work
