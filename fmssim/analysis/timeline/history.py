"""A run in full, for the statistics. What a table leaves out is filled in as simply as can be."""

from collections import deque
from collections.abc import Sequence

from fmssim.analysis.timeline.floor import Floor
from fmssim.analysis.timeline.journeys import Journey, journeys_of
from fmssim.analysis.timeline.setups import assume_least_setups
from fmssim.analysis.timeline.spans import share_out
from fmssim.analysis.timeline.steps import Move, Trip, Work
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule, TripRecord


class History(Floor):
    """A floor on which every operation has its copy, its setup and the trips that served it."""

    def __init__(self, scenario: Scenario, schedule: Schedule) -> None:
        super().__init__(scenario, schedule)
        for tool, works in enumerate(self.on_tool):
            if works and works[0].copy is None:
                spans = [(work.begin, work.end) for work in works]
                self.give_copies(tool, share_out(spans, self.copies[tool]))
        assume_least_setups(self)
        self.move_of: dict[Trip, Move] = {}
        self.brings: dict[tuple[str, Work], Trip] = {}  # by fleet, and the operation served
        self.returns: dict[int, Trip] = {}  # by part
        for journey in journeys_of(self):
            self._follow(journey)
        self.pallet: dict[int, int] = {}  # by part, where pallets are limited
        self.after_on_pallet: dict[int, int] = {}
        if self.shop.pallets:
            self._hand_on_pallets(self.shop.pallets)

    def first_step(self, part: int) -> int:
        """When the part is picked up, or set up if it needs no vehicle."""
        first = self.on_part[part][0]
        trip = self.brings.get(("part", first))
        return trip.start if trip else first.begin

    def last_step(self, part: int) -> Work | Trip:
        return self.returns.get(part) or self.on_part[part][-1]

    def part_arrival(self, work: Work) -> int:
        """From when the part is at the machine, with nothing else to do first."""
        if previous := self.brings.get(("part", work)) or work.after_on_part:
            return previous.end
        holder = self.after_on_pallet.get(work.part)
        return max(self.release[work.part], 0 if holder is None else self.last_step(holder).end)

    def tool_arrival(self, work: Work) -> int:
        """From when the copy is at the machine and free."""
        previous = self.brings.get(("tool", work)) or work.after_on_copy
        return previous.end if previous else 0

    def _follow(self, journey: Journey) -> None:
        trips: Sequence[Trip] = journey.trips
        if not self.lists_trips:
            trips = [self._prompt_trip(journey, move) for move in journey.moves]
        for move, trip in zip(journey.moves, trips, strict=False):
            self.move_of[trip] = move
            if move.before:
                self.brings[journey.fleet, move.before] = trip
            elif move.after:
                self.returns[move.after.part] = trip
                self.end = max(self.end, trip.end)

    def _prompt_trip(self, journey: Journey, move: Move) -> Trip:
        """A trip of nominal length that leaves as soon as its item is ready."""
        fleet, start = journey.fleet, move.ready
        end = start + self.handling(fleet) + self.drive(fleet, move.origin, move.destination)
        origin, destination = (self.shop.stations[s] for s in (move.origin, move.destination))
        if fleet == "part" and move.before and not move.after and self.shop.pallets:
            start, end = move.before.begin - (end - start), move.before.begin  # holds a pallet
        record = TripRecord(
            fleet, None, journey.item, origin, destination, start, end, journey.copy
        )
        return Trip(None, record, move.origin, move.destination, start, end)

    def _hand_on_pallets(self, count: int) -> None:
        holds = sorted(
            ((self.first_step(part), self.last_step(part).end), works[0].turn, part)
            for part, works in enumerate(self.on_part)
            if works
        )
        named = [self.on_part[part][0].record.pallet or 0 for *_, part in holds]
        numbers = named if all(named) else share_out([span for span, *_ in holds], count)
        holder: dict[int, int] = {}
        for (*_, part), number in zip(holds, numbers, strict=True):
            if number in holder:
                self.after_on_pallet[part] = holder[number]
            self.pallet[part], holder[number] = number, part


_latest: deque[History] = deque(maxlen=1)


def history_of(scenario: Scenario, schedule: Schedule) -> History:
    """The latest one is kept, since each table of a report asks for the same frozen run."""
    for history in tuple(_latest):
        if history.scenario is scenario and history.schedule is schedule:
            return history
    history = History(scenario, schedule)
    _latest.append(history)
    return history
