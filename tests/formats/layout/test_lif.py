import json

import pytest

from fmssim.formats import load
from fmssim.model.errors import InputError

POINTS = {"n1": (0, 0), "n2": (30, 0), "n3": (30, 40), "n4": (0, 40)}
LOOP = ["n1 n2", "n2 n3", "n3 n1"]  # 70 from LU to m1, and 50 back
STATIONS = [
    {"stationId": "LU", "interactionNodeIds": ["n1"]},
    {"stationId": "S7", "stationName": "M1", "interactionNodeIds": ["n3"], "stationHeight": "0.5"},
]


def node(name, types="agv"):
    return {
        "nodeId": name,
        "mapId": "hall",
        "nodePosition": dict(zip("xy", POINTS[name], strict=True)),
        "vehicleTypeNodeProperties": [{"vehicleTypeId": one} for one in types.split()],
    }


def edge(ends, types="agv", **keys):
    start, end = ends.split()
    own = [{"vehicleTypeId": one, "rotationAllowed": False, **keys} for one in types.split()]
    return {
        "edgeId": ends,
        "startNodeId": start,
        "endNodeId": end,
        "vehicleTypeEdgeProperties": own,
    }


def layout(nodes=None, edges=None, stations=STATIONS, **keys):
    return {
        "layoutId": "hall",
        "layoutVersion": "1",
        "nodes": list(map(node, POINTS)) if nodes is None else nodes,
        "edges": list(map(edge, LOOP)) if edges is None else edges,
        "stations": stations,
        **keys,
    }


def lif(*layouts, version="1.0.0"):
    meta = {"projectIdentification": "test", "creator": "test", "lifVersion": version}
    return {"metaInformation": meta, "layouts": list(layouts or [layout()])}


def version_2(document):
    text = json.dumps(document["layouts"]).replace('"vehicleType', '"mobileRobotType')
    for name in ("agv", "fork"):
        series = json.dumps([{"manufacturer": "Acme", "seriesName": name}])
        text = text.replace(f'"mobileRobotTypeId": "{name}"', f'"mobileRobotTypes": {series}')
    origin = {"originId": "site", "layouts": json.loads(text)}
    return {"metaInformation": {"lifVersion": "2.0.0"}, "origins": [origin]}


def two_types():
    """Only the fork may drive straight from LU to m1."""
    edges = [*(edge(ends, "agv fork") for ends in LOOP), edge("n1 n3", "fork")]
    return lif(layout([node(name, "agv fork") for name in POINTS], edges))


@pytest.fixture
def hall(write):
    def read(document, keys='"hall.json"', **settings):
        write(json.dumps(document), "hall.json")
        text = f'routing = [["p", "1", "m1", "", 3]]\n[transport]\nspeed = 1\nlayout = {keys}'
        return load(write(text, "hall.toml"), settings)

    return read


def drives(scenario):
    """From LU to m1, and back."""
    travel = scenario.shop.part_fleet.travel
    return scenario.shop.time(travel[1, 0]), scenario.shop.time(travel[0, 1])


@pytest.mark.parametrize(
    "document",
    [
        lif(),
        version_2(lif()),
        json.loads(json.dumps(lif()).replace('"x": 30', '"x": "30.0"').replace('"n1"', "1")),
        lif(layout(edges=[edge(ends, "") for ends in LOOP])),
        lif(layout([node("n1"), node("n2") | {"nodeName": "Load/Unload"}, node("n3")])),
        lif(layout([node("n1") | {"nodeName": "LU"}, node("n2"), node("n3")], None, STATIONS[1:])),
        lif(
            layout([node("n1"), node("n2")], [edge("n1 n2"), edge("n2 n3")], STATIONS[:1]),
            layout([node("n3")], [edge("n3 n1")], STATIONS[1:], layoutId="annex"),
        ),
    ],
    ids=["1", "2", "text", "no types", "station first", "node's name", "two layouts"],
)
def test_edges_are_one_way_and_as_long_as_their_nodes_are_apart(hall, document):
    scenario = hall(document)
    assert (drives(scenario), scenario.warnings) == ((70, 50), ())


def test_a_station_is_reached_at_the_nearest_of_its_interaction_nodes(hall):
    stations = [STATIONS[0], {"stationId": "m1", "interactionNodeIds": ["n3", "n2", "n4"]}]
    assert drives(hall(lif(layout(stations=stations)))) == (30, 50)


def test_stations_with_other_ids_are_listed_and_the_scenario_says_which_is_which(hall):
    document = lif(layout(stations=[STATIONS[0], STATIONS[1] | {"stationName": "Mill"}]))
    with pytest.raises(InputError, match=r"has no station m1 \(its unused stations are S7"):
        hall(document)
    scenario = hall(document, '{ paths = "hall.json", stations = { m1 = "S7" } }')
    assert (drives(scenario), scenario.warnings) == ((70, 50), ())


@pytest.mark.parametrize("document", [two_types(), version_2(two_types())])
def test_vehicle_types_with_different_edges_need_a_choice(hall, document):
    with pytest.raises(InputError, match=r"may use different edges; .* read\.vehicle_type="):
        hall(document)
    assert drives(hall(document, **{"read.vehicle_type": "agv"})) == (70, 50)
    assert drives(hall(document, **{"read.vehicle_type": "Fork"})) == (50, 50)
    with pytest.raises(InputError, match="there is no vehicle type 'tug'"):
        hall(document, **{"read.vehicle_type": "tug"})


def test_a_node_is_closed_to_a_type_that_it_does_not_list(hall):
    document = two_types()
    document["layouts"][0]["nodes"][1] = node("n2", "fork")
    with pytest.raises(InputError, match="m1 cannot be reached from LU"):
        hall(document, **{"read.vehicle_type": "agv"})


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"maxSpeed": "0.5"}, "speed limits"),
        ({"loadRestriction": {"loaded": False, "unloaded": True}}, "load restrictions"),
        ({"trajectory": {"controlPoints": [{"x": 15, "y": 9}]}}, "curved trajectories"),
        ({"rotationAtEndNodeAllowed": "NONE"}, "limits on rotation"),
        ({"physicalLineGuidedProperty": {"length": 35}}, "lengths of guide lines"),
    ],
)
def test_what_is_not_used_gets_a_warning(hall, keys, warning):
    straight = edge("n2 n3", trajectory={"controlPoints": [{"x": 30, "y": 9}]})
    scenario = hall(lif(layout(edges=[edge("n1 n2", **keys), straight, edge("n3 n1")])))
    assert drives(scenario) == (70, 50)
    assert scenario.warnings[0].endswith(f": {warning} on 1 edge")


def test_an_edge_that_is_closed_both_loaded_and_unloaded_is_left_out(hall):
    closed = edge("n1 n3", loadRestriction={"loaded": False, "unloaded": False})
    scenario = hall(lif(layout(edges=[*map(edge, LOOP), closed])))
    assert drives(scenario) == (70, 50)
    assert "no vehicle may use 1 of the edges" in scenario.warnings[0]


def test_levels_are_drawn_apart_and_a_lift_gets_a_warning(hall):
    ground = layout([node("n1"), node("n3")], [edge("n1 n2"), edge("n3 n1")], layoutLevelId="0")
    scenario = hall(lif(ground, layout([node("n2")], [edge("n2 n3")], [], layoutLevelId="1")))
    assert drives(scenario) == (70, 50)
    assert scenario.settings.transport.layout.positions["n2"][1] > 40
    assert "2 of the edges connect different levels" in scenario.warnings[0]


def test_an_unknown_version_gets_a_warning(hall):
    assert "lifVersion 3.1.0 is unknown" in hall(lif(version="3.1.0")).warnings[0]


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"nodes": []}, "the file has no `layouts` with `edges`"),
        ([], "the file has no `layouts` with `edges`"),
        (lif(layout([{"nodeId": "n1"}])), "layouts.0.nodes.0.nodePosition: this key is required"),
        (lif(layout([node("n1") | {"nodePosition": {"x": True, "y": 0}}])), "nodePosition.x: "),
        (lif(layout(edges=["n1"])), "layouts.0.edges.0: this must be an object"),
        (lif(layout(edges=[edge("n1 n9")])), "the edge n1 n9 refers to the unknown node 'n9'"),
        (lif(layout([node("n1"), node("n2") | {"nodeId": "n1"}])), "two nodes have the id 'n1'"),
        (lif(layout(edges=[edge("n1 n2"), edge("n2 n1")])), "m1 cannot be reached"),
    ],
)
def test_a_fault_is_named(hall, document, message):
    with pytest.raises(InputError, match=message):
        hall(document)
