import math
from itertools import combinations, pairwise

import numpy as np
import pytest

from fmssim.report.html.hall_drawing import hall_drawing
from tests.builders import scenario_of


def loop(positions, unplaced=(), **settings):
    """A one-way loop through the nodes in their order. Those named m... are machines."""
    nodes = [*positions, "LU"]
    paths = [[a, b, math.dist(positions[a], positions[b])] for a, b in pairwise(nodes)]
    placed = {node: at for node, at in positions.items() if node not in unplaced}
    rows = "; ".join(f"p{node} 1 {node} - 1" for node in positions if node.startswith("m"))
    transport = {"layout": {"paths": paths, "positions": placed}, "speed": 1}
    return scenario_of(rows, transport=transport, **settings)


SQUARE = {"LU": [0, 0], "j": [20, 0], "k": [40, 0], "m1": [40, 20], "m2": [0, 20]}
THIN = {"LU": [0, 0]} | {f"m{i}": [4 * (i > 10), 20 * min(i, 21 - i)] for i in range(1, 21)}
CLOSE = {"LU": [0, 0], "j": [100, 0]} | {f"m{i}": [100 - i / 10, 50] for i in range(8)}


def test_the_drawing_is_to_scale_with_y_upwards():
    points = hall_drawing(loop(SQUARE), 0).points
    scale = (points[2, 0] - points[0, 0]) / 40
    assert (points - points[0]) / [scale, -scale] == pytest.approx(np.array([*SQUARE.values()]))


@pytest.mark.parametrize(
    "scenario",
    [loop(THIN), loop(CLOSE), loop(SQUARE, machines={"m1": {"count": 9}})],
    ids=["thin", "close", "identical"],
)
def test_cards_are_on_the_page_and_cover_neither_each_other_nor_a_node(scenario):
    drawing = hall_drawing(scenario, 1)
    cards, card = np.array([*drawing.cards.values()]), np.array(drawing.card)
    assert len(cards) == len(scenario.shop.machines) + 1
    assert (cards >= card / 2).all()
    assert (cards + card / 2 <= drawing.size).all()
    assert all((abs(a - b) >= card).any() for a, b in combinations(cards, 2))
    assert (abs(cards[:, None] - drawing.points) > card / 2).any(axis=2).all()


def test_a_long_thin_hall_lies_across_the_page_with_its_lanes_apart():
    drawing = hall_drawing(loop(THIN), 0)
    width, height = np.ptp(drawing.points, axis=0)
    assert drawing.is_turned
    assert width > height > drawing.card.y


def test_only_one_way_paths_have_arrows_and_they_point_ahead():
    paths = [["LU", "j", 1], ["j", "LU", 1], ["j", "m1", 1], ["m1", "k", 1], ["k", "LU", 1]]
    positions = {"LU": [0, 0], "j": [10, 0], "m1": [20, 0], "k": [20, 0]}
    layout = {"paths": paths, "positions": positions}
    scenario = scenario_of("p 1 m1 - 1", transport={"layout": layout, "speed": 1})
    arrows = hall_drawing(scenario, 0).outlines()["arrows"].split("M")[1:]
    across = [[float(point.split()[0]) for point in arrow.split("L")] for arrow in arrows]
    back, forward = sorted(across)
    assert back[1] < back[0] < forward[0] < forward[1]


def test_a_junction_needs_no_position_but_a_station_does():
    points = hall_drawing(loop(SQUARE, unplaced=["j"]), 0).points
    assert points == pytest.approx(hall_drawing(loop(SQUARE), 0).points, abs=1e-6)
    assert hall_drawing(loop(SQUARE, unplaced=["m1"]), 0) is None
