from dataclasses import replace
from typing import get_args, get_origin

import pytest

from fmssim.model.errors import InputError
from fmssim.model.scenario.features import BASIC_KEYS, KEPT_WHEN_IDEAL, Feature, matches
from fmssim.model.scenario.initial_state import Availability, InitialState
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.scenario.settings import Section, Settings
from tests.builders import paper_example, scenario_of

CASES = {
    Feature.TOOL_COPIES: {"tools.l1.copies": 2},
    Feature.UNLIMITED_COPIES: {"tooling.copies": "unlimited"},
    Feature.KITS: {"tooling.kits.l1": ["a", "b"]},
    Feature.MAGAZINES: {"machines.m1.slots": 2},
    Feature.PRELOADING: {"tooling.preloaded": True},
    Feature.TOOL_LIFE: {"tools.l1.life": 50},
    Feature.PARTS_STAY: {"policy": "tool-movement"},
    Feature.TOOLS_STAY: {"policy": "part-movement"},
    Feature.TOOL_CHANGES: {"tools.l2.change": 1},
    Feature.PART_LOADING: {"setup.part_load": 1},
    Feature.PART_TRANSPORT: {"transport.travel": 1, "transport.tool_travel": 0},
    Feature.TOOL_TRANSPORT: {"transport.tool_travel": 1},
    Feature.PALLET_LIMIT: {"pallets": 2},
    Feature.RELEASE_DATES: {"parts.p1.release": 1},
    Feature.MAINTENANCE: {"maintenance": [{"start": 1, "duration": 1}]},
    Feature.BREAKS: {"maintenance": [{"start": 1, "duration": 1, "pauses": True}]},
    Feature.TARDINESS: {"objective": "tardiness"},
    Feature.FLOW_TIME: {"objective": "flow-time"},
    Feature.LATE_PARTS: {"objective": "late-parts"},
    Feature.MAX_LATENESS: {"objective": "max-lateness"},
    Feature.VARIATION: {"variation.processing.cv": 0.1},
    Feature.BREAKDOWNS: {"breakdowns": {"mtbf": 5, "mttr": 1}},
    Feature.CONTROL: {"control.vehicles": "fifo"},
}


def key_paths(section, path=()):
    for name, field in section.model_fields.items():
        if name == "prices":
            continue  # they change no schedule
        kind = field.annotation
        if get_origin(kind) is dict and name not in ("kits", "fixtures"):
            yield from key_paths(get_args(kind)[1], (*path, name, "any name"))
        elif isinstance(kind, type) and issubclass(kind, Section):
            yield from key_paths(kind, (*path, name))
        else:
            yield (*path, name)


def test_every_key_belongs_to_a_feature_or_describes_the_work():
    patterns = [*BASIC_KEYS, *(key for feature in Feature for key in feature.keys)]
    paths = list(key_paths(Settings))
    assert ("tools", "any name", "change") in paths
    assert [path for path in paths if not any(matches(p, path) for p in patterns)] == []
    assert [p for p in patterns if not any(matches(p, path) for path in paths)] == []


@pytest.mark.parametrize("feature", CASES)
def test_a_key_turns_on_its_feature_alone_and_the_ideal_keeps_only_the_papers(feature):
    scenario = paper_example().changed(CASES[feature])
    assert scenario.features == {feature}
    assert scenario.keys_of({feature})
    assert scenario.ideal().features == {feature} & KEPT_WHEN_IDEAL


def test_fleets_and_returns_count_only_where_trips_take_time():
    scenario = paper_example(transport={"part_agvs": 1, "tool_agvs": 1, "return_parts": True})
    assert scenario.features == set()
    assert scenario.changed({"transport.handling": 1}).features == {
        Feature.PART_TRANSPORT,
        Feature.TOOL_TRANSPORT,
        Feature.RETURN_TRIPS,
        Feature.PART_AGV_LIMIT,
        Feature.TOOL_AGV_LIMIT,
    }


def test_an_option_needs_its_machine_and_tool_and_a_part_its_pallet():
    shop = scenario_of("a 1 m1 t 1; b 1 m2 - 1", pallets=1, tools={"t": {"copies": 3}}).shop

    def needed(needs, owner):
        return [shop.resources[number][1:3] for number in needs.of(owner)]

    assert needed(shop.option_needs, 0) == [("m1", 1), ("t", 3)]
    assert needed(shop.option_needs, 1) == [("m2", 1)]
    assert needed(shop.part_needs, 1) == [("pallets", 1)]


def test_an_initial_state_is_a_feature_and_its_times_are_exact():
    initial = InitialState({"p2": Availability(0.25, "m2")})
    scenario = replace(paper_example(), initial_state=initial)
    assert scenario.features == scenario.ideal().features == {Feature.INITIAL_STATE}
    assert (scenario.shop.resolution, scenario.shop.part_starts[1]) == (4, (1, 1))


@pytest.mark.parametrize(
    ("parts", "units", "message"),
    [
        ({"p9": Availability()}, {}, "no part 'p9'"),
        ({"p1": Availability(0, "m9")}, {}, "no station 'm9'"),
        ({"p1": Availability(-1)}, {}, "negative"),
        ({}, {(ResourceKind.TOOL, "l1", 2): Availability()}, "'l1' has no unit 2"),
        ({}, {(ResourceKind.MACHINE, "m1", 1): Availability(0, "m2")}, "no vehicle can move"),
    ],
)
def test_an_initial_state_that_does_not_fit_the_shop_is_refused(parts, units, message):
    with pytest.raises(InputError, match=message):
        replace(paper_example(), initial_state=InitialState(parts, units))
