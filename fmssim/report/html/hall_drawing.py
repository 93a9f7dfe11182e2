"""A layout with positions, scaled to the page: its paths, its junctions and the stations' cards."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import spsolve

from fmssim.model.scenario import Scenario
from fmssim.model.scenario.layout import Network
from fmssim.model.ticks import Floats, Ints
from fmssim.report.html.card_placement import place_cards
from fmssim.report.html.station_layout import Position
from fmssim.report.resources import shop_stations
from fmssim.report.text.wording import text_width

# All lengths are in rem.
CARD_WIDTHS = (6.5, 9.0)  # the least and the most
WITH_LINES = 7.5  # wide enough for a line such as "Magazine 12 of 60"
CARD_HEIGHT = 4.7  # without the lines for a magazine, places and operators
LETTER_WIDTH = 0.55
PAGE_WIDTH, PATHS_HEIGHT = 68.0, 26.0
CARDS_THAT_FIT = 36  # the drawing grows with more
THIN, STRETCHED = 5.0, 8.0  # a drawing that is less high than the one is stretched to the other
MAX_STRETCH = 8
TURNED_FROM = 1.5  # height to width
BORDER = 1.2
ARROW_SIZE, ARROW_SPACING = 0.4, 3.0
MAX_DOTS = 400  # with more nodes, the junctions have no dots and the paths are thin


@dataclass(frozen=True)
class HallDrawing:
    """`points` has each node's position on the page, and `ends` the two nodes of each path.

    `nodes` are those of each station, and `stretch` is how much the height is exaggerated.
    """

    size: Position
    card: Position
    points: Floats
    ends: Ints
    lengths: Floats
    nodes: dict[int, tuple[int, ...]]
    cards: dict[int, Position]
    extent: Position
    stretch: int
    is_turned: bool

    def outlines(self) -> dict[str, str]:
        """SVG path data, by the class that styles it."""
        directed = set(map(tuple, self.ends.tolist()))
        is_one_way = np.array([(b, a) not in directed for a, b in self.ends.tolist()])
        once = is_one_way | (self.ends[:, 0] < self.ends[:, 1])
        at_stations = sorted({node for nodes in self.nodes.values() for node in nodes})
        junctions = np.delete(self.points, at_stations, axis=0)
        is_dense = len(self.points) > MAX_DOTS
        return {
            "paths thin" if is_dense else "paths": _outline(self.points[self.ends[once]]),
            "arrows": _outline(_arrows(self.points[self.ends[is_one_way]])),
            "junctions": "" if is_dense else _dots(junctions),
            "stops": _dots(self.points[at_stations]),
        }

    def leaders(self) -> str:
        """The outline of the lines from the edge of each card to its station's nodes."""
        pairs = [(self.cards[s], self.points[n]) for s, own in self.nodes.items() for n in own]
        middle, node = np.array(pairs).transpose(1, 0, 2)
        half = np.array(self.card) / 2
        beyond = (np.abs(node - middle) / half).max(axis=1, keepdims=True).clip(1)
        return _outline(np.stack([middle + (node - middle) / beyond, node], axis=1))

    def data(self) -> dict[str, Any]:
        """The graph, for the script that moves the vehicles along it."""
        (x, y), (origin, target) = self.points.round(2).T.tolist(), self.ends.T.tolist()
        return {
            "nodes": {"x": x, "y": y},
            "paths": {"from": origin, "to": target, "length": self.lengths.round(6).tolist()},
            "stations": self.nodes,
        }


def hall_drawing(scenario: Scenario, extra_lines: int) -> HallDrawing | None:
    """None unless the layout gives the position of each of its stations, and they differ."""
    layout, shop = scenario.settings.transport.layout, scenario.shop
    if layout is None or not layout.positions:
        return None
    network, stations = Network(layout), shop_stations(shop)
    groups = dict(zip(shop.machines, shop.machine_groups, strict=True))
    names = {s: n if network.has(n := shop.stations[s]) else groups.get(n, n) for s in stations}
    nodes = {s: network.nodes_of(name) for s, name in names.items() if network.has(name)}
    given = np.array([layout.positions.get(node, (np.nan, np.nan)) for node in network.nodes])
    if any(np.isnan(given[list(own)]).all() for own in nodes.values()):
        return None
    extent = np.nanmax(given, axis=0) - np.nanmin(given, axis=0)
    if not extent.any():
        return None
    lengths = network.lengths()
    ends = np.array(list(lengths))
    points = _interpolated(given, ends) * [1, -1]  # y points up
    if is_turned := bool(extent[1] > TURNED_FROM * extent[0]):
        points, extent = points[:, ::-1] * [-1, 1], extent[::-1]
    letters = max(text_width(shop.stations[station]) for station in stations)
    width = np.clip(max(letters * LETTER_WIDTH + 1, WITH_LINES * bool(extra_lines)), *CARD_WIDTHS)
    card = np.array([width, CARD_HEIGHT + extra_lines])
    scale, stretch = _scale(extent, len(stations), width)
    points = (points - points.min(axis=0)) * [scale, scale * stretch]

    # A crib that only `tool_travel` knows stands beside LU.
    anchors = np.array([points[list(nodes.get(s, nodes[stations[0]]))].mean(0) for s in stations])
    cards = place_cards(anchors, points[ends], card)
    corners = np.concatenate([points, cards - card / 2, cards + card / 2])
    low, high = corners.min(axis=0) - BORDER, corners.max(axis=0) + BORDER
    return HallDrawing(
        size=Position(*(high - low).round(2).tolist()),
        card=Position(*card.round(2).tolist()),
        points=points - low,
        ends=ends,
        lengths=np.array(list(lengths.values())),
        nodes=nodes,
        cards={
            s: Position(*at)
            for s, at in zip(stations, (cards - low).round(2).tolist(), strict=True)
        },
        extent=Position(*extent.tolist()),
        stretch=stretch,
        is_turned=is_turned,
    )


def _interpolated(given: Floats, ends: Ints) -> Floats:
    """A junction without a position lies in the middle of its neighbours."""
    unknown = np.isnan(given[:, 0])
    if not unknown.any():
        return given
    joined = csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(len(given), len(given)))
    joined = (joined + joined.T).astype(bool).astype(float)[unknown]
    pull = 1e-9  # towards the middle, for junctions that are joined to no known position
    system = diags_array(joined.sum(axis=1) + pull) - joined[:, unknown]
    known = joined[:, ~unknown] @ given[~unknown] + pull * given[~unknown].mean(axis=0)
    points = given.copy()
    points[unknown] = spsolve(system.tocsc(), known)
    return points


def _scale(extent: Floats, cards: int, card_width: float) -> tuple[float, int]:
    """The rem in one unit of length, and the factor by which a thin layout is drawn wider."""
    room = np.array([PAGE_WIDTH - 2 * card_width, PATHS_HEIGHT])
    room *= math.sqrt(max(cards / CARDS_THAT_FIT, 1))
    scale = float(1 / (extent / room).max())
    height = extent[1] * scale
    return scale, min(math.ceil(STRETCHED / height), MAX_STRETCH) if 0 < height < THIN else 1


def _arrows(lines: Floats) -> Floats:
    """An arrowhead in the middle of each line. Of those close together and alike, one is kept."""
    along = lines[:, 1] - lines[:, 0]
    length = np.linalg.norm(along, axis=1, keepdims=True)
    drawn = length[:, 0] > 0
    middle, ahead = lines[drawn].mean(axis=1), along[drawn] / length[drawn]
    alike = np.column_stack([middle // ARROW_SPACING, ahead.round()])
    kept = np.unique(alike, axis=0, return_index=True)[1]
    middle, ahead = middle[kept], ahead[kept] * ARROW_SIZE
    tip, back, side = middle + ahead / 2, middle - ahead / 2, ahead[:, ::-1] * [0.7, -0.7]
    return np.stack([back + side, tip, back - side], axis=1)


def _outline(lines: Floats) -> str:
    return "".join(
        "M" + "L".join(f"{x:g} {y:g}" for x, y in line) for line in lines.round(2).tolist()
    )


def _dots(points: Floats) -> str:
    """Lines of no length, whose round ends are the dots."""
    return "".join(f"M{x:g} {y:g}h0" for x, y in points.round(2).tolist())
