"""The machines' work together with the changeovers that no order avoids."""

from collections.abc import Iterator

import numpy as np

from fmssim.model.scenario.changeovers import NO_TABLE
from fmssim.model.ticks import Ints
from fmssim.planning.bounds.heads_and_tails import UNREACHABLE, TimedOptions, least_by
from fmssim.planning.bounds.linear_program import least_sufficient
from fmssim.planning.bounds.loads import ResourceLoads
from fmssim.planning.feasibility import Flags
from fmssim.planning.least_changeovers import MAX_FAMILIES, LeastChangeovers, shortest_paths

MAX_WEIGHT = 2**24
MAX_GROUPS = 20  # of identical machines; the largest are tried
MAX_ORDERED_FAMILIES = 10  # on one machine; up to this many, the best order of them is found


def changeover_bound(loads: ResourceLoads, multipliers: Ints, known_bound: int) -> int:
    """The least makespan, `known_bound` or more, into which work and changeovers fit."""
    options, least = loads.options, loads.options.changeovers
    if least is None:
        return known_bound
    only = options.common(options.machine)
    for machine in np.unique(only[only >= 0]).tolist():
        known_bound = max(known_bound, _one_machine(options, least, machine, only == machine))
    for weights in _machine_weights(loads, least, multipliers):
        known_bound = _several_machines(loads, least, weights, known_bound)
    return known_bound


def _one_machine(options: TimedOptions, least: LeastChangeovers, machine: int, own: Flags) -> int:
    """The operations that have no other machine: their work, and the changeovers between them."""
    chosen = np.flatnonzero(own[options.operation])
    starts = np.flatnonzero(np.diff(options.operation[chosen], prepend=-1))
    head, work, tail, repeat, setup, family, source = (
        np.minimum.reduceat(column[chosen], starts)
        for column in (
            *(options.head, options.work, options.tail),
            *(least.repeat, least.setup, least.family, least.source),
        )
    )
    open_time = options.open_times.of(np.array([machine]))
    # The head of whichever is first has its changeover already.
    total = work.sum() + repeat.sum() + setup[np.unique(source, return_index=True)[1]].sum()
    end = open_time.before(head) + total - repeat - setup
    if (family != np.maximum.reduceat(least.family[chosen], starts)).any():
        return int(open_time.reached(end.min(keepdims=True))[0] + tail.min())
    families, sample, number = np.unique(family, return_index=True, return_inverse=True)
    by_first, tail = (least_by(number, values, len(families)) for values in (end, tail))
    if (between := _between(least, machine, families)) is None:
        entry = (least.entry - least.repeat)[chosen[starts[sample]]]
        by_last = np.full_like(tail, (by_first - entry).min() + entry.sum())
    else:
        by_last = _shortest_tours(by_first, between)
    return int((open_time.reached(by_last) + tail).min())


def _between(least: LeastChangeovers, machine: int, families: Ints) -> Ints | None:
    """The least time from family to family, beyond `repeat`. None if it is not worth finding."""
    table, there = least.given.table[machine], np.unique(least.family[least.machine == machine])
    if table == NO_TABLE or len(families) > MAX_ORDERED_FAMILIES or len(there) > MAX_FAMILIES:
        return None
    times, rows = least.given.tables[table][np.ix_(there, there)], np.searchsorted(there, families)
    times -= times.min(axis=0)
    np.fill_diagonal(times, 0)
    return np.array([shortest_paths(times[row], times)[rows] for row in rows])


def _shortest_tours(by_first: Ints, between: Ints) -> Ints:
    """By last family, the least time to visit them all (Held and Karp). One may come twice."""
    count = len(by_first)
    subsets, bits = np.arange(2**count), 2 ** np.arange(count)
    has = (subsets[:, None] & bits) > 0
    best = np.full(has.shape, UNREACHABLE)
    best[bits, np.arange(count)] = by_first
    for size in range(2, count + 1):
        subset, last = np.nonzero(has & (has.sum(axis=1) == size)[:, None])
        best[subset, last] = (best[subset ^ bits[last]] + between.T[last]).min(axis=1)
    tours: Ints = (best[-1][:, None] + between).min(axis=0)
    return tours


def _machine_weights(
    loads: ResourceLoads, least: LeastChangeovers, multipliers: Ints
) -> Iterator[Ints]:
    """The machines' multipliers, all machines alike, and each group of identical ones alone."""
    shop, options = loads.shop, loads.options
    longest = int(options.work.max()) + least.given.longest
    largest = min(MAX_WEIGHT, UNREACHABLE // (longest * len(shop.operations)))
    _, group, size = np.unique(shop.machine_groups, return_inverse=True, return_counts=True)
    groups = [group == g for g in np.argsort(-size, kind="stable")[:MAX_GROUPS] if size[g] > 1]
    used = np.bincount(options.machine, minlength=len(group)) > 0
    for given in (multipliers[: len(group)], used, *groups):
        weights = given.astype(np.float64)
        yield np.rint(weights / (weights.max() or 1) * largest).astype(np.int64)


def _several_machines(
    loads: ResourceLoads, least: LeastChangeovers, weights: Ints, known_bound: int
) -> int:
    """The weighted loads. A changeover needs no part, so each machine counts from time 0."""
    options, (share, saved) = loads.options, least.shares(weights)
    needed = int(options.least(weights[options.machine] * options.work + share).sum() - saved.sum())
    by_resource = np.pad(weights, (0, len(loads.units) - len(weights))).astype(object)

    def suffices(makespan: int) -> bool:
        available = loads.time_from(np.zeros_like(loads.head), makespan)
        return bool(by_resource @ available.astype(object) >= needed)

    return least_sufficient(suffices, known_bound)
