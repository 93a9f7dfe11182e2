"""Where the replay draws each station. A short travel time gives a short distance."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Floats, Ints
from fmssim.report.resources import shop_stations

CELLS_PER_STATION = 2.0  # the empty cells are the aisles
SPARE_CELLS = 10
ASPECT = 1.4  # columns to rows
MAX_IN_A_RING = 10


class Position(NamedTuple):
    """A point of the layout, in grid cells."""

    x: float
    y: float


def station_positions(shop: Shop) -> dict[int, Position]:
    """Each station's position, by the parts' travel times, or by the tools' if those are all 0."""
    stations = shop_stations(shop)
    tables = [f.travel[np.ix_(stations, stations)] for f in (shop.part_fleet, shop.tool_fleet)]
    return dict(zip(stations, lay_out(next(filter(np.any, tables), tables[0])), strict=True))


def grid_size(stations: int) -> tuple[int, int]:
    """The columns and rows of a grid with room for these stations."""
    cells = stations * CELLS_PER_STATION + SPARE_CELLS
    rows = round(math.sqrt(cells / ASPECT))
    return math.ceil(cells / rows), rows


def lay_out(travel: Ints) -> list[Position]:
    """A separate position for each station of a from-to table, the first towards the left."""
    columns, rows = grid_size(len(travel))
    corner = (columns - 1, rows - 1)
    # A one-way loop is short in one direction only, and that one tells how near two stations are.
    distance = np.minimum(travel, travel.T).astype(float)
    if np.ptp(distance[~np.eye(len(travel), dtype=bool)]) == 0:
        points = _stretched(_evenly_spaced(len(travel))) * corner
    else:
        cells = np.array([(column, row) for row in range(rows) for column in range(columns)])
        cost = cdist(_stretched(_embedded(distance)) * corner, cells, "sqeuclidean")
        points = cells[linear_sum_assignment(cost)[1]]
    return [Position(*point) for point in points.round(2).tolist()]


def _embedded(distance: Floats) -> Floats:
    """Classical multidimensional scaling: the points in a plane that best keep the distances."""
    squared = distance**2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points: Floats = vectors[:, [-1, -2]] * np.sqrt(values[[-1, -2]].clip(0))
    points[:, points[0] > 0] *= -1
    return points


def _evenly_spaced(count: int) -> Floats:
    """A ring or rows, for a table whose times are all equal and so imply no layout."""
    index = np.arange(count)
    if count > MAX_IN_A_RING:
        across = math.ceil(math.sqrt(count * ASPECT))
        return np.column_stack([index % across, index // across]).astype(float)
    angle = 2 * np.pi * index / count
    return -np.column_stack([np.cos(angle), np.sin(angle)])


def _stretched(points: Floats) -> Floats:
    """Points stretched over the unit square. Stations in a line stay in a line."""
    extent = np.ptp(points, axis=0)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    stretched: Floats = 0.5 + (points - middle) / np.maximum(extent, max(extent.max() / 4, 1e-9))
    return stretched
