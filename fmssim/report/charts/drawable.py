"""The records of a schedule that a chart has a place for."""

from dataclasses import replace

from fmssim.model.errors import InputError
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import Schedule
from fmssim.report.resources import shop_stations


def drawable(shop: Shop, schedule: Schedule) -> Schedule:
    """The schedule without records that name unknown resources, as an edited one may have."""
    parts, machines = {*shop.parts, None}, set(shop.machines)  # None is an empty trip's item
    counts = shop.copies.tolist()
    copies = dict(zip(shop.tools, counts, strict=True))
    kits = {kit.name: max((counts[tool] for tool in kit.tools), default=1) for kit in shop.kits}
    if schedule.now:  # a round that a re-plan cuts short is recorded as a trip of each tool
        kits = copies | kits
    stations = {shop.stations[station] for station in shop_stations(shop)}

    def has_copy(count: int, copy: int | None, time: int) -> bool:
        """What began before a re-plan may have used a copy that has gone since."""
        return 0 < (copy or 1) <= count or (count > 0 and time < (schedule.now or 0))

    def is_known_kit(name: str | None, copy: int | None, time: int) -> bool:
        return name is None or has_copy(kits.get(name, 0), copy, time)

    operations = tuple(
        record
        for record in schedule.operation_records
        if record.part in parts
        and record.machine in machines
        and is_known_kit(
            record.tool,
            record.copy,
            record.start if record.setup_start is None else record.setup_start,
        )
    )
    trips = schedule.trip_records and tuple(
        trip
        for trip in schedule.trip_records
        if {trip.origin, trip.destination} <= stations
        and (
            is_known_kit(trip.item, trip.copy, trip.start)
            if trip.fleet == "tool"
            else trip.item in parts
        )
    )
    tools = schedule.tool_records and tuple(
        record
        for record in schedule.tool_records
        if record.machine in machines
        and record.copy > 0
        and has_copy(copies.get(record.tool, 0), record.copy, record.time)
    )
    if not operations:
        raise InputError("the schedule has no operation of this scenario; give one made for it")
    known = replace(
        schedule,
        operation_records=operations,
        trip_records=trips,
        tool_records=tools,
        unused_changeovers=tuple(c for c in schedule.unused_changeovers if c.machine in machines),
    )
    return schedule if known == schedule else known  # the same object reuses its cached timeline
