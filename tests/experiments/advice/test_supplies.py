import pytest

from fmssim.experiments.advice.supplies import SUPPLIES, to_add, to_remove
from fmssim.formats import parse_setting
from fmssim.model.scenario.resources import ResourceKind
from tests.builders import listed_plan, scenario_of


def test_every_kind_of_resource_is_a_supply():
    assert set(ResourceKind) == set(SUPPLIES)


@pytest.mark.parametrize("tool", ["D=8", 'a."b', "T[1]"])
def test_the_advised_setting_can_be_typed_whatever_the_tools_name(tool):
    cell = scenario_of(f"p1 1 m1 {tool} 5")
    (supply,) = to_add(cell, [tool])
    key, value = parse_setting(f"{supply.key}=2")
    assert cell.changed({key: value}).settings.tools[tool].copies == 2


def changes(supplies, step):
    return {supply.describe_change(step): supply.values(step) for supply in supplies}


def test_each_group_of_operators_is_tried_and_may_lose_its_last_if_another_is_left():
    one = scenario_of("p1 1 m1 - 5", setup={"part_load": 1}, operators=[{"count": 1}])
    assert changes(to_add(one, []), +1) == {"one more operator": {"operators.0.count": 2}}
    assert to_remove(one, listed_plan(one)) == []
    two = one.changed({"operators.1.start": 8})
    assert changes(to_remove(two, listed_plan(two)), -1) == {
        "one fewer operator in operators.0": {"operators.0.count": 0},
        "one fewer operator in operators.1": {"operators.1.count": 0},
    }


def test_places_change_everywhere_and_at_the_fullest_machine():
    rows = "p1 1 m1 - 1; p2 1 m2 - 1; p3 1 m3 - 1; p4 1 m3 - 1"
    cell = scenario_of(rows, buffers={"places": 1, "store": False}, machines={"m3": {"places": 2}})
    assert changes(to_add(cell, [], "m2"), +1) == {
        "one more place at each machine": {"buffers.places": 2, "machines.m3.places": 3},
        "one more place at m2": {"machines.m2.places": 2},
    }
    assert list(changes(to_remove(cell, listed_plan(cell)), -1).values()) == [
        {"buffers.places": 0, "machines.m3.places": 1}
    ]
    tight = cell.changed({"buffers.places": 0})
    assert changes(to_remove(tight, listed_plan(tight)), -1) == {
        "one fewer place at m3": {"machines.m3.places": 1}
    }
