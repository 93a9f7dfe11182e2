"""The rules of pallets."""

from collections import defaultdict

from fmssim.analysis.timeline.floor import Floor
from fmssim.analysis.timeline.names import counted
from fmssim.analysis.timeline.spans import Span
from fmssim.analysis.verification.checks.finding import Finding, Findings, excesses, listed
from fmssim.analysis.verification.checks.room import least_trip


def pallets_suffice(floor: Floor) -> Findings:
    """No more parts are under way than there are pallets, and no two are on the same one."""
    count, parts = floor.shop.pallets, floor.shop.parts
    if count is None:
        return
    holds = _holds(floor)

    def under_way(crowd: list[int]) -> str:
        return listed([f"{parts[part]} ({floor.span(*holds[part])})" for part in crowd])

    for crowd in excesses(holds, count):
        together = "are under way at once" if count else "is under way"
        message = f"{under_way(crowd)} {together}, but the cell has {counted(count, 'pallet')}"
        yield Finding("pallets", holds[crowd[-1]][0], message, ("pallets",))
    riders = defaultdict(list)
    for part, works in enumerate(floor.on_part):
        numbers = sorted({work.record.pallet for work in works if work.record.pallet is not None})
        if len(numbers) > 1:
            message = f"{parts[part]} is on the pallets {listed(list(map(str, numbers)))}"
            yield Finding("pallets", holds[part][0], message, ("pallets",))
        elif numbers and not 1 <= numbers[0] <= count:
            stock = counted(count, "pallet")
            message = f"{parts[part]} is on pallet {numbers[0]}, but the cell has {stock}"
            yield Finding("pallets", holds[part][0], message, ("pallets",))
        elif numbers:
            riders[numbers[0]].append(part)
    for number, users in riders.items():
        for positions in excesses([holds[part] for part in users], 1):
            pair = [users[position] for position in positions]
            message = f"pallet {number} holds {under_way(pair)} at once"
            yield Finding("pallets", holds[pair[-1]][0], message, ("pallets",))


def _holds(floor: Floor) -> list[Span]:
    """When each part has its pallet: at the least, where trips are not listed."""
    shop, home = floor.shop, floor.shop.part_fleet.home
    rides = defaultdict(list)
    for trip in floor.trips:
        if trip.record.fleet == "part":
            rides[trip.record.item].append(trip)
    holds = []
    for name, works in zip(shop.parts, floor.on_part, strict=True):
        first, last = works[0], works[-1]
        if trips := rides[name]:
            holds.append((trips[0].start, max(last.end, trips[-1].end)))
        else:
            back = least_trip(floor, "part", last.machine, home) if shop.return_parts else 0
            holds.append(
                (first.begin - least_trip(floor, "part", home, first.machine), last.end + back)
            )
    return holds
