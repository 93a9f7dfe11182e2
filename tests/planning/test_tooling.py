"""Every solver that uses the decoder, under kits, magazines, preloading and tool life."""

import numba
import numpy as np
import pytest

from fmssim.model.errors import NoScheduleError
from fmssim.planning import planned_makespan, solve
from fmssim.planning.decoding.decoder import rank_of
from fmssim.planning.feasibility import usable_options
from fmssim.planning.search.annealing.run import Annealing
from fmssim.planning.search.individual import Offspring, SearchParameters, evaluate
from fmssim.simulation import simulate
from tests.agreement.assertions import assert_decoder_agrees
from tests.builders import plan_of, scenario_of
from tests.planning.starts import start_of

AB_BC = {"tooling.kits": {"K": ["a", "b"], "L": ["b", "c"]}}
TWO_KITS = "p 1 m1 K 5; q 1 m2 L 5"
ABA = "p 1 m1 a 3; p 2 m1 b 3; p 3 m1 a 3"
WEAR = {"parts.p.quantity": 3, "tools.a.life": 10, "tools.a.renew": 3}


def cell(rows, *changes):
    return scenario_of(rows).changed({k: v for own in changes for k, v in own.items()})


@pytest.mark.parametrize(
    ("rows", "changes", "makespan"),
    [
        (TWO_KITS, AB_BC, 10),
        (TWO_KITS, AB_BC | {"tools.b.copies": 2}, 5),
        (TWO_KITS, AB_BC | {"tooling.copies": "unlimited"}, 5),
        (ABA, {"setup.tool_change": 2}, 15),
        (ABA, {"setup.tool_change": 2, "tooling.slots": 2}, 13),
        (ABA, {"setup.tool_change": 2, "tooling.slots": 2, "tooling.preloaded": True}, 9),
        (
            "p 1 m1 a 1; p 2 m1 b 1; p 3 m1 c 1; p 4 m1 a 1; p 5 m1 b 1",
            {"setup.tool_change": 1, "tooling.slots": 2},
            9,
        ),
        (
            "p 1 m1 a 1; p 2 m2 b 1; p 3 m3 K 1",
            {"tooling.kits": {"K": ["a", "b"]}, "transport.tool_travel": 4, "tool_agvs": 1},
            22,
        ),
        ("p 1 m1 a 4", WEAR, 15),
        ("p 1 m1 a 4", WEAR | {"tools.a.copies": 2}, 12),
        ("p 1 m1 - 5", {"parts.p.quantity": 4, "machines.m1.count": 2}, 10),
        ("p 1 m1 a 4; p 1 m2 a 5", {"machines.m1.tool_change": 3}, 5),
    ],
)
def test_the_worked_examples_are_solved_and_replay(rows, changes, makespan):
    scenario = cell(rows, changes)
    plan = solve(scenario, iterations=3, workers=1)
    assert plan.search.makespan == assert_decoder_agrees(scenario, plan).makespan == makespan


def test_a_rule_sees_the_changes_that_an_option_would_cost():
    """The second operation takes 2 on m1, which has both its tools, or 1 + 2 * 5 on m2."""
    rows = "p 1 m1 K 1; p 2 m1 K 2; p 2 m2 K 1"
    changes = {"tooling.copies": "unlimited", "tooling.slots": 2, "setup.tool_change": 5}
    plan = solve(cell(rows, {"tooling.kits": {"K": ["a", "b"]}}, changes), solver="rule")
    assert plan.search.makespan == 13


def test_the_annealing_chooses_copies_tool_by_tool():
    """The three kits can run at once only if one of them mixes first and second copies."""
    kits = {"K": ["a", "b"], "L": ["b", "c"], "M": ["c", "a"]}
    scenario = cell("p 1 m1 K 5; q 1 m2 L 5; r 1 m3 M 5", {"tooling.kits": kits})
    scenario = scenario.changed({"tooling.copies": 2})
    problem, genes = start_of(scenario)
    genes.unit[:, 1:] -= (genes.unit[:, 1:] - problem.rules.first_copy) % 2
    start = Offspring(genes, SearchParameters())
    assert rank_of(problem, genes)[0] == 15
    annealing = Annealing(problem, scenario.features, evaluate(problem, start), 5)
    assert rank_of(problem, annealing.improve(start, 3, np.random.default_rng(0)))[0] == 5


def test_kits_of_every_size_share_one_compiled_signature():
    def signature(size):
        kit = {"tooling.kits": {"K": [f"t{number}" for number in range(size)]}}
        return numba.typeof(start_of(cell("p 1 m1 K 1", kit))[0])

    assert signature(2) == signature(80)
    assert start_of(scenario_of(ABA))[0].tooling is None


def test_a_start_keeps_its_copies():
    scenario = cell(TWO_KITS, AB_BC, {"tooling.copies": 3, "tools.b.change": 1})
    start = plan_of("p 1 m1 K 1; q 1 m2 L 2", copies=[(2, 3), (1, 2)])
    plan = solve(scenario, solver="rule", start=start)
    assert [row.copies for row in plan.assignments] == [(2, 3), (1, 2)]


def test_a_plan_whose_preloaded_tools_need_no_vehicle_is_not_taken_for_an_ideal_one():
    changes = {"tooling.preloaded": True, "transport.tool_travel": 4, "tool_agvs": 2}
    scenario = cell(TWO_KITS, AB_BC, changes, {"tooling.copies": 2, "setup.part_load": 1})
    assert planned_makespan(scenario, solve(scenario, solver="rule")) == 6


@pytest.mark.parametrize("options", [{"solver": "ea"}, {"solver": "rule", "assume_ideal": True}])
@pytest.mark.parametrize("changes", [{"machines.m2.slots": 1}, {"policy": "part-movement"}])
def test_an_ideal_plan_keeps_to_what_the_real_shop_can_do(options, changes):
    scenario = cell("p 1 m1 K 5; q 1 m1 L 5; q 1 m2 L 1", AB_BC, changes)
    plan = solve(scenario, iterations=2, **options)
    assert {row.machine for row in plan.assignments} == {"m1"}
    assert simulate(scenario, plan).makespan == 10


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"tooling.slots": 1}, "p operation 1 needs the kit K, .* takes 2 slots, and m1 has 1"),
        ({"tools.c.copies": 0}, "q operation 1 needs the kit L, including the tool c, .* 0 copies"),
        ({"tools.c.life": 4.5}, "q operation 1 uses the tool c for 5, .* life is only 4.5"),
        ({"policy": "part-movement"}, "b has 1 and is needed on m1 .* and on m2"),
    ],
)
def test_what_can_never_be_done_is_named(changes, cause):
    with pytest.raises(NoScheduleError, match=cause) as raised:
        solve(cell(TWO_KITS, AB_BC, changes), solver="rule")
    assert raised.value.proved


@pytest.mark.parametrize(
    ("changes", "usable"),
    [
        ({"machines.m1.slots": 1, "machines.m2.slots": 2}, [False, True]),
        ({"tools.a.life": 5}, [False, True]),
        ({"tools.a.life": 5, "tooling.kits": {"K": {"a": 5, "b": "all"}}}, [True, True]),
    ],
)
def test_only_options_beyond_the_slots_or_the_life_are_ruled_out(changes, usable):
    scenario = cell("p 1 m1 K 6; p 1 m2 K 5", {"tooling.kits": {"K": ["a", "b"]}}, changes)
    assert usable_options(scenario.shop).tolist() == usable
