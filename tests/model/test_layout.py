import random
from itertools import product

import pytest

from fmssim.model.errors import InputError
from fmssim.model.scenario.layout import Network
from fmssim.model.scenario.transport_settings import Layout
from tests.builders import scenario_of

LOOP = "LU j 30; j m1 20; LU m1 80; m1 m2 10; m2 LU 40"


def hall(paths=LOOP, rows="p 1 m1 t 3; p 2 m2 - 3", layout=(), transport=(), **settings):
    listed = [[a, b, float(length)] for a, b, length in map(str.split, paths.split(";"))]
    keys = {"layout": {"paths": listed, **dict(layout)}, "speed": 10, **dict(transport)}
    return scenario_of(rows, transport=keys, **settings)


def drive(scenario, origin, target, fleet="part_fleet"):
    shop = scenario.shop
    return shop.time(getattr(shop, fleet).travel[*map(shop.stations.index, (origin, target))])


def test_the_distances_are_those_of_trying_every_way():
    rng = random.Random(1)
    for _ in range(20):
        paths = [[*rng.choices("abcdef", k=2), rng.randrange(5)] for _ in range(12)]
        network = Network(Layout(paths=paths))
        nodes = list(network.nodes)
        best = {(a, b): 0 if a == b else float("inf") for a, b in product(nodes, repeat=2)}
        for _, origin, (a, b, length) in product(nodes, nodes, paths):
            best[origin, b] = min(best[origin, b], best[origin, a] + length)
        assert network.distances(nodes).ravel().tolist() == list(best.values())


@pytest.mark.parametrize(
    ("unit", "speed", "time"), [("min", 30, 1.667), ("", 3, 16.667), ("h", 7000, 26 / 3600)]
)
def test_a_drive_is_rounded_to_three_decimals_or_in_hours_to_the_second(unit, speed, time):
    assert drive(hall(transport={"speed": speed}, time_unit=unit), "LU", "m1") == time


def test_the_scale_multiplies_the_drives_of_both_fleets():
    scaled = hall(transport={"scale": 0.5})
    assert [drive(scaled, "m1", "LU", fleet) for fleet in ("part_fleet", "tool_fleet")] == [2.5] * 2


def test_tools_start_at_the_layouts_crib_unless_they_have_their_own_travel():
    paths = LOOP + "; LU crib 10; crib m1 70"
    assert drive(hall(paths), "crib", "m1", "tool_fleet") == 7
    own = hall(paths, transport={"tool_travel": 2})
    assert (drive(own, "crib", "m1", "tool_fleet"), drive(own, "LU", "m1")) == (2, 5)


def test_identical_machines_share_a_station_unless_one_has_its_own():
    shop = hall(LOOP + "; j m1#3 50; m1#3 m2 10", machines={"m1": {"count": 3}})
    assert [drive(shop, "LU", f"m1#{n}") for n in (1, 2, 3)] == [5, 5, 8]
    assert drive(shop, "m1#1", "m1#2") == 0


def test_a_station_is_reached_and_left_at_its_nearest_node():
    paths = "LU a 10; LU b 50; a LU 70; b LU 20"
    shop = hall(paths, "p 1 m1 - 1", {"stations": {"m1": ["a", "b"]}})
    assert (drive(shop, "LU", "m1"), drive(shop, "m1", "LU")) == (1, 2)


@pytest.mark.parametrize(
    ("paths", "stations", "message"),
    [
        ("LU m1 1; m1 LU 1; m2 LU 1", {}, "layout: m2 cannot be reached from LU"),
        ("LU m1 1; m1 LU 1; LU m2 1", {}, "layout: there is no route from m2 to LU"),
        ("m1 LU 1; m2 m1 1", {}, "layout: there is no route from LU to any other station"),
        ("LU m1 1; m1 m2 1", {}, "layout: LU cannot be reached from any other station"),
        ("a m1 1; a m2 1; m1 b 1; m2 b 1", {"LU": ["a", "b"]}, "there is no route from m1 to m2"),
        ("LU m1 1; m1 mill2 1; mill2 LU 1", {}, 'has no station m2.* "m2" = "mill2"'),
        (LOOP, {"m2": "n2"}, "stations: m2 is at the node 'n2', which is not on any path"),
    ],
)
def test_a_station_without_a_way_is_named(paths, stations, message):
    with pytest.raises(InputError, match=message):
        hall(paths, layout={"stations": stations})


def test_a_layout_needs_a_speed():
    with pytest.raises(InputError, match=r"set transport\.speed"):
        hall(transport={"speed": None})


def test_a_position_of_no_node_gets_a_warning():
    (warning,) = hall(layout={"positions": {"J": [0, 0]}}).warnings
    assert "no path starts or ends at J" in warning
