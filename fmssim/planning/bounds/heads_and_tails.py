"""Heads and tails: each part's shortest path through its options, as if it were alone."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Fleet, Shop
from fmssim.model.ticks import Ints
from fmssim.planning.bounds.changes import KitPairs
from fmssim.planning.bounds.kits import busiest_tools
from fmssim.planning.bounds.open_time import OpenTimes
from fmssim.planning.bounds.unmanned import standstills, unmanned_windows
from fmssim.planning.feasibility import Flags, certain_load
from fmssim.planning.least_changeovers import LeastChangeovers
from fmssim.planning.operator_work import attended_time

UNREACHABLE = 2**61
# With more moves than this between consecutive operations' machines, travel is ignored.
MAX_MOVES = 2_000_000

Finish = Callable[[Ints, Ints], Ints]  # from options and their starts to their earliest ends


@dataclass(frozen=True)
class TimedOptions:
    """The usable options. Operation i has `start[i]:start[i + 1]`.

    `work` is the time with the setup that cannot be avoided. It starts no earlier than `head`,
    ends no earlier than `end`, and at least `tail` passes from then to the part's completion.
    `change` is the tool change that `work` leaves out because another option can have paid it.
    An option that does pay it begins its setup no earlier than `ready`. `time` is `work` with no
    change at all. `tool` is the busiest of the `kit`. There are `pairs` where tools take time to
    change or wear out; options on the same machine and kit then have the same `pair`.
    `option` has their numbers in the shop. Changeovers delay the heads, and are no part of `work`.
    """

    start: Ints
    option: Ints
    operation: Ints
    machine: Ints
    kit: Ints
    tool: Ints
    time: Ints
    work: Ints
    head: Ints
    end: Ints
    tail: Ints
    change: Ints
    ready: Ints
    pair: Ints
    pairs: KitPairs | None
    open_times: OpenTimes
    changeovers: LeastChangeovers | None

    def least(self, values: Ints) -> Ints:
        """For each operation, the least of its options' values."""
        return np.minimum.reduceat(values, self.start[:-1])

    def common(self, resource: Ints) -> Ints:
        """For each operation, the resource that all its options share, or -1."""
        lowest = self.least(resource)
        return np.where(lowest == -self.least(-resource), lowest, -1)


def trip_times(fleet: Fleet) -> Ints:
    """The time of a loaded trip between any two stations."""
    trips = fleet.travel + 2 * fleet.handling
    np.fill_diagonal(trips, 0)
    return trips


def part_trip_times(shop: Shop) -> Ints:
    """The least time that takes a part between two stations. The store may be a shortcut."""
    trips, home = trip_times(shop.part_fleet), shop.part_fleet.home
    if Feature.STORE in shop.features:
        trips = np.minimum(trips, trips[:, [home]] + trips[home])
    return trips


def round_times(fleet: Fleet) -> Ints:
    """No rounds take a copy between two stations sooner, whatever calls they make on the way."""
    calls = [*range(len(fleet.travel) - 2), fleet.home]
    drives = np.where(np.eye(len(fleet.travel), dtype=bool), UNREACHABLE, fleet.travel)
    by_a_call = drives[:, calls].min(axis=1)[:, None] + fleet.handling + drives[calls].min(axis=0)
    times: Ints = np.minimum(fleet.travel, by_a_call) + 2 * fleet.handling
    np.fill_diagonal(times, 0)
    return times


def tool_trip_times(shop: Shop) -> Ints:
    """The least time that takes a copy from one use to the next."""
    return (round_times if Feature.KITS in shop.features else trip_times)(shop.tool_fleet)


def shortest_from(station: int, times: Ints) -> Ints:
    """The shortest time to each station. In some travel tables a detour is quicker.

    A detour leads past machines only, since a vehicle visits no other station than its home.
    """
    machines = slice(-2)
    reach: Ints = times[station]
    while ((detour := (reach[machines, None] + times[machines]).min(axis=0)) < reach).any():
        reach = np.minimum(reach, detour)
    return reach


def least_by(group: Ints, values: Ints, count: int) -> Ints:
    """The least value in each of `count` groups; UNREACHABLE for an empty one."""
    least = np.full(count, UNREACHABLE)
    np.minimum.at(least, group, values)
    return least


class RouteGraph:
    """The parts' possible routes. A node is a visit: an operation on one machine.

    An arc is a move from a visit to a visit of the part's next operation. `layers` has the arcs
    and options of the parts' first operations, then of their second ones, and so on.
    """

    def __init__(self, shop: Shop, usable: Flags) -> None:
        self.shop = shop
        self.operation, self.machine = shop.operation_of[usable], shop.option_machine[usable]
        self.part = shop.part_of[self.operation]
        self.trips, self.home = part_trip_times(shop), shop.part_fleet.home
        self.step = np.arange(len(shop.operations)) - shop.part_start[shop.part_of]
        self.last = self.operation + 1 == shop.part_start[self.part + 1]
        machine_matters = shop.parts_stay or shop.part_load or not shop.part_fleet.instant
        self._number_visits(self.machine if machine_matters else np.zeros_like(self.machine))
        if self.sources.sum() > MAX_MOVES:
            self._number_visits(np.zeros_like(self.machine))
        self.to_visit = np.repeat(np.arange(len(self.station)), self.sources)
        offset = self.first_source - (np.cumsum(self.sources) - self.sources)
        self.from_visit = np.arange(len(self.to_visit)) + offset[self.to_visit]
        self.moves = self.station[self.from_visit] != self.station[self.to_visit]
        steps = self.step[self.visited[self.to_visit]]
        count = int(self.step.max()) + 1
        self.layers = list(
            zip(_grouped(steps, count), _grouped(self.step[self.operation], count), strict=True)
        )

    def _number_visits(self, station: Ints) -> None:
        machines = len(self.shop.machines)
        visits, self.visit = np.unique(self.operation * machines + station, return_inverse=True)
        self.visited, self.station = np.divmod(visits, machines)
        self.first_source = np.searchsorted(self.visited, self.visited - 1)
        count = np.searchsorted(self.visited, self.visited) - self.first_source
        self.sources = np.where(self.step[self.visited] > 0, count, 0)

    def move_times(self, loading: Ints) -> Ints:
        """The time of each move from visit to visit, including the `loading` after it."""
        if self.shop.parts_stay:
            return np.where(self.moves, UNREACHABLE, 0)
        loads = least_by(self.visit, loading, len(self.station))[self.to_visit]
        trips = self.trips[self.station[self.from_visit], self.station[self.to_visit]]
        return np.where(self.moves, trips + loads, 0)

    def heads(self, moves: Ints, earliest: Ints, finish: Finish) -> tuple[Ints, Ints]:
        """Each option's earliest start and end."""
        head, end = earliest.copy(), earliest.copy()
        arrival = np.where(self.sources > 0, UNREACHABLE, 0)
        leaving = np.full(len(self.station), UNREACHABLE)
        for arcs, options in self.layers:
            np.minimum.at(
                arrival, self.to_visit[arcs], leaving[self.from_visit[arcs]] + moves[arcs]
            )
            head[options] = np.maximum(earliest[options], arrival[self.visit[options]])
            end[options] = np.minimum(finish(options, head[options]), UNREACHABLE)
            np.minimum.at(leaving, self.visit[options], end[options])
        return head, end

    def tails(self, moves: Ints, work: Ints) -> Ints:
        """The least time from each option's end to its part's completion."""
        back = self.trips[self.machine, self.home] * self.shop.return_parts
        tail = np.where(self.last, back, UNREACHABLE)
        after, rest = np.full((2, len(self.station)), UNREACHABLE)
        for arcs, options in reversed(self.layers):
            tail[options] = np.minimum(tail[options], after[self.visit[options]])
            np.minimum.at(rest, self.visit[options], work[options] + tail[options])
            np.minimum.at(after, self.from_visit[arcs], rest[self.to_visit[arcs]] + moves[arcs])
        return tail

    def from_pick_up(self, rest: Ints) -> Ints:
        """For each part, the least sum of its first trip and its first option's `rest`."""
        first = self.step[self.operation] == 0
        total = self.trips[self.home, self.machine[first]] + rest[first]
        return least_by(self.part[first], total, len(self.shop.parts))


def time_options(shop: Shop, usable: Flags, routes: RouteGraph) -> TimedOptions:
    """Work, heads and tails of the usable options."""
    load, machine, kit = certain_load(shop, usable)[usable], routes.machine, shop.option_kit[usable]
    pairs, pair, change = None, np.zeros_like(kit), np.zeros_like(kit)
    if shop.features & {Feature.TOOL_CHANGES, Feature.TOOL_LIFE}:
        pairs = KitPairs(shop, machine, kit)
        pair, change = pairs.of_option, pairs.first_changes()[pairs.of_option]
    shared = np.bincount(pair)[pair] > 1
    time = shop.option_time[usable] + load
    work = time + np.where(shared, 0, change)
    option, processing = np.flatnonzero(usable), shop.option_time[usable]
    open_times = OpenTimes(shop, standstills(shop, machine, work - processing, processing))
    moves, finish = (
        routes.move_times(shop.part_load - load),
        _end_time_function(shop, machine, work),
    )
    if Feature.OPERATOR_HOURS in shop.features:
        finish = _with_hours(shop, option, work, open_times, finish)
    first_trip = np.where(routes.step[routes.operation] == 0, routes.trips[routes.home, machine], 0)
    earliest = shop.release[routes.part] + first_trip
    if not (shop.tools_preloaded or shop.preloaded):
        tool_arrival = shortest_from(shop.tool_fleet.home, tool_trip_times(shop))[machine]
        earliest = np.maximum(earliest, np.where(kit == NO_TOOL, 0, tool_arrival))
    changeovers = LeastChangeovers(shop, shop.changeovers, option) if shop.changeovers else None
    if changeovers:
        earliest = np.maximum(earliest, changeovers.total)
    head, end = routes.heads(moves, earliest, finish)
    ready = head
    if change[shared].any():
        # The first option on a machine and kit pays the change, and the others come later.
        mounted = least_by(pair, head, pair.max() + 1)[pair] + change
        head, end = routes.heads(moves, np.maximum(earliest, mounted * shared), finish)
    start = np.searchsorted(routes.operation, np.arange(len(shop.operations) + 1))
    return TimedOptions(
        start=start,
        option=option,
        operation=routes.operation,
        machine=machine,
        kit=kit,
        tool=busiest_tools(shop, routes.operation, kit, time),
        time=time,
        work=work,
        head=head,
        end=end,
        tail=routes.tails(moves, work),
        change=change * shared,
        ready=ready,
        pair=pair,
        pairs=pairs,
        open_times=open_times,
        changeovers=changeovers,
    )


def _end_time_function(shop: Shop, machine: Ints, work: Ints) -> Finish:
    if not any(shop.windows):
        return lambda options, start: start + work[options]
    # Numba is slow to import, and only windows need it here.
    from fmssim.planning.decoding.calendar import calendar_of
    from fmssim.planning.decoding.openings import earliest_ends

    calendar = calendar_of(shop)
    return lambda options, start: earliest_ends(calendar, machine[options], start, work[options])


def _with_hours(shop: Shop, option: Ints, work: Ints, times: OpenTimes, finish: Finish) -> Finish:
    """As `finish`, where work that needs an operator goes on only while one is there."""
    assert shop.operators
    manned, time = (
        times.outside(frozenset(unmanned_windows(shop.operators))),
        shop.option_time[option],
    )
    attended = attended_time(shop.operators, shop.option_machine[option], work - time, time)
    return lambda k, start: np.maximum(
        finish(k, start), manned.ends(start, attended[k]) + work[k] - attended[k]
    )


def _grouped(group: Ints, count: int) -> list[Ints]:
    order = np.argsort(group, kind="stable")
    edges = np.searchsorted(group[order], np.arange(count + 1))
    return [order[a:b] for a, b in pairwise(edges)]
