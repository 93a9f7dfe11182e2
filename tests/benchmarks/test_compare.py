"""The comparison's own logic, with a stand-in for the peer."""

import pandas as pd
import pytest

from fmssim.experiments.benchmark.instances import Instance, read_instances
from fmssim.experiments.journal import Journal
from fmssim.model.errors import InputError
from tests.benchmarks import compare, floor_shops
from tests.benchmarks.peer import (
    check_comparable,
    logged_history,
    peer_request,
    sequence_arcs,
    verified_value,
    why_not_comparable,
)
from tests.builders import scenario_of
from tests.floor_examples import EXAMPLES

ONE_TOOL = scenario_of("p1 1 m1 l1 5; p2 1 m2 l1 5")


def test_the_peers_schedule_counts_only_if_it_verifies():
    assert verified_value(ONE_TOOL, [(0, 0, 5), (1, 5, 10)])["value"] == 10
    clash = verified_value(ONE_TOOL, [(0, 0, 5), (1, 0, 5)])
    assert clash["value"] is None
    assert "tool l1" in clash["reason"]


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("families", [0, 10, 3], [0, 6, 3]),
        ("no swap", [0, 3, 6, 9], [0, 3, 0, 3]),
        ("always attended", [2, 9], [2, 2]),
    ],
)
def test_the_peers_schedule_must_keep_the_rules_of_the_floor(name, good, bad):
    scenario, _, makespan = EXAMPLES[name]
    times = scenario.shop.option_time.tolist()
    for starts, value in ((good, makespan), (bad, None)):
        tasks = [(option, start, start + times[option]) for option, start in enumerate(starts)]
        assert verified_value(scenario, tasks)["value"] == value


def test_the_peers_tool_changes_must_hold_the_tool():
    scenario = scenario_of(
        "p1 1 m1 l1 5; p1 1 m2 l1 5; p2 1 m1 l1 5; p2 1 m2 l1 5", setup={"tool_change": 2}
    )
    assert why_not_comparable(scenario.shop) is None
    assert verified_value(scenario, [(0, 2, 7), (2, 7, 12)])["value"] == 12
    assert verified_value(scenario, [(0, 2, 7), (3, 9, 14)])["value"] == 14
    assert verified_value(scenario, [(0, 2, 7), (3, 7, 12)])["value"] is None
    assert "tool changes" in why_not_comparable(ONE_TOOL.changed({"setup.tool_change": 2}).shop)


def test_the_peers_vehicles_need_time_for_their_empty_trips():
    """One part AGV goes from LU (station 2) to m1 and to m2. The tool goes from m1 to m2."""
    scenario = ONE_TOOL.changed({"transport": {"travel": 4, "part_agvs": 1, "tool_agvs": 1}})
    assert why_not_comparable(scenario.shop) is None
    assert sequence_arcs(scenario.shop) == 2**2 + 4**2 + 6**2
    tool_trips = [("tool", 0, 0, scenario.shop.tool_fleet.home, 0, 0), ("tool", 0, 0, 0, 1, 9)]
    for second_pickup, value in ((8, 18), (7, None)):
        trips = [("part", 0, 0, 2, 0, 0), ("part", 1, 0, 2, 1, second_pickup), *tool_trips]
        assert verified_value(scenario, [(0, 4, 9), (1, 13, 18)], trips)["value"] == value


def test_the_peers_history_has_the_solutions_of_its_log_and_not_the_bounds():
    log = """#Bound   0.02s best:inf   next:[20,400]   initial_domain
#1       0.14s best:123   next:[20,122]   default_lp
#Bound   0.20s best:123   next:[90,122]   default_lp
#2      12.50s best:101   next:[90,100]   rnd_var_lns
#Done   13.00s default_lp"""
    assert logged_history(log, ONE_TOOL.shop, 10) == [(0.14, 12), (12.5, 10)]


def test_the_peer_gets_changeovers_with_a_last_row_for_an_unused_machine():
    request = peer_request(EXAMPLES["families"].scenario.shop)
    assert request["changeovers"] == [(0, [0, 1, 2], [[0, 4, 0], [4, 0, 4], [0, 4, 0], [0, 0, 0]])]


@pytest.mark.parametrize(
    ("name", "cause"),
    [("one place", "places other than 0"), ("one fixture", "fixtures"), ("hours", "hours")],
)
def test_what_the_peers_model_lacks_is_refused(name, cause):
    with pytest.raises(InputError, match=f"does not cover .*{cause}"):
        check_comparable(Instance(name, EXAMPLES[name].scenario, None, None))


def test_the_larger_shops_repeat_and_can_be_compared(tmp_path, monkeypatch):
    monkeypatch.setattr(floor_shops, "SHAPES", {"small": (9, 3, 2)})
    floor_shops.write_shops(tmp_path, 1)
    for kind in floor_shops.KINDS:
        (instance,) = read_instances(tmp_path / kind)
        check_comparable(instance)
        routings = [floor_shops.floor_shop(kind, "small", seed).routing for seed in (1, 2)]
        assert len(instance.scenario.features) == 1
        assert routings[0] == instance.scenario.routing != routings[1]


def test_we_run_until_we_match_the_peers_long_run_and_repeat_no_run(tmp_path, monkeypatch):
    limits = []

    def peer(python, scenario, seconds, workers, seed):
        limits.append(seconds)
        value = {10: 15, 60: 12}[seconds]
        return {"value": value, "history": [(1, 20), (seconds / 2, value)], "reason": ""}

    monkeypatch.setattr(compare, "run_peer", peer)
    instance = Instance("a", ONE_TOOL, None, 10)
    row, again = (
        compare.compare(instance, 1, None, Journal(tmp_path, "comparison", 1), 1, 10, 60)
        for _ in range(2)
    )
    assert (row, limits) == (again, [10, 60])
    assert (row["ours"], row["peer_gap"], row["peer_long"]) == (10, 0.5, 12)
    assert row["times_sooner"] == 30 / max(row["ours_seconds_to_match"], 1e-3)
    assert compare.totals(pd.DataFrame([row]))["Better, equal, worse"] == "1, 0, 0"
