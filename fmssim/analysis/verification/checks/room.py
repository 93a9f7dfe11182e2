"""Whether there is room for the trips that a schedule does not list.

Each check is one that every valid schedule passes, whatever its trips were.
"""

from collections.abc import Iterator

import numpy as np

from fmssim.analysis.timeline.floor import Floor
from fmssim.analysis.timeline.journeys import Journey, journeys_of
from fmssim.analysis.timeline.names import counted
from fmssim.analysis.timeline.steps import Move, Work
from fmssim.analysis.verification.checks.downtime import varies
from fmssim.analysis.verification.checks.finding import (
    Finding,
    Findings,
    excesses,
    listed,
    work_text,
)


def least_trip(floor: Floor, fleet: str, origin: int, destination: int) -> int:
    """Chance can make a drive as short as it likes, but not the handling."""
    by_chance = varies(floor.scenario.settings.variation.travel)
    return floor.handling(fleet) + (0 if by_chance else floor.drive(fleet, origin, destination))


def room_for_trips(floor: Floor) -> Findings:
    """Each move has a fleet to make it, and the time that it takes."""
    stations = floor.shop.stations
    for journey, move, length in _certain_moves(floor):
        way = f"from {stations[move.origin]} to {stations[move.destination]}"
        if floor.fleets[journey.fleet].size == 0:
            message = f"{journey.title} must go {way}, but there are no {journey.fleet} AGVs"
            yield Finding("fleet", move.ready, message, (journey.fleet,))
        elif move.before and move.ready + length > move.before.begin:
            message = (
                f"{work_text(floor, move.before)} starts too soon: {journey.title} is ready at "
                f"{floor.time(move.ready)} and needs {floor.time(length)} to come {way}"
            )
            yield Finding("trip", move.before.begin, message, (move.before,))


def room_in_fleets(floor: Floor) -> Findings:
    """No more trips must be under way at one instant than the fleet has vehicles."""
    moves = list(_certain_moves(floor))
    for name, fleet in floor.fleets.items():
        # However a trip is timed, it is under way from its latest start to its earliest end.
        cores = [
            ((move.before.begin - length, move.ready + length), journey.title)
            for journey, move, length in moves
            if journey.fleet == name and move.before and move.before.begin - move.ready < 2 * length
        ]
        for crowd in excesses([span for span, _ in cores], fleet.size) if fleet.size else ():
            time = cores[crowd[-1]][0][0]
            message = (
                f"{listed([cores[i][1] for i in crowd])} must be on their way at "
                f"{floor.time(time)}, but the fleet has {counted(fleet.size or 0, 'vehicle')}"
            )
            yield Finding("fleet", time, message)


def room_for_copies(floor: Floor) -> Findings:
    """Where copies are not named, one can have reached each machine by the tool's first use."""
    shop = floor.shop
    for tool, works in enumerate(floor.on_tool):
        if shop.tool_fleet.instant or not works or works[0].copy is not None:
            continue
        firsts = list({work.machine: work for work in reversed(works)}.values())
        stranded = [work for work in firsts if not _within_reach(floor, work, firsts)]
        placed = floor.copies[tool] if shop.tools_preloaded else 0
        if len(stranded) > placed:
            work = sorted(stranded, key=lambda work: work.begin)[placed]
            message = (
                f"no copy of tool {work.record.tool} can be there for {work_text(floor, work)}"
            )
            yield Finding("trip", work.begin, message, (work,))


def _within_reach(floor: Floor, work: Work, firsts: list[Work]) -> bool:
    fleet = floor.shop.tool_fleet
    sources = [(other.machine, other.end) for other in firsts if other is not work]
    if not floor.shop.tools_preloaded:
        sources.append((fleet.home, 0))
    return fleet.size != 0 and any(
        ready + least_trip(floor, "tool", station, work.machine) <= work.begin
        for station, ready in sources
    )


def _certain_moves(floor: Floor) -> Iterator[tuple[Journey, Move, int]]:
    """The unlisted moves that do not depend on how a tie is read, and their least time."""
    if floor.lists_trips:
        return
    machines = len(floor.shop.machines)
    drives = floor.shop.tool_fleet.travel[:machines, :machines]
    free_drives = varies(floor.scenario.settings.variation.travel) or (
        np.count_nonzero(drives) < machines * (machines - 1)
    )
    # Only where a tool can change machine in no time do the turns in a tie decide its way.
    ties_matter = free_drives and not floor.handling("tool")
    for journey in journeys_of(floor):
        for move in journey.moves:
            tied = any(work and work.tied for work in (move.after, move.before))
            if not (tied and ties_matter and journey.fleet == "tool"):
                yield journey, move, least_trip(floor, journey.fleet, move.origin, move.destination)
