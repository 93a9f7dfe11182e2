import pytest

from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.plan.choices import OPEN, read_choices
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.tooling import SLOTS_UNSET, UNLIMITED_LIFE, UNLIMITED_SLOTS
from tests.builders import plan_of, scenario_of

ROWS = "p 1 m1 K 5; p 2 m2 t2 3; p 3 m2 - 1"
PLAN = "p 1 m1 K 1; p 2 m2 t2 2; p 3 m2 - 3"


def cell(values=None):
    return scenario_of(ROWS, tooling={"kits": {"K": ["t10", "t2"]}}).changed(values or {})


def test_an_option_needs_its_kits_tools_in_the_order_given():
    shop = cell().shop
    assert (shop.tools, shop.kit_names) == (("t2", "t10"), ("K", "t2"))
    assert [kit.plain for kit in shop.kits] == [False, True]
    needs = [[shop.resources[r].name for r in shop.option_needs.of(k)] for k in range(3)]
    assert needs == [["m1", "t10", "t2"], ["m2", "t2"], ["m2"]]


def test_usage_is_the_options_time_unless_the_kit_gives_one():
    shop = cell({"tooling.kits.K": {"t10": 0.5, "t2": "all"}, "tools.t10.life": 1.25}).shop
    assert (shop.resolution, shop.need_usage.tolist()) == (4, [0, 2, 20, 0, 12, 0])
    assert shop.tooling.life.tolist() == [UNLIMITED_LIFE, 5]


def test_a_kit_of_only_its_own_name_is_that_tool():
    scenario = scenario_of(ROWS, tooling={"kits": {"t2": {"t2": 1}}}, tools={"t2": {"life": 2}})
    assert (scenario.features, scenario.warnings) == ({Feature.TOOL_LIFE}, ())


def test_a_tools_own_times_win_over_the_machines_and_those_over_the_general_one():
    own = {"tools.t2.change": 7, "tools.t2.renew": 9, "machines.m2.tool_change": 3}
    shop = cell({"setup.tool_change": 5, **own}).shop
    assert shop.tooling.change.tolist() == [[7, 5], [7, 3]]
    assert shop.tooling.renew.tolist() == [[9, 5], [9, 3]]
    assert (shop.tool_change.tolist(), Feature.MACHINE_TOOL_CHANGES in shop.features) == (
        [7, 3],
        True,
    )


def test_one_change_time_on_all_machines_does_not_differ_by_machine():
    shop = scenario_of("p 1 m t 1", machines={"m": {"count": 2, "tool_change": 4}}).shop
    assert (shop.features, shop.tool_change.tolist()) == ({Feature.TOOL_CHANGES}, [4])


def test_own_copies_and_slots_win_over_the_general_ones():
    shop = cell({"tooling.copies": "unlimited", "tools.t2.copies": 1}).shop
    assert (shop.copies.tolist(), shop.tooling.unlimited.tolist()) == ([1, 2], [False, True])
    assert cell({"machines.m2.slots": 3}).shop.tooling.slots.tolist() == [SLOTS_UNSET, 3]
    both = cell({"tooling.slots": "unlimited", "machines.m2.slots": 3})
    assert both.shop.tooling.slots.tolist() == [UNLIMITED_SLOTS, 3]


def test_all_kits_are_one_lifted_key():
    assert cell({"tools.t2.copies": 1}).lifted() == {"tooling.kits": {"K": ("t10", "t2")}}
    assert "tools.t2.copies" in cell({"tools.t2.copies": 1, "tooling.copies": 2}).lifted()


def test_under_the_papers_assumptions_a_kit_is_one_tool_with_its_scarcest_tools_copies():
    scenario = cell({"tooling.copies": 3, "tools.t10.copies": 2, "machines.m1.count": 2})
    ideal = scenario.ideal().shop
    assert (ideal.tools, ideal.copies.tolist(), len(ideal.machines)) == (("K", "t2"), [1, 1], 3)
    assert scenario.changed({"policy": "part-movement"}).ideal().shop.copies.tolist() == [2, 3]
    assert scenario.changed({"tools.t10.copies": 0}).ideal().shop.copies.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"tooling.kits.K": []}, "tooling.kits.K: the kit is empty"),
        ({"tooling.kits.K": "t1"}, "'t1' is not a kit"),
        ({"tooling.kits.K": ["a", "b", "a"]}, "a is listed twice"),
        ({"tooling.kits.K": ["a", " "]}, "not the name of a tool"),
        ({"tooling.kits.K": {"a": -1}}, "the usage of a is -1"),
        ({"tooling.kits.K": {"a": True}}, "the usage of a is True"),
        ({"tooling.kits.t2": ["a", "b"]}, "tooling.kits.K: 't2' is itself a kit"),
        ({"tooling.kits.K": ["K", "b"]}, "rename the kit or the tool"),
        ({"tools.K.copies": 2}, "'K' is a kit; set these keys on its tools"),
        ({"tools.t100.life": 2}, "nor a kit has a tool 't100'; did you mean 't10'"),
        ({"tools.t2.life": 0}, "tools.t2.life: 0 is not allowed"),
        ({"tooling.slots": 2.5}, "tooling.slots: 2.5 is not a count"),
        ({"machines.m3.slots": 2}, "machines.m3: the routing has no machine 'm3'"),
        ({"tooling.kits.K": list(map(str, range(1001)))}, "1,001 tools in one kit"),
    ],
)
def test_a_bad_key_is_refused(values, message):
    with pytest.raises(InputError, match=message):
        cell(values)


@pytest.mark.parametrize(
    ("limit", "most", "values"),
    [
        ("KIT_MEMBERS", 2, {}),
        ("OPTION_TOOLS", 15, {"machines.m1.count": 2, "parts.p.quantity": 3}),
        ("OPTIONS", 5, {"machines.m2.count": 2}),
        ("MACHINES", 5, {"machines.m2.count": 4}),
        ("TOOL_COPIES", 6, {"machines.m2.count": 2, "tooling.copies": "unlimited"}),
        ("CHANGE_TIMES", 4, {"machines.m2.tool_change": 1}),
    ],
)
def test_sizes_count_kits_and_identical_machines(monkeypatch, limit, most, values):
    monkeypatch.setattr(limits, limit, most)
    cell(values)
    monkeypatch.setattr(limits, limit, most - 1)
    with pytest.raises(InputError, match="exceed the limit"):
        cell(values)


@pytest.mark.parametrize(
    ("values", "warning"),
    [
        ({"tooling.kits.L": ["z"], "tools.z.copies": 2}, "no operation uses L"),
        ({"tools.t2.renew": 1}, "`renew` has no effect without a tool life; set `life` for t2"),
        ({"tooling.kits.K": {"a": 1}}, "usage has no effect without a tool life; set `life` for a"),
        ({"tooling.slots": 1}, "has slots, so they cannot be used there: K (on m1)"),
        ({"tools.t2.life": 4}, "cannot be used: t2 (in p operation 1 on m1)"),
    ],
)
def test_a_key_that_is_probably_not_meant_gets_one_warning(values, warning):
    (found,) = cell(values).warnings
    assert warning in found


def test_a_kit_that_just_fits_and_a_life_that_just_lasts_get_no_warning():
    scenario = cell({"tooling.slots": 2, "tools.t2.life": 5})
    assert scenario.warnings == ()
    assert read_choices(scenario.shop, plan_of(PLAN)).tools == [(1, 0), (0,), ()]


def test_tooling_keys_without_tools_get_a_warning():
    assert "no operation needs a tool" in scenario_of("p 1 m - 1", tooling={"slots": 3}).warnings[0]


@pytest.mark.parametrize(
    ("values", "columns", "copies", "noted"),
    [
        ({}, {}, [0, 0], False),
        ({"tooling.copies": 2}, {"copies": [(2, None), None, None]}, [1, OPEN], False),
        ({"tools.t2.copies": 2}, {"copy": [2, None, None]}, [0, 1], False),
        ({"tooling.copies": 2}, {"copies": [(3, 2), None, None]}, [OPEN, 1], True),
        ({"tooling.copies": 2}, {"copy": [3, None, None]}, [OPEN, OPEN], True),
        ({"tooling.copies": "unlimited"}, {"copies": [(2, 2), None, None]}, [0, 0], True),
    ],
)
def test_a_plan_names_the_copies_of_a_kit(values, columns, copies, noted):
    choices = read_choices(cell(values).shop, plan_of(PLAN, **columns))
    assert (choices.units(0), bool(choices.notes)) == ([0, *copies], noted)


@pytest.mark.parametrize("values", [{"tooling.copies": "unlimited"}, {"tooling.copies": 2}])
def test_where_tools_stay_each_machine_gets_its_own_copy(values):
    choices = read_choices(cell({"policy": "part-movement", **values}).shop, plan_of(PLAN))
    assert choices.copies == [[0, 0], [1], []]


@pytest.mark.parametrize(
    ("values", "columns", "message"),
    [
        (
            {"machines.m1.slots": 1},
            {},
            "row 1: p operation 1 uses K, of size 2, on m1, which has slots = 1",
        ),
        (
            {"machines.m2.slots": 0},
            {},
            "row 2: p operation 2 uses t2, of size 1, on m2, which has slots = 0",
        ),
        (
            {"tools.t2.life": 4},
            {},
            "row 1: p operation 1 uses t2 for 5 on m1, but the tool's life is 4",
        ),
        (
            {},
            {"copies": [(1,), None, None]},
            "row 1: .* has a kit of size 2, but the column copies lists 1",
        ),
        ({}, {"copies": [(1, 0), None, None]}, "row 1: .* are numbered from 1"),
        ({"policy": "part-movement"}, {}, "tool t2 is planned on m1 and m2"),
    ],
)
def test_a_plan_that_does_not_fit_the_tooling_is_refused(values, columns, message):
    with pytest.raises(InputError, match=message):
        read_choices(cell(values).shop, plan_of(PLAN, **columns))


def test_opening_the_copy_opens_a_kits_copies():
    plan = plan_of(PLAN, copies=[(2, None), None, None])
    assert plan.to_frame()["copies"][0] == "2 -"
    assert plan.opened("copy") == plan_of(PLAN)
