"""Each resource's share of the critical path. The largest share is the bottleneck."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from fmssim.analysis.bottlenecks.path import WAIT_KINDS, Segment, segments
from fmssim.analysis.bottlenecks.shortages import shortages
from fmssim.analysis.bottlenecks.waits import WaitFinder
from fmssim.analysis.timeline.activities import NOT_LISTED, ScheduledTrip, Task
from fmssim.analysis.timeline.attendance import is_attended
from fmssim.analysis.timeline.closed_hours import closed_hours, has_closed_hours
from fmssim.analysis.timeline.full_timeline import full_timeline, known_unit
from fmssim.analysis.timeline.names import KIND_KEYS
from fmssim.analysis.timeline.spans import Span
from fmssim.analysis.timeline.usage import Unit, Use
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number

Owner = tuple[str, str]  # the kind and name of what a segment is attributed to

SUBJECTS = {
    "machine": "machine {}",
    "tool": "tool {}",
    "kit": "the transport of kit {}",
    "part-agv": "the fleet of {}",
    "tool-agv": "the fleet of {}",
    "pallets": "the number of {}",
    "fixture": "fixture {}",
    "operator": "the number of {}",
    "operator-hours": "the time in which the {} are off shift",
    "place": "the buffer capacity at {}",
    "part": "the route of part {}",
    "maintenance": "the downtime of {}",
    "slack": "{} in the planned sequence",
}
CLEAR_SHARE = 1 / 3  # the least share of the path that makes a single bottleneck


class Share(NamedTuple):
    """The time on the critical path that is attributed to one resource, and its fraction of all."""

    kind: str
    name: str
    time: Number
    share: float


class Bottleneck(NamedTuple):
    """The largest share. `makeup` has them all; `activities` splits the path by kind of link."""

    kind: str
    name: str
    share: float
    sentence: str
    makeup: tuple[Share, ...]
    activities: dict[str, float]


def bottleneck(scenario: Scenario, schedule: Schedule) -> Bottleneck:
    """What accounts for most of the critical path."""
    timeline = full_timeline(scenario, schedule)
    finder = WaitFinder(timeline)
    whole = segments(finder)
    path = [segment for segment in whole if segment.start < segment.end]
    by_owner: Counter[Owner] = Counter()
    by_kind: Counter[str] = Counter()
    lacking = shortages(finder, whole)
    for segment, owner in zip(path, _owners(finder, path), strict=True):
        for begin, until in _while_open(finder, segment):
            by_kind[segment.kind] += until - begin
            by_owner[owner] += until - begin
            for resource, spans in () if segment.kind in WAIT_KINDS else lacking.items():
                for start, end in spans.covered_spans(begin, until):
                    by_owner[_resource_owner(finder, resource)] += end - start
                    by_owner[owner] -= end - start
    if not (total := by_owner.total()):
        sentence = "No work is left." if timeline.now else "The schedule takes no time."
        return Bottleneck("nothing", "", 0.0, sentence, (), {})
    makeup = tuple(
        Share(*owner, timeline.time(ticks), ticks / total)
        for owner, ticks in by_owner.most_common()
        if ticks
    )
    activities = {kind: ticks / total for kind, ticks in by_kind.most_common()}
    kind, name, _, share = makeup[0]
    scope = " after the re-planning time" * bool(timeline.now)
    sentence = _sentence(makeup, scope + " during opening hours" * has_closed_hours(scenario))
    return Bottleneck(kind, name, share, sentence, makeup, activities)


def _while_open(finder: WaitFinder, segment: Segment) -> Iterable[Span]:
    """The segment, less the closed hours of the machine that it is on or waits for."""
    drives = isinstance(segment.activity, ScheduledTrip) and segment.kind not in WAIT_KINDS
    if drives or (operation := finder.operation_served(segment.activity)) is None:
        return [(segment.start, segment.end)]
    return closed_hours(finder.timeline, operation.machine).free_spans(segment.start, segment.end)


def _owners(finder: WaitFinder, path: Sequence[Segment]) -> list[Owner]:
    """A segment is attributed to the resource with the longest block that contains it."""
    owners = [_default_owner(finder, segment) for segment in path]
    longest = [0] * len(path)
    for resource, block in _blocks(finder, path):
        length = path[block[-1]].end - path[block[0]].start
        for i in block:
            if length > longest[i] and path[i].kind not in WAIT_KINDS:
                owners[i], longest[i] = _resource_owner(finder, resource), length
    return owners


def _blocks(finder: WaitFinder, path: Sequence[Segment]) -> Iterator[tuple[int, list[int]]]:
    """The critical blocks: consecutive segments on one unit that serve more than one part.

    Each comes as its resource and its positions in the path, in the order of the resources.
    """
    runs: dict[Unit, list[list[int]]] = defaultdict(list)
    for i, segment in enumerate(path):
        for unit in _units_held(finder, segment):
            if not runs[unit] or runs[unit][-1][-1] != i - 1:
                runs[unit].append([])
            runs[unit][-1].append(i)
    fleets = {fleet.resource for fleet in finder.timeline.fleets.values()}
    for (resource, _), blocks in sorted(runs.items()):
        for block in blocks:
            served = (finder.operation_served(path[i].activity) for i in block)
            parts = {operation.part for operation in served if operation}
            # An empty trip is caused by the fleet's size, even if all its trips are for one part.
            has_empty_leg = resource in fleets and any(path[i].kind == "empty" for i in block)
            if len(parts) > 1 or has_empty_leg:
                yield resource, block


def _units_held(finder: WaitFinder, segment: Segment) -> list[Unit]:
    """The activity's own units, the copies that it carries, and the units of the part it serves."""
    timeline, activity = finder.timeline, segment.activity
    operation = finder.operation_served(activity)
    uses: list[Use[Any]] = []
    if operation and operation.index != NOT_LISTED:
        uses += timeline.part_uses[operation.part]
    if isinstance(activity, ScheduledTrip):
        uses += [activity.vehicle] if activity.vehicle else []
        return [*map(known_unit, uses), *timeline.copies_carried.get(activity, ())]
    if isinstance(activity, Task):
        units, has_operator = [*map(known_unit, uses), (activity.operation.machine, 1)], True
    else:
        units = [known_unit(use) for use in (*uses, *activity.uses)]
        has_operator = segment.kind != "processing" or is_attended(timeline, activity)
    if has_operator and activity.operator and timeline.shop.operators:
        units.append((timeline.shop.operators.resource, activity.operator))
    return units


def _default_owner(finder: WaitFinder, segment: Segment) -> Owner:
    """The owner of a segment that is in no block."""
    if segment.unit:
        return _resource_owner(finder, segment.unit[0])
    activity, operation = segment.activity, finder.operation_served(segment.activity)
    if operation is None or segment.kind == "slack":
        return "slack", "slack"
    if segment.kind == "maintenance":
        return "maintenance", operation.record.machine
    if segment.kind == "away":
        return "operator-hours", "operators"
    if segment.kind == "changeover":
        return "machine", operation.record.machine
    if isinstance(activity, ScheduledTrip) and segment.kind == "loaded":
        moves = finder.timeline.moves_of.get(activity)
        if moves and moves[0].by_store and moves[0].previous:
            return "place", moves[0].previous.record.machine
        if activity.round_for:
            return "kit", activity.record.item or ""
        if copies := finder.timeline.copies_carried.get(activity):
            return _resource_owner(finder, copies[0][0])
    return "part", operation.record.part


def _resource_owner(finder: WaitFinder, number: int) -> Owner:
    resource = finder.timeline.shop.resources[number]
    return KIND_KEYS[resource.kind], resource.name


def _sentence(makeup: Sequence[Share], scope: str) -> str:
    first, *others = (SUBJECTS[share.kind].format(share.name) for share in makeup[:2])
    size = f"{makeup[0].share:.0%} of the critical path{scope}"
    runner_up = f"; next is {others[0]}, with {makeup[1].share:.0%}" if others else ""
    if makeup[0].share < CLEAR_SHARE:
        return f"There is no single bottleneck: {first} accounts for {size}{runner_up}."
    return f"The bottleneck is {first}, which accounts for {size}{runner_up}."
