"""Where the replay draws each station: near in travel time is near on the page."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from fmssim.model.shop import Shop
from fmssim.model.ticks import Floats, Ints

CELLS_PER_STATION = 2.8  # the empty cells are the aisles
ASPECT = 1.7  # columns to rows
MOST_IN_A_RING = 12


class Place(NamedTuple):
    """A cell of the floor's grid."""

    x: int
    y: int


def floor_of(shop: Shop) -> dict[int, Place]:
    """A place for each machine, for LU, and for the crib if tools start there."""
    fleets = [shop.part_fleet, *[shop.tool_fleet] * bool(shop.tools)]
    stations = list(dict.fromkeys([*(fleet.home for fleet in fleets), *range(len(shop.machines))]))
    tables = [fleet.travel[np.ix_(stations, stations)] for fleet in fleets]
    return dict(zip(stations, lay_out(next(filter(np.any, tables), tables[0])), strict=True))


def grid_size(stations: int) -> tuple[int, int]:
    """The columns and rows of a floor with room for these stations."""
    rows = max(3, round(math.sqrt(stations * CELLS_PER_STATION / ASPECT)))
    return max(3, math.ceil(stations * CELLS_PER_STATION / rows)), rows


def lay_out(travel: Ints) -> list[Place]:
    """A cell of its own for each station of a from-to table, the first towards the left."""
    columns, rows = grid_size(len(travel))
    cells = np.array([(column, row) for row in range(rows) for column in range(columns)])
    # A one-way loop is short in one direction only, and that one tells how near two stations are.
    distance = np.minimum(travel, travel.T).astype(float)
    between = distance[~np.eye(len(travel), dtype=bool)]
    alike = between.size == 0 or np.ptp(between) == 0
    points = _evenly(len(travel)) if alike else _scaled(distance)
    cost = cdist(_filling(points) * (columns - 1, rows - 1), cells, "sqeuclidean")
    return [Place(*cell) for cell in cells[linear_sum_assignment(cost)[1]].tolist()]


def _scaled(distance: Floats) -> Floats:
    """Classical multidimensional scaling: the plane that keeps the distances best."""
    squared = distance**2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = vectors[:, [-1, -2]] * np.sqrt(values[[-1, -2]].clip(0))
    return points * np.where(points[0] > 0, -1, 1)


def _evenly(count: int) -> Floats:
    """A table whose times are all alike says nothing of the layout."""
    place = np.arange(count)
    if count > MOST_IN_A_RING:
        across = math.ceil(math.sqrt(count * ASPECT))
        return np.column_stack([place % across, place // across]).astype(float)
    angle = 2 * np.pi * place / count
    return -np.column_stack([np.cos(angle), np.sin(angle)])


def _filling(points: Floats) -> Floats:
    """Points stretched over the unit square. Stations in a line stay in a line."""
    extent = np.ptp(points, axis=0)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    filling: Floats = 0.5 + (points - middle) / np.maximum(extent, max(extent.max() / 4, 1e-9))
    return filling
