from dataclasses import replace

import pytest

from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.changeovers import NO_TABLE, UNUSED
from fmssim.model.scenario.features import FLOOR_FEATURES, Feature
from fmssim.model.scenario.initial_state import Availability, InitialState
from fmssim.model.scenario.keys import build_settings, with_values
from fmssim.model.scenario.operators import Hours
from fmssim.model.scenario.routing import build_routing
from fmssim.model.scenario.windows import Window

# Part p goes to m1 and then m2, q to m1, and r to m2.
NAMES = [list("ppqr"), list("1211"), ["m1", "m2", "m1", "m2"], [""] * 4]
TABLE = {"families": ["q", "p"], "times": [[0, 3], [4, 1]], "first": [5, 6]}
LOADING = {"setup.part_load": 1}
NO_ROOM = {"buffers.places": 0, "buffers.store": False}
FIXTURE = {"parts.p.fixture": "F", "fixtures.F": 1}


def cell(keys, **columns):
    routing = build_routing(NAMES, [1] * 4, **columns)
    return Scenario(routing, build_settings(with_values({}, keys)))


def families_of(scenario):
    changeovers = scenario.shop.changeovers
    return "".join(changeovers.families[family] for family in changeovers.option_family)


def test_a_family_is_the_rows_or_the_parts_or_the_products_name():
    keys = {"setup.changeover": 1, "parts.p.family": "B", "parts.q.quantity": 2}
    assert families_of(cell(keys, families=["A", "", "", ""])) == "ABqqr"


def test_a_machines_own_table_wins_and_all_times_are_scaled():
    keys = {"setup.changeover": 7, "machines.m1.changeover": TABLE, "setup.changeover_scale": 0.5}
    shop = cell(keys, setups=[0, 9, 0, 0]).shop
    changeovers = shop.changeovers
    p, q = map(changeovers.families.index, "pq")
    table = changeovers.tables[changeovers.table[0]]
    assert shop.resolution == 2
    assert [table[p, q], table[q, p], table[p, p], table[UNUSED, p]] == [4, 3, 1, 6]
    assert (changeovers.table[1], changeovers.single[1]) == (NO_TABLE, 7)
    assert (changeovers.option_setup.tolist(), changeovers.longest) == ([0, 9, 0, 0], 16)


def test_pieces_and_identical_machines_repeat_a_rows_setup():
    keys = {"parts.p.quantity": 2, "machines.m1.count": 2}
    changeovers = cell(keys, setups=[1, 2, 3, 4]).shop.changeovers
    assert changeovers.option_setup.tolist() == [1, 1, 2, 1, 1, 2, 3, 3, 4]
    assert changeovers.operation_source.tolist() == [0, 1, 0, 1, 2, 3]


def test_machines_with_equal_tables_share_one():
    keys = {"machines.m1.changeover": TABLE, "machines.m2.changeover": TABLE, "parts.r.family": "q"}
    assert cell(keys).shop.changeovers.table.tolist() == [0, 0]


def test_operators_are_numbered_group_by_group():
    groups = [{"count": 2}, {"start": 1, "duration": 2, "every": 5}, {"count": 0}, {"duration": 4}]
    shop = cell(LOADING | {"operators": groups, "machines.m2.operator": "never"}).shop
    in_shifts = Hours((Window(0, 1, 0, True), Window(3, 3, 5, True)))
    assert shop.operators.hours == (Hours(), Hours(), in_shifts, Hours(leaves=4))
    assert shop.operators.attendance == ("setup", "never")
    assert shop.resources[shop.operators.resource].units == 4


def test_only_a_machine_that_can_be_full_has_places():
    shop = cell(NO_ROOM | {"buffers.places": 1, "machines.m1.places": 2}).shop
    assert shop.places.capacity == {1: 2}
    assert shop.resources[shop.places.resource[1]][1:3] == ("m2", 2)


@pytest.mark.parametrize(
    ("keys", "features"),
    [
        ({"setup.changeover": 1}, "CHANGEOVERS"),
        ({"setup.changeover": 1, "setup.changeover_scale": 0}, ""),
        ({"setup.changeover": 1, "operators.0.count": 1}, "CHANGEOVERS OPERATORS"),
        ({"machines.m1.operator": "always", "operators.0.start": 1}, "OPERATORS OPERATOR_HOURS"),
        (LOADING | {"operators": [{"duration": 2, "every": 2}]}, "OPERATORS"),
        (FIXTURE, "FIXTURES"),
        (FIXTURE | {"fixtures.F": "unlimited"}, ""),
        (NO_ROOM, "PLACES"),
        (NO_ROOM | {"buffers.places": 2}, ""),
        ({"buffers.places": 0, "transport.travel": 1}, "PLACES STORE"),
    ],
)
def test_the_features_in_force_and_none_when_ideal(keys, features):
    scenario = cell(keys)
    assert scenario.features & FLOOR_FEATURES == {Feature[name] for name in features.split()}
    assert (scenario.warnings, scenario.ideal().features) == ((), set())


def test_the_ideal_scenario_pays_no_setup_column():
    scenario = cell({}, setups=[1, 0, 0, 0])
    assert (scenario.features, scenario.ideal().features) == ({Feature.CHANGEOVERS}, set())


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"parts.p.family": "A"}, "family: it has no effect without a changeover time"),
        ({"setup.changeover_scale": 2}, "there is no changeover to scale"),
        ({"setup.changeover": 1, "parts.q.family": "p", "parts.r.family": "p"}, "have the same"),
        ({"machines.m1.changeover": TABLE, "parts.q.family": "p"}, "no operation has the family q"),
        ({"machines.m1.operator": "always"}, "no effect without operators"),
        ({"operators.0.count": 1}, "operators: they have no work"),
        ({"fixtures.F": 1}, "fixtures: no part uses F"),
        ({"machines.m1.places": 0}, "travel to the central buffer takes no time"),
        ({"buffers.store": False}, "no effect while places are unlimited"),
    ],
)
def test_a_key_without_effect_gets_one_warning(keys, warning):
    (given,) = cell(keys).warnings
    assert warning in given


def test_a_family_that_the_routing_overrides_gets_a_warning():
    keys = {"setup.changeover": 1, "parts.p.family": "B", "parts.q.family": "B"}
    (warning,) = cell(keys, families=["A", "", "A", ""]).warnings
    assert "in every row of q, so parts.NAME.family is ignored" in warning


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"setup.changeover": TABLE}, "the table for m2 is missing the family 'r' of r"),
        ({"setup.changeover": TABLE | {"first": [1]}}, "2 families need 2 times in `first`"),
        ({"parts.p.fixture": "vise", "fixtures.vice": 1}, "did you mean 'vice'"),
    ],
)
def test_keys_that_do_not_fit_together_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        cell(keys)


def test_a_part_cannot_start_at_a_machine_with_limited_places():
    scenario = cell({"machines.m1.places": 0, "transport.travel": 1})
    at_m2 = replace(scenario, initial_state=InitialState({"p": Availability(0, "m2")}))
    assert at_m2.shop.part_starts[0].station == 1
    with pytest.raises(InputError, match="p starts at m1, which has limited buffer places"):
        replace(scenario, initial_state=InitialState({"p": Availability(0, "m1")}))


@pytest.mark.parametrize(
    ("name", "most", "keys"),
    [
        ("CHANGEOVER_TIMES", 4, {"machines.m1.changeover": TABLE}),
        ("OPERATORS", 3, {"operators": [{"count": 2}, {}]}),
        ("FIXTURES", 3, {"fixtures": {"F": 1, "G": 2, "H": "unlimited"}}),
        ("PLACES", 2, NO_ROOM),
    ],
)
def test_a_scenario_may_be_at_a_limit_and_not_past_it(monkeypatch, name, most, keys):
    monkeypatch.setattr(limits, name, most)
    cell(keys)
    monkeypatch.setattr(limits, name, most - 1)
    with pytest.raises(InputError, match=f"{most} {name.lower().replace('_', ' ')} exceed the"):
        cell(keys)
