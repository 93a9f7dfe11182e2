"""What the verifier cannot check, because a schedule does not say."""

from collections.abc import Iterator

from fmssim.analysis.timeline.floor import Floor
from fmssim.analysis.verification.checks.downtime import hides_breakdowns, varies
from fmssim.analysis.verification.checks.finding import listed
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule


def unchecked(scenario: Scenario, schedule: Schedule) -> list[str]:
    """A sentence for each rule of this scenario that could be checked only in part."""
    floor = Floor(scenario, schedule)
    return [*_of_transport(floor), *_of_tools(floor), *_of_chance(floor)]


def _of_transport(floor: Floor) -> Iterator[str]:
    moving = {name: fleet for name, fleet in floor.fleets.items() if not fleet.instant}
    if not any(floor.on_tool):
        moving.pop("tool", None)
    if floor.lists_trips or not moving:
        return
    yield "No trips are listed, so it was checked only that there is time for each."
    if limited := [f"{name} AGVs" for name, fleet in moving.items() if fleet.size]:
        yield (
            f"Whether the {listed(limited)} can make all the trips, empty legs included, was "
            "not checked: only that no more must be under way at once than there are vehicles."
        )
    if "part" in moving and floor.shop.return_parts:
        yield "No returns to LU are listed, so the schedule's makespan leaves them out."
    if "part" in moving and floor.shop.pallets:
        yield "Pallets were counted as if each part were picked up as late as it can be."


def _of_tools(floor: Floor) -> Iterator[str]:
    shop = floor.shop
    moving, changes = not shop.tool_fleet.instant, bool(shop.tool_change.any())
    unnamed = [
        name
        for name, works in zip(shop.tools, floor.on_tool, strict=True)
        if works and works[0].copy is None
    ]
    if unnamed and (moving or changes):
        yield (
            f"The copies of {listed(unnamed)} are not named, so the travel and the changes of each "
            "copy were not checked: only that no more are in use than there are."
        )
    if (moving or changes or shop.part_load) and any(work.tied for work in floor.works):
        yield (
            "Some operations of no length tie in time, so the setup and the tool travel that "
            "depend on their order were not checked."
        )


def _of_chance(floor: Floor) -> Iterator[str]:
    variation = floor.scenario.settings.variation
    if varies(variation.processing) and any(work.record.drawn is None for work in floor.works):
        yield "Processing times vary by chance and none were recorded, so they were not checked."
    drawn = floor.lists_trips and all(trip.record.drawn is not None for trip in floor.trips)
    moving = not all(fleet.instant for fleet in floor.fleets.values())
    if varies(variation.travel) and moving and not drawn:
        yield "Driving times vary by chance and none were recorded, so they were not checked."
    if hides_breakdowns(floor):
        yield "No breakdowns are listed, so an operation that lasts too long was taken to have one."
