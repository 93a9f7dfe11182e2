"""Branch and bound beside brute force, which shares no logic with it."""

from hypothesis import assume, given, settings

from fmssim.formats import generate
from fmssim.model.errors import NoScheduleError
from fmssim.planning import lower_bound, solve
from fmssim.planning.feasibility import usable_options
from fmssim.planning.proof.run import Proof, is_provable
from fmssim.planning.request import STUCK
from tests.brute_force import optimum
from tests.builders import paper_example
from tests.strategies import FEATURES, scenarios

AGVS = {"travel": 2, "part_agvs": 1, "tool_agvs": 1}


def proof_for(scenario):
    """None if the scenario has no schedule, or is not one that the proof supports."""
    try:
        usable = usable_options(scenario.shop)
    except NoScheduleError:
        return None
    return Proof(scenario.shop, usable) if is_provable(scenario.shop, usable) else None


@settings(max_examples=60)
@given(scenarios((*FEATURES, "policy"), parts=3, operations=2))
def test_it_finds_the_optimum_of_brute_force(scenario):
    assume(len(scenario.shop.operations) <= 4)
    proof = proof_for(scenario)
    assume(proof)
    best = optimum(scenario)
    assert proof.optimum(STUCK, 10**8) == (STUCK if best is None else best)


def test_nothing_is_proved_until_the_whole_tree_is_searched():
    proof = proof_for(paper_example(transport=AGVS))
    assert proof.optimum(25, 1000) is None
    assert proof.optimum(25, 10**7) == 22


def test_the_search_stops_once_its_plan_is_proved_optimal_and_the_count_repeats_it():
    scenario = paper_example(transport=AGVS)
    search = solve(scenario, iterations=1000).search
    assert (lower_bound(scenario), search.lower_bound, search.value) == (19, 22, 22)
    assert search.iterations <= 20
    assert solve(scenario, iterations=search.iterations, workers=1).search.lower_bound == 22


def test_large_shops_and_those_in_which_the_decoder_makes_choices_get_no_proof():
    assert not proof_for(generate("p(6)o(3)m(2)l(2)"))
    assert not proof_for(paper_example(operators=[{"count": 1}], setup={"part_load": 1}))
    assert not proof_for(paper_example(tools={"l1": {"copies": 3}}))
