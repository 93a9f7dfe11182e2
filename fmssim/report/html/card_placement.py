"""Places the stations' cards on a drawing of the layout, near their nodes and off the paths."""

import numpy as np
from scipy.ndimage import maximum_filter
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from fmssim.model.ticks import Floats, Ints

# All lengths are in rem.
STEP = 0.25  # between the places that are tried
CARD_GAP = 0.25
PATH_GAP = 0.9  # leaves room for a vehicle
# What it costs to cover a path or a station's node, as the square of a distance from the own node.
COVERS_PATH, COVERS_STATION = 13.0**2, 25.0**2
FIRST_REACH = 26.0
MANY_CARDS = 100  # from here on the step is doubled


def place_cards(anchors: Floats, lines: Floats, card: Floats) -> Floats:
    """The middle of a card of this size for each of the `anchors`. No two cards overlap.

    `lines` has the two ends of each path.
    """
    step = STEP if len(anchors) < MANY_CARDS else 2 * STEP
    points = np.concatenate([anchors, lines.reshape(-1, 2)])
    low, high = points.min(axis=0), points.max(axis=0)
    # A card keeps others out of four times its area, so these margins have room for all.
    across = (high[0] - low[0]) / (card[0] + 1) + 1
    margin = (card + 1) * [0.55, max(3, 2 * len(anchors) / across)] + PATH_GAP
    low = low - margin
    shape = np.ceil((high + margin - low) / step).astype(np.int64) + 1

    def cells(points: Floats) -> Ints:
        found: Ints = np.rint((points - low) / step).astype(np.int64)
        return found

    def covers(points: Floats) -> Floats:
        marked = np.zeros(shape, dtype=bool)
        marked[tuple(cells(points).T)] = True
        size = 2 * np.ceil((card / 2 + PATH_GAP) / step).astype(int) - 1
        covered: Floats = maximum_filter(marked, size=size, mode="constant")
        return covered

    cost = COVERS_PATH * covers(_along(lines)) + COVERS_STATION * covers(anchors)
    apart = np.ceil((card + CARD_GAP) / step).astype(np.int64)
    chosen = []
    for anchor in cells(anchors):
        chosen.append(place := _cheapest(cost, anchor, step))
        cost[_around(place, apart - 1)] = np.inf
    places = np.array(chosen) * step + low
    # Exchanging the places untangles the lines from the cards to their nodes.
    exchanged: Floats = places[linear_sum_assignment(cdist(anchors, places, "sqeuclidean"))[1]]
    return exchanged


def _along(lines: Floats) -> Floats:
    """Points along the lines, closer together than a card is small."""
    counts = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1).astype(np.int64) + 2
    line = np.repeat(np.arange(len(lines)), counts)
    share = (np.arange(len(line)) - (np.cumsum(counts) - counts)[line]) / (counts[line] - 1)
    points: Floats = lines[line, 0] + (lines[line, 1] - lines[line, 0]) * share[:, None]
    return points


def _around(cell: Ints, reach: Ints) -> tuple[slice, ...]:
    return tuple(slice(max(at - r, 0), at + r + 1) for at, r in zip(cell, reach, strict=True))


def _cheapest(cost: Floats, anchor: Ints, step: float) -> Ints:
    reach = np.full(2, int(FIRST_REACH / step))
    while np.isinf(cost[window := _around(anchor, reach)]).all() and reach[0] < max(cost.shape):
        reach *= 2
    x, y = (np.arange(size)[own] for size, own in zip(cost.shape, window, strict=True))
    total = cost[window] + ((x[:, None] - anchor[0]) ** 2 + (y - anchor[1]) ** 2) * step**2
    column, row = np.unravel_index(total.argmin(), total.shape)
    return np.array([x[column], y[row]])
