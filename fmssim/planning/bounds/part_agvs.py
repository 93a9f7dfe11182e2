"""The rows of a linear program that describe the part AGVs as a flow between the stations.

A vehicle leaves its home for a first pick-up, alternates trips and empty legs, and stops after a
last trip. All that, and the tail of the last trip, must fit into the makespan.
"""

from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.bounds.heads_and_tails import UNREACHABLE, RouteGraph, TimedOptions, least_by
from fmssim.planning.bounds.linear_program import LinearProgram

MAX_ARCS = 5_000  # moves of parts, and empty legs


class Trips(NamedTuple):
    """Each possible trip's variable, origin and visit. One more visit stands for the returns."""

    variable: Ints
    origin: Ints
    visit: Ints


def worth_modelling(options: TimedOptions, routes: RouteGraph, known_bound: int) -> bool:
    """Whether the fleet is limited, its flow is small enough, and it may raise the bound."""
    shop, fleet = routes.shop, routes.shop.part_fleet
    if not fleet.size or fleet.instant or (routes.station[routes.visit] != routes.machine).any():
        return False
    if shop.places and shop.places.store:  # the flow has no trips to the store
        return False
    stations = _stations(routes)
    if len(routes.moves) + len(stations) ** 2 > MAX_ARCS:
        return False
    # The program seeks short trips. If average ones leave time to spare, it is not worth solving.
    moves = routes.trips[routes.station[routes.from_visit], routes.station[routes.to_visit]]
    loaded = max(_mean(routes.trips[routes.home, routes.machine]), _mean(moves))
    loaded = max(loaded, _mean(routes.trips[routes.machine, routes.home]) * shop.return_parts)
    trips = len(shop.operations) + len(shop.parts) * shop.return_parts
    driving = trips * (loaded + _mean(fleet.travel[np.ix_(stations, stations)])) // fleet.size
    last_work = int(options.work[routes.last].max()) * (not shop.return_parts)
    return int(shop.release.min()) + driving + last_work >= known_bound


def add_part_agvs(
    program: LinearProgram, options: TimedOptions, routes: RouteGraph, chosen: Ints
) -> None:
    """`chosen` has the variable of each option."""
    shop, home = routes.shop, routes.home
    size, trips = shop.part_fleet.size or 0, _trips(program, routes, chosen)
    station = np.append(routes.station, home)
    time = program.load_rows(np.array([size]), lambda makespan: np.array([makespan]))
    program.add(time, trips.variable, routes.trips[trips.origin, station[trips.visit]])
    # At each station, a vehicle arrives for every pick-up, and leaves or stops after every trip.
    pick_ups, drop_offs = (program.rows(len(shop.stations), equal=True) for _ in range(2))
    program.add(pick_ups[trips.origin], trips.variable, -1)
    program.add(drop_offs[station[trips.visit]], trips.variable, -1)

    origin, destination = (v.ravel() for v in np.meshgrid(*[_stations(routes)] * 2))
    empty_legs = program.variables(len(origin), len(shop.operations) + len(shop.parts))
    program.add(time, empty_legs, shop.part_fleet.travel[origin, destination])
    program.add(drop_offs[origin], empty_legs)
    program.add(pick_ups[destination], empty_legs)

    origin, earliest = _first_pick_ups(options, routes)
    starts, unused = program.variables(len(origin), size), program.variables(1, size)
    program.add(program.rows(1, size, equal=True), np.append(starts, unused))
    program.add(time, starts, earliest)
    program.add(time, unused, program.known_bound)
    program.add(pick_ups[origin], starts)

    stops, made = program.variables(len(station), size), program.rows(len(station))
    tail = least_by(routes.visit, options.work + options.tail, len(routes.station))
    program.add(time, stops, np.append(tail, 0))
    program.add(drop_offs[station], stops)
    program.add(made, stops)
    program.add(made[trips.visit], trips.variable, -1)


def _mean(times: Ints) -> int:
    """The mean of the times above 0."""
    return int(times.sum(dtype=object)) // max(int(np.count_nonzero(times)), 1)


def _stations(routes: RouteGraph) -> Ints:
    return np.append(np.unique(routes.machine), routes.home)


def _trips(program: LinearProgram, routes: RouteGraph, chosen: Ints) -> Trips:
    """The first trips, the trips between machines, and the returns."""
    first, moves = routes.step[routes.operation] == 0, routes.moves
    last = routes.last & routes.shop.return_parts
    taken = _add_arcs(program, routes, chosen)
    kinds = (
        (chosen[first], np.full(first.sum(), routes.home), routes.visit[first]),
        (taken[moves], routes.station[routes.from_visit[moves]], routes.to_visit[moves]),
        (chosen[last], routes.machine[last], np.full(last.sum(), len(routes.station))),
    )
    return Trips(*map(np.concatenate, zip(*kinds, strict=True)))


def _add_arcs(program: LinearProgram, routes: RouteGraph, chosen: Ints) -> Ints:
    """A variable for each arc. One arc enters and one leaves each visit within a part's route."""
    taken = program.variables(len(routes.moves))
    if routes.shop.parts_stay:
        program.add(program.rows(1), taken[routes.moves])
    for visit in (routes.to_visit, routes.from_visit):
        visits, row = np.unique(visit, return_inverse=True)
        rows, own = program.rows(len(visits), equal=True), np.isin(routes.visit, visits)
        program.add(rows[row], taken)
        program.add(rows[np.searchsorted(visits, routes.visit[own])], chosen[own], -1)
    return taken


def _first_pick_ups(options: TimedOptions, routes: RouteGraph) -> tuple[Ints, Ints]:
    """The stations of pick-ups, and how soon a vehicle from home can find a part ready there."""
    shop = routes.shop
    leaves = ~routes.last | shop.return_parts
    ready = least_by(routes.machine[leaves], options.end[leaves], len(shop.stations))
    ready[routes.home] = shop.release.min()
    origin = np.flatnonzero(ready < UNREACHABLE)
    return origin, np.maximum(shop.part_fleet.travel[routes.home, origin], ready[origin])
