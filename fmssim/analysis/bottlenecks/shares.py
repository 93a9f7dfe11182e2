"""Whose time the critical path is, and so the bottleneck."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from fmssim.analysis.bottlenecks.causes import Step, Waits
from fmssim.analysis.bottlenecks.path import Stretch, stretches
from fmssim.analysis.timeline.history import history_of
from fmssim.analysis.timeline.steps import Trip, Work
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number

Owner = tuple[str, str]  # a kind and a name
Unit = tuple[Owner, Hashable]  # and which copy, vehicle or pallet

SUBJECTS = {
    "machine": "machine {}",
    "tool": "tool {}",
    "part-agv": "the fleet of {}",
    "tool-agv": "the fleet of {}",
    "pallets": "the number of {}",
    "part": "the route of part {}",
    "maintenance": "the downtime of {}",
    "slack": "{} in the order of work",
}
CLEAR_SHARE = 1 / 3  # of the path; with less, nothing is called the bottleneck outright


class Share(NamedTuple):
    """The time on the critical path that is put down to one resource, and its fraction of all."""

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
    history = history_of(scenario, schedule)
    waits = Waits(history)
    path = stretches(waits)
    if not path:
        return Bottleneck("nothing", "", 0.0, "The schedule takes no time.", (), {})
    owned: Counter[Owner] = Counter()
    spent: Counter[str] = Counter()
    for stretch, owner in zip(path, _owners(waits, path), strict=True):
        owned[owner] += stretch.end - stretch.start
        spent[stretch.kind] += stretch.end - stretch.start
    total = owned.total()
    makeup = tuple(Share(*who, history.time(t), t / total) for who, t in owned.most_common())
    activities = {kind: ticks / total for kind, ticks in spent.most_common()}
    kind, name, _, share = makeup[0]
    return Bottleneck(kind, name, share, _sentence(makeup), makeup, activities)


def _owners(waits: Waits, path: Sequence[Stretch]) -> list[Owner]:
    """A stretch belongs to the resource with the longest queue that runs through it."""
    owners = [_own_chain(waits, stretch) for stretch in path]
    longest = [0] * len(path)
    for unit_of in (_machine, _copy, _vehicle, _pallet):
        for owner, queue in _queues(waits, path, unit_of):
            length = path[queue[-1]].end - path[queue[0]].start
            for i in queue:
                if length > longest[i] and path[i].kind not in ("maintenance", "release", "slack"):
                    owners[i], longest[i] = owner, length
    return owners


def _queues(
    waits: Waits, path: Sequence[Stretch], unit_of: Callable[[Waits, Step], Unit | None]
) -> Iterator[tuple[Owner, list[int]]]:
    """Unbroken runs of the path on one unit, in which it serves more than one part."""
    for unit, run in groupby(range(len(path)), key=lambda i: unit_of(waits, path[i].step)):
        queue = list(run)
        parts = {work.part for i in queue if (work := waits.served(path[i].step))}
        # An empty leg is the fleet's doing, even if all its work is for one part.
        drives_empty = unit_of is _vehicle and any(path[i].kind == "empty" for i in queue)
        if unit and (len(parts) > 1 or drives_empty):
            yield unit[0], queue


def _machine(_: Waits, step: Step) -> Unit | None:
    return (("machine", step.record.machine), None) if isinstance(step, Work) else None


def _copy(waits: Waits, step: Step) -> Unit | None:
    work = waits.served(step)
    with_tool = isinstance(step, Work) or (step.record.fleet == "tool" and step.loaded)
    if work is None or work.record.tool is None or not with_tool:
        return None
    return ("tool", work.record.tool), work.copy


def _vehicle(_: Waits, step: Step) -> Unit | None:
    if not isinstance(step, Trip) or step.record.vehicle is None:
        return None
    return (f"{step.record.fleet}-agv", f"{step.record.fleet} AGVs"), step.record.vehicle


def _pallet(waits: Waits, step: Step) -> Unit | None:
    work, pallet = waits.served(step), waits.history.pallet
    return (("pallets", "pallets"), pallet[work.part]) if work and pallet else None


def _own_chain(waits: Waits, stretch: Stretch) -> Owner:
    """Whose a stretch is when no queue runs through it."""
    step, work = stretch.step, waits.served(stretch.step)
    if work is None or stretch.kind == "slack":
        return "slack", "slack"
    if stretch.kind == "maintenance":
        return "maintenance", work.record.machine
    if stretch.kind == "loaded" and isinstance(step, Trip) and step.record.fleet == "tool":
        return "tool", work.record.tool or ""
    return "part", work.record.part


def _sentence(makeup: Sequence[Share]) -> str:
    first, *others = (SUBJECTS[share.kind].format(share.name) for share in makeup[:2])
    size = f"{makeup[0].share:.0%} of the critical path"
    runner_up = f"; next is {others[0]}, with {makeup[1].share:.0%}" if others else ""
    if makeup[0].share < CLEAR_SHARE:
        return f"There is no single bottleneck: {first} accounts for {size}{runner_up}."
    return f"The bottleneck is {first}, which accounts for {size}{runner_up}."
