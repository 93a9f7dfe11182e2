import pytest

from fmssim.model.errors import InputError
from tests.builders import scenario_of

TABLE = {"stations": ["LU", "mill", "saw"], "times": [[0, 1, 2], [3, 0, 4], [5, 6, 0]]}


def mills(**settings):
    machines = {"mill": {"count": 2}, **settings.pop("machines", {})}
    return scenario_of("p 1 saw - 2; p 1 mill a 3; p 2 mill b 4", machines=machines, **settings)


def test_each_machine_of_a_count_has_the_options_of_its_name():
    scenario = mills()
    shop = scenario.shop
    assert (shop.machines, scenario.features) == (("mill#1", "mill#2", "saw"), set())
    assert shop.option_start.tolist() == [0, 3, 5]
    assert shop.option_machine.tolist() == [2, 0, 1, 0, 1]
    assert shop.option_kit.tolist() == [-1, 0, 0, 1, 1]
    assert shop.option_time.tolist() == [2, 3, 3, 4, 4]


def test_the_keys_of_one_machine_win_over_those_of_its_name():
    shop = mills(
        machines={"mill": {"count": 2, "slots": 5, "tool_change": 1}, "mill#2": {"slots": 7}},
        maintenance=[
            {"machine": "mill", "start": 1, "duration": 1},
            {"machine": "mill#2", "start": 9, "duration": 1},
        ],
        breakdowns={"mttr": 2, "machines": {"mill": {"mtbf": 50}, "mill#2": {"mtbf": 70}}},
    ).shop
    assert shop.tooling.slots.tolist()[:2] == [5, 7]
    assert shop.tooling.change[:, 0].tolist() == [1, 1, 0]
    assert [[window.start for window in own] for own in shop.windows] == [[1], [1, 9], []]
    assert [shop.breakdowns.of(name).mtbf for name in shop.machines] == [50, 70, None]


@pytest.mark.parametrize(("travel", "from_mill"), [(TABLE, [0, 0, 4, 3]), (2, [0, 0, 2, 2])])
def test_identical_machines_have_no_drive_between_them(travel, from_mill):
    drives = mills(transport={"travel": travel}).shop.part_fleet.travel
    assert drives[:2, :4].tolist() == [from_mill, from_mill]


@pytest.mark.parametrize("first", ["mill", "mill#1"])
def test_a_travel_table_may_list_one_machine_by_itself(first):
    times = [[0, 1, 2, 3], [4, 0, 5, 6], [7, 8, 0, 9], [1, 2, 3, 0]]
    travel = {"stations": [first, "mill#2", "saw", "LU"], "times": times}
    scenario = mills(transport={"travel": travel})
    assert (scenario.shop.part_fleet.travel[:4, :4].tolist(), scenario.warnings) == (times, ())


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"machines": {"mill#3": {"slots": 1}}}, "no machine 'mill#3'"),
        ({"machines": {"mill#1": {"count": 2}}}, "is a single machine; set machines.mill.count"),
        ({"machines": {"mill": {"count": 0}}}, "machines.mill.count: 0 is not allowed"),
        ({"machines": {"mill": {"count": 10**30}}}, "machines exceed the limit"),
        (
            {"transport": {"travel": TABLE | {"stations": ["LU", "mill#1", "saw"]}}},
            "is missing the station mill;",
        ),
    ],
)
def test_a_bad_count_or_name_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        mills(**settings)


def test_a_count_may_not_make_a_name_that_the_routing_has():
    with pytest.raises(
        InputError, match="creates a machine 'm#2', but the routing already has one"
    ):
        scenario_of("p 1 m - 1; p 2 m#2 - 1", machines={"m": {"count": 2}})
