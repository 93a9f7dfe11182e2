"""The magazine loading that the simulation would choose for the table's sequence."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from fmssim.analysis.timeline.activities import ToolUse
from fmssim.analysis.timeline.loading.problem import NO_TIME, TIME_0, Setup, free_slots
from fmssim.analysis.timeline.timeline import Timeline


@dataclass
class Loading:
    """`preloaded` has the first use of each such copy. `times` are of changes and renewals."""

    preloaded: set[ToolUse] = field(default_factory=set)
    put_in: set[ToolUse] = field(default_factory=set)
    renewed: set[ToolUse] = field(default_factory=set)
    times: dict[Setup, int] = field(default_factory=dict)

    def fits(self, setup: Setup) -> bool:
        preloaded = all(change.use in self.preloaded for change in setup.preloadable)
        time = setup.time if preloaded else setup.time_if_fetched
        return self.times[setup] == time if setup.exact else self.times[setup] <= time


def look_ahead_loading(timeline: Timeline, setups: Sequence[Setup]) -> Loading:
    """The copies needed soonest are kept. Each is renewed only when it must be."""
    loading = Loading(times=dict.fromkeys(setups, 0))
    on_machine: list[list[Setup]] = [[] for _ in timeline.on_machine]
    for setup in setups:
        on_machine[setup.operation.machine].append(setup)
        loading.put_in.update(setup.put_in)
    for machine, own in enumerate(on_machine):
        free = free_slots(timeline, machine)
        loading.preloaded.update(_preloaded(own, free[TIME_0]))
        _keep_or_put_in(loading, own, free)
    _renew(timeline, loading, setups)
    return loading


def _preloaded(setups: Sequence[Setup], slots: int) -> Iterator[ToolUse]:
    """The copies that are needed first; but before them, those that cannot be fetched in time."""
    for setup in sorted(setups, key=lambda setup: setup.time_if_fetched != NO_TIME):
        for change in [*setup.preloadable, *setup.maybe_preloaded][:slots]:
            slots -= 1
            yield change.use


def _keep_or_put_in(loading: Loading, setups: Sequence[Setup], free: list[int]) -> None:
    last_full = -1
    for setup in setups:
        absent = {
            one.use for one in (*setup.preloadable, *setup.maybe_preloaded)
        } - loading.preloaded
        for use, time, since in setup.changes:
            if since <= last_full or use in absent:
                loading.put_in.add(use)
                loading.times[setup] += time
                continue
            for entry in range(max(since, TIME_0 + 1), setup.entry):
                free[entry] -= 1
                if not free[entry]:
                    last_full = entry
        if free[setup.entry] <= 0:
            last_full = setup.entry


def _renew(timeline: Timeline, loading: Loading, setups: Sequence[Setup]) -> None:
    left: dict[tuple[int, int | None], int] = {}
    for setup in setups:
        for use, time, usage in setup.renewals:
            copy, life = (use.resource, use.unit), timeline.tooling.life[use.resource]
            if use.unit and left.setdefault(copy, life) < usage:
                left[copy] = life
                loading.renewed.add(use)
                loading.times[setup] += time
            left[copy] = left.get(copy, life) - usage
