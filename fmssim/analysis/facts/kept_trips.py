"""The recorded trips that began before the re-planning time, as the scenario now knows them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from fmssim.analysis.facts.copies import named_copies
from fmssim.analysis.facts.draft import Draft, Key, begin_of, key_of
from fmssim.analysis.timeline.past import past_of_copy
from fmssim.analysis.timeline.reading import fleets_of
from fmssim.model.errors import suggest
from fmssim.model.schedule import TripRecord


def recorded_fleets(draft: Draft) -> set[str]:
    """The fleets whose trips the record lists."""
    return {trip.fleet for trip in draft.given.trip_records or ()}


def keep_trips(draft: Draft, fleets: Collection[str]) -> None:
    """Of these fleets. The draft must have its operations' copies, and its preloaded ones."""
    shop, parts, tools = draft.shop, draft.parts, set(draft.shop.tools)
    travel = {"part": shop.parts_make_trips, "tool": not shop.tool_fleet.instant}
    begun = [
        trip
        for trip in draft.given.trip_records or ()
        if trip.start < draft.now and trip.fleet in fleets and travel.get(trip.fleet)
    ]
    kits = {kit.name for kit in shop.kits if not kit.plain}
    rounds = {(key_of(one), one.tool) for one in draft.operations if one.tool in kits}
    owners, broken_off = _owners(draft), defaultdict[Key, dict[int, TripRecord]](dict)
    kept: list[tuple[int, TripRecord]] = []  # each with its position, which breaks ties
    for i, trip in enumerate(trip for trip in begun if _is_possible(draft, trip)):
        is_part = trip.fleet == "part" and trip.item in parts
        if trip.item is None or is_part or (key_of(trip), trip.item) in rounds:
            kept.append((i, trip))
        elif trip.operation is not None:
            broken_off[key_of(trip)][i] = trip
        elif trip.fleet == "tool" and trip.item in tools:
            kept.append((i, _with_copy(draft, trip, owners)))
        else:
            kept.append((i, _empty(draft, trip)))
    draft.trips = [trip for _, trip in kept]
    if broken_off:
        kept += _single_trips(draft, broken_off)
    kept.sort(key=lambda one: (one[1].start, one[0]))
    draft.trips = list(_for_fleets(draft, (trip for _, trip in kept)))


def _is_possible(draft: Draft, trip: TripRecord) -> bool:
    stations = draft.shop.stations
    if unknown := [name for name in (trip.origin, trip.destination) if name not in stations]:
        fault = f"names the unknown station '{unknown[0]}'; {suggest(unknown[0], stations)}"
    elif not 0 <= trip.start <= trip.end:
        fault = f"ends at {draft.when(trip.end)}; correct its times"
    else:
        return True
    subject = f"the trip of {trip.item}" if trip.item else "the empty trip"
    draft.problems.append((0, f"{subject} at {draft.when(trip.start)} {fault}"))
    return False


def _owners(draft: Draft) -> dict[tuple[str | None, int | None], set[str]]:
    """The machines on which the record has each copy."""
    owners = defaultdict[tuple[str | None, int | None], set[str]](set)
    if draft.shop.tooling.unlimited.any():
        for record in draft.given.operation_records:
            owners[record.tool, record.copy].add(record.machine)
        for event in draft.given.tool_records or ():
            owners[event.tool, event.copy].add(event.machine)
    return owners


def _with_copy(
    draft: Draft, trip: TripRecord, owners: dict[tuple[str | None, int | None], set[str]]
) -> TripRecord:
    """An unlimited tool's copy has its machine's number, which changes when a machine is added."""
    shop = draft.shop
    if not shop.tooling.unlimited[shop.tools.index(trip.item)]:
        return trip._replace(copy=trip.copy or 1)
    machines = owners.get((trip.item, trip.copy), set())
    if not machines and trip.copy:
        return trip
    machine, *others = machines or [trip.destination]
    if others or machine not in shop.machines:
        return _empty(draft, trip)
    return trip._replace(copy=shop.machines.index(machine) + 1)


def _empty(draft: Draft, trip: TripRecord) -> TripRecord:
    draft.note("A trip of a part or tool that is no longer in the scenario counts as empty.")
    return trip._replace(item=None, copy=None, waiting_since=None, part=None, operation=None)


def _single_trips(
    draft: Draft, rounds: dict[Key, dict[int, TripRecord]]
) -> Iterator[tuple[int, TripRecord]]:
    """The legs of rounds for operations that have not begun, as a trip for each copy on board.

    Such an operation may get another kit or machine, so it can no longer say what was carried.
    """
    shop, timeline = draft.shop, draft.timeline()
    kits = {kit.name: kit for kit in shop.kits}
    waiting = [one for one in draft.given.operation_records if begin_of(one) >= draft.now]
    next_user: dict[tuple[int, int], Key] = {}
    for record in sorted(waiting, key=lambda one: (begin_of(one), one.end)):
        if (kit := kits.get(record.tool or "")) and record.machine in shop.machines:
            for tool, copy in zip(kit.tools, named_copies(shop, record, kit), strict=True):
                next_user.setdefault((tool, copy or 1), key_of(record))
    at_call = defaultdict(list)
    for (tool, copy), key in next_user.items():
        if key in rounds:
            _, position = past_of_copy(timeline, (len(shop.machines) + tool, copy))
            at_call[key, position.station].append((shop.tools[tool], copy, position.time))
    for key, legs in rounds.items():
        on_board: list[tuple[str, int]] = []
        for i, leg in legs.items():
            there = at_call.pop((key, shop.stations.index(leg.origin)), ())
            on_board += [(name, copy) for name, copy, free in there if free <= leg.start]
            for name, copy in on_board:
                yield i, leg._replace(item=name, copy=copy, part=None, operation=None)
            if not on_board:
                yield i, _empty(draft, leg)


def _for_fleets(draft: Draft, trips: Iterable[TripRecord]) -> Iterator[TripRecord]:
    """Only a limited fleet that takes time has vehicles and empty trips."""
    fleets = fleets_of(draft.shop)
    for trip in trips:
        fleet = fleets[trip.fleet]
        if fleet.size is not None and not fleet.instant:
            if trip.item is not None or trip.vehicle:
                yield trip
        elif trip.item is not None:
            yield trip._replace(vehicle=None, waiting_since=None)
