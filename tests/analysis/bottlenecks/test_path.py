"""What operations waited for, the critical path, and the bottleneck."""

import pytest

from fmssim.analysis import bottleneck, critical_path, verify, waited_for
from fmssim.simulation import simulate
from tests.analysis.schedules import schedule_of
from tests.builders import listed_plan, scenario_of

TWO = "p1 1 m1 - 5; p2 1 m2 - 5"
ONE_VEHICLE = {"transport": {"travel": 4, "part_agvs": 1}}
WINDOW = {"maintenance": [{"start": 4, "duration": 3}]}
LINE = "; ".join(f"p{i} 1 m1 - 1; p{i} 2 m2 - 6; p{i} 3 m3 - 1" for i in range(4))


def run(routing, **settings):
    scenario = scenario_of(routing, **settings)
    return scenario, simulate(scenario, listed_plan(scenario))


def test_the_path_through_a_vehicle_points_at_its_records():
    schedule = schedule_of(
        "p1 1 m1 - 4 9; p2 1 m2 - 12 17",
        "part 1 p1 LU m1 0 4; part 1 - m1 LU 4 8; part 1 p2 LU m2 8 12",
    )
    assert critical_path(scenario_of(TWO, **ONE_VEHICLE), schedule) == [
        ("loaded", "part AGV 1", 0, 4, None, 0),
        ("empty", "part AGV 1", 4, 8, None, 1),
        ("loaded", "part AGV 1", 8, 12, None, 2),
        ("processing", "m2", 12, 17, 1, None),
    ]


def test_the_path_names_a_release_a_window_and_a_needless_gap():
    scenario = scenario_of(
        "p1 1 m1 l1 6; p1 2 m2 - 1",
        parts={"p1": {"release": 1}},
        setup={"tool_change": 2},
        **WINDOW,
    )
    schedule = schedule_of("p1 1 m1 l1 9 15; p1 2 m2 - 17 18")
    assert verify(scenario, schedule) == []
    assert [link[:4] for link in critical_path(scenario, schedule)] == [
        ("release", "p1", 0, 1),
        ("maintenance", "m1", 1, 7),
        ("setup", "m1", 7, 9),
        ("processing", "m1", 9, 15),
        ("slack", "m2", 15, 17),
        ("processing", "m2", 17, 18),
    ]


@pytest.mark.parametrize(
    ("time", "start", "waits", "cause"),
    [
        (6, 7, [("maintenance", 0, 7)], "maintenance"),
        (6, 8, [("maintenance", 0, 7), ("slack", 7, 8)], "slack"),
        (1, 7, [("slack", 0, 3), ("maintenance", 3, 7)], "maintenance"),
    ],
)
def test_maintenance_gets_only_the_time_at_which_the_operation_could_not_start(
    time, start, waits, cause
):
    scenario = scenario_of(f"p1 1 m1 - {time}", **WINDOW)
    schedule = schedule_of(f"p1 1 m1 - {start} {start + time}")
    path = critical_path(scenario, schedule)
    assert [(link.kind, link.start, link.end) for link in path[:-1]] == waits
    assert waited_for(scenario, schedule)[0].kind == cause


def test_under_priority_control_the_path_follows_the_part_for_which_a_tool_was_sent():
    scenario, schedule = run(
        "p1 1 m1 - 5; p1 2 m2 l1 1",
        transport={"tool_travel": 2, "tool_agvs": 1},
        control={"sequence": "priority"},
    )
    assert [link[:4] for link in critical_path(scenario, schedule)] == [
        ("processing", "m1", 0, 5),
        ("loaded", "tool AGV 1", 5, 7),
        ("processing", "m2", 7, 8),
    ]


@pytest.mark.parametrize(
    ("routing", "settings", "kind", "text"),
    [
        ("p1 1 m1 - 5", {}, "nothing", "nothing"),
        ("p1 1 m1 - 5", {"parts": {"p1": {"release": 2}}}, "release", "the release of p1"),
        ("p1 1 m1 l1 5; p1 2 m1 l1 5", {}, "part", "its previous operation, on m1"),
        ("p1 1 m1 - 5; p2 1 m1 - 5", {}, "machine", "machine m1, busy with p1 operation 1"),
        ("p1 1 m1 l1 5; p2 1 m2 l1 5", {}, "tool", "tool l1, busy with p1 operation 1"),
        (
            "p1 1 m1 l1 5",
            {"transport": {"tool_travel": 1}},
            "tool",
            "tool l1, on its way from crib",
        ),
        (TWO, {"transport": {"travel": 4}}, "part", "part p2, on its way from LU"),
        (TWO, ONE_VEHICLE, "part-agv", "part p2, on its way from LU after waiting for part AGV 1"),
        (TWO, {"pallets": 1}, "pallet", "a pallet, held by p1"),
        ("p1 1 m1 - 6", WINDOW, "maintenance", "m1 to be back in service"),
    ],
)
def test_what_the_last_operation_waited_for(routing, settings, kind, text):
    cause = waited_for(*run(routing, **settings))[-1]
    assert (cause.kind, cause.text) == (kind, text)


@pytest.mark.parametrize(
    ("routing", "settings", "kind", "name", "share"),
    [
        (LINE, {}, "machine", "m2", 24 / 26),
        (LINE, {"pallets": 1}, "pallets", "pallets", 1),
        (LINE, {"pallets": 3}, "machine", "m2", 24 / 26),
        ("p1 1 m1 - 2; p1 2 m1 - 2; p1 3 m1 - 2; p2 1 m1 - 2", {"pallets": 1}, "machine", "m1", 1),
        ("p1 1 m1 l1 5; p2 1 m1 l1 5; p3 1 m2 l1 5", {}, "tool", "l1", 1),
        ("p1 1 m1 l1 5; p2 1 m2 l1 5", {"transport": {"tool_travel": 3}}, "tool", "l1", 1),
        (TWO, ONE_VEHICLE, "part-agv", "part AGVs", 12 / 17),
        (
            "p1 1 m1 l1 1; p2 1 m2 l2 1",
            {"transport": {"tool_travel": 3, "tool_agvs": 1}},
            "tool-agv",
            "tool AGVs",
            9 / 10,
        ),
        ("p1 1 m1 l1 9; p1 2 m1 l1 9; p2 1 m2 - 1", {}, "part", "p1", 1),
        ("p1 1 m1 - 1; p1 2 m2 - 1", ONE_VEHICLE, "part", "p1", 1),
        ("p1 1 m1 - 6", WINDOW, "maintenance", "m1", 7 / 13),
        ("p1 1 m1 - 0", {}, "nothing", "", 0),
    ],
)
def test_a_known_bottleneck_is_found(routing, settings, kind, name, share):
    assert bottleneck(*run(routing, **settings))[:3] == (kind, name, share)


def test_the_bottleneck_comes_with_a_sentence_and_the_paths_makeup():
    found = bottleneck(*run(TWO, **ONE_VEHICLE))
    assert found.sentence == (
        "The bottleneck is the fleet of part AGVs, which accounts for 71% of the critical path; "
        "next is the route of part p2, with 29%."
    )
    assert [share[:3] for share in found.makeup] == [
        ("part-agv", "part AGVs", 12),
        ("part", "p2", 5),
    ]
    assert found.activities == {"loaded": 8 / 17, "processing": 5 / 17, "empty": 4 / 17}
