"""Where the parts in progress are at the re-planning time, given the buffers and pallets."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from fmssim.analysis.facts.assumed_trips import trip_from_zero
from fmssim.analysis.facts.draft import Draft
from fmssim.analysis.timeline.past import past_moves
from fmssim.analysis.timeline.required_moves import Position
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.words import counted, listed


def parts_under_way(timeline: Timeline) -> dict[int, Position]:
    """The location of each part that is in progress at the re-planning time, earliest first."""
    shop, found = timeline.shop, {}
    returns = shop.return_parts and not shop.part_fleet.instant
    for part, operations in enumerate(timeline.of_part):
        trips = timeline.trips_carrying.get(("part", shop.parts[part]), [])
        if operations or trips:
            start = Position(*timeline.part_starts[part])
            _, position = past_moves(timeline, start, operations, trips)
            to_return = returns and position.station != shop.part_fleet.home
            if to_return or position.time > timeline.now or not _is_finished(timeline, part):
                found[part] = position
    return dict(sorted(found.items(), key=lambda item: item[1].time))


def free_pallets(draft: Draft) -> None:
    """Where pallets or fixtures are too few, finished parts were returned in less time."""
    if not len((needs := draft.shop.part_needs).resource):
        return
    timeline = draft.timeline()
    parts = parts_under_way(timeline)
    held = Counter(need for part in parts for need in needs.of(part))
    for part, position in parts.items():
        lacking = any(
            held[need] > (draft.shop.resources[need].units or 0) for need in needs.of(part)
        )
        if lacking and position.time < draft.now and _is_finished(timeline, part):
            _move(draft, timeline, part, position, draft.shop.part_fleet.home)
            held.subtract(needs.of(part))
            draft.note(
                "A finished part whose pallet or fixture is in use is assumed to be back at LU."
            )


def make_room(draft: Draft) -> None:
    """Take the parts that ended earliest away from each machine that has too many."""
    if not (places := draft.shop.places):
        return
    timeline, shop = draft.timeline(), draft.shop
    parts = parts_under_way(timeline)
    at: dict[int, list[int]] = defaultdict(list)
    for part, position in parts.items():
        at[position.station].append(part)
    for machine, room in places.capacity.items():
        while len(at[machine]) > room and _pass_on(timeline, parts, at, machine):
            pass
        if len(at[machine]) > room:
            problem = (
                f"{listed([shop.parts[part] for part in at[machine]])} are at "
                f"{shop.machines[machine]} at {draft.when(draft.now)}, but it has space for "
                f"{counted(room, 'part')}, and none can have left; add their later operations, "
                f"or raise its places{'' if places.store else ', or set buffers.store = true'}"
            )
            draft.problems.append((0, problem))
    for station, present in at.items():
        for part in (part for part in present if parts[part].station != station):
            _move(draft, timeline, part, parts[part], station)
            where = "at LU" if station == shop.part_fleet.home else "at their next machines"
            draft.note(
                f"If a machine's buffer is too small, its earliest parts are assumed to be {where}."
            )


def _pass_on(
    timeline: Timeline, parts: dict[int, Position], at: dict[int, list[int]], full: int
) -> bool:
    """Move one part from the machine to room, if need be by moving others on to make that room."""
    assert timeline.shop.places
    capacity = timeline.shop.places.capacity
    reached: dict[int, tuple[int, int]] = {}  # the part that comes to a station, and from where
    queue = [full]
    for station in queue:
        if station not in capacity or len(at[station]) < capacity[station]:
            while station != full:
                part, origin = reached[station]
                at[origin].remove(part)
                at[station].append(part)
                station = origin
            return True
        for part in at[station]:
            for other in _stations(timeline, part, parts[part]):
                if other != full and other not in reached:
                    reached[other] = part, station
                    queue.append(other)
    return False


def _stations(timeline: Timeline, part: int, position: Position) -> Iterator[int]:
    """Where the part can be at the re-planning time."""
    shop = timeline.shop
    yield position.station
    if position.time >= timeline.now:
        return
    if timeline.has_store or _is_finished(timeline, part):
        yield shop.part_fleet.home
    elif not shop.parts_stay:
        coming = shop.part_start[part] + len(timeline.of_part[part])
        yield from shop.option_machine[slice(*shop.option_start[coming : coming + 2])].tolist()


def _is_finished(timeline: Timeline, part: int) -> bool:
    """Whether all its operations have begun."""
    first, end = timeline.shop.part_start[part : part + 2].tolist()
    return len(timeline.of_part[part]) == int(end - first)


def _move(draft: Draft, timeline: Timeline, part: int, position: Position, station: int) -> None:
    trip = trip_from_zero(timeline, "part", draft.shop.parts[part], position.station, station)
    end = min(draft.now, position.time + trip.end)
    draft.trips.append(trip._replace(start=position.time, end=end))
