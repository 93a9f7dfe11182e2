import pytest

from fmssim.analysis import bottleneck, critical_path, verify, waited_for
from tests.analysis.initial_states import starting_from
from tests.analysis.schedules import schedule_of
from tests.builders import scenario_of

ROUTING = "p1 1 m1 l1 1; p2 1 m2 - 0"


@pytest.mark.parametrize(
    ("state", "name", "owner", "text"),
    [
        ("p1 5", "p1", ("part", "p1"), "part p1 to become available"),
        ("m1 5", "m1", ("machine", "m1"), "machine m1 to become available"),
        ("l1 5", "l1", ("tool", "l1"), "tool l1 to become available"),
        ("pallet#1 5", "pallet 1", ("pallets", "pallets"), "pallet 1 to become available"),
    ],
)
def test_the_path_starts_with_the_wait_for_what_was_not_yet_available(state, name, owner, text):
    scenario = starting_from(scenario_of(ROUTING, pallets=1), state)
    run = scenario, schedule_of("p1 1 m1 l1 5 6; p2 1 m2 - 6 6")
    assert verify(*run) == []
    assert critical_path(*run)[0][:4] == ("release", name, 0, 5)
    assert bottleneck(*run)[:2] == owner
    assert waited_for(*run)[0].text == text


def test_a_vehicle_that_is_available_late_is_the_bottleneck():
    scenario = scenario_of("p1 1 m1 - 1", transport={"travel": 1, "part_agvs": 1})
    run = (
        starting_from(scenario, "part-agv#1 5"),
        schedule_of("p1 1 m1 - 6 7", "part 1 p1 LU m1 5 6"),
    )
    assert critical_path(*run)[0][:4] == ("release", "part AGV 1", 0, 5)
    assert bottleneck(*run)[:3] == ("part-agv", "part AGVs", 5 / 7)
    assert waited_for(*run)[0].kind == "part-agv"
