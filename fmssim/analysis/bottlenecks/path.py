"""The critical path: the chain of steps and waits that ends at the makespan."""

from collections.abc import Iterator
from typing import NamedTuple

from fmssim.analysis.bottlenecks.causes import Step, Waits
from fmssim.analysis.timeline.history import history_of
from fmssim.analysis.timeline.names import vehicle_name
from fmssim.analysis.timeline.steps import Trip, Work
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number


class Link(NamedTuple):
    """A stretch of the critical path, in the user's unit.

    `kind` is processing, setup, loaded or empty, or else a wait: maintenance, release or slack.
    `operation` or `trip` is the index of the schedule's record; a wait has neither.
    """

    kind: str
    resource: str
    start: Number
    end: Number
    operation: int | None = None
    trip: int | None = None


class Stretch(NamedTuple):
    """A link in ticks. A wait goes with the step that it delayed."""

    kind: str
    step: Step
    start: int
    end: int


def critical_path(scenario: Scenario, schedule: Schedule) -> list[Link]:
    """Links that cover the time from 0 to the makespan, each starting where the last ended."""
    waits = Waits(history_of(scenario, schedule))
    return [_link(waits, stretch) for stretch in stretches(waits)]


def stretches(waits: Waits) -> list[Stretch]:
    """The path in order of time, without what takes none."""
    return [stretch for stretch in _walk_back(waits) if stretch.start < stretch.end][::-1]


def _walk_back(waits: Waits) -> Iterator[Stretch]:
    history = waits.history
    finishers: list[Step] = [*history.works, *history.returns.values()]
    step = max(finishers, key=lambda step: step.end, default=None)
    seen = set()  # in a wrong schedule, steps of no length can wait for each other
    while step is not None:
        seen.add(step)
        if isinstance(step, Work):
            yield Stretch("processing", step, step.start, step.end)
            yield Stretch("setup", step, step.begin, step.start)
        else:
            yield Stretch("loaded" if step.loaded else "empty", step, step.start, step.end)
        wait = waits.last(step)
        previous = None if wait.step in seen else wait.step
        since = wait.time if previous or wait.kind == "release" else 0
        for kind, start, end in reversed(waits.delays(step, since)):
            yield Stretch(kind, step, start, end)
        if wait.kind == "release":
            yield Stretch("release", step, 0, since)
        step = previous


def _link(waits: Waits, stretch: Stretch) -> Link:
    kind, step = stretch.kind, stretch.step
    start, end = waits.history.time(stretch.start), waits.history.time(stretch.end)
    if kind in ("processing", "setup") and isinstance(step, Work):
        return Link(kind, step.record.machine, start, end, operation=step.index)
    if kind in ("loaded", "empty") and isinstance(step, Trip):
        fleet, vehicle = step.record.fleet, step.record.vehicle
        carrier = vehicle_name(fleet, vehicle) if vehicle else f"{fleet} AGVs"
        return Link(kind, carrier, start, end, trip=step.index)
    work = waits.served(step)
    if work is None:
        return Link(kind, "", start, end)
    return Link(kind, work.record.part if kind == "release" else work.record.machine, start, end)
