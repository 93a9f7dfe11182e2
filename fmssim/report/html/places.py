"""The places that the replay draws, and the visits to the store that a schedule does not record."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from fmssim.model.scenario import Scenario
from fmssim.model.scenario.machines import machine_settings
from fmssim.model.scenario.places import given_places
from fmssim.model.schedule import OperationRecord, Schedule


def places_of(scenario: Scenario) -> dict[int, int]:
    """The places of each machine that has a limit, even if no part ever waits for them."""
    shop, settings = scenario.shop, scenario.settings
    groups = dict(zip(shop.machines, shop.machine_groups, strict=True))
    return given_places(settings, machine_settings(groups, settings))


def assumed_store_visits(scenario: Scenario, schedule: Schedule) -> Iterator[OperationRecord]:
    """The operations after which a part waits in the store, where that is reached in no time.

    Such a part makes no trips. It stays at its machine if a place is free when its operation ends.
    """
    shop, places = scenario.shop, places_of(scenario)
    if shop.parts_make_trips or not places or not scenario.settings.buffers.store:
        return
    limits = {shop.machines[machine]: count for machine, count in places.items()}
    records = sorted(schedule.operation_records, key=lambda one: (one.part, one.start, one.end))
    waits = [
        (record, after.start if after.setup_start is None else after.setup_start)
        for record, after in pairwise(records)
        if record.part == after.part and record.machine in limits
    ]
    taken_until: dict[str, list[int]] = defaultdict(list)
    for record, until in sorted(waits, key=lambda wait: wait[0].end):
        taken = taken_until[record.machine]
        while taken and taken[0] <= record.end:
            heapq.heappop(taken)
        if len(taken) < limits[record.machine]:
            heapq.heappush(taken, until)
        elif until > record.end:
            yield record
