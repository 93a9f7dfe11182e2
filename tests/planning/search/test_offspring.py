import numpy as np
import pytest

from fmssim import solve
from fmssim.formats import generate
from fmssim.planning.construction import dispatch
from fmssim.planning.construction.allocation import no_allocation
from fmssim.planning.construction.initial_solutions import InitialSolutions
from fmssim.planning.decoding.decoder import value_of
from fmssim.planning.search.offspring import construct
from tests.planning.starts import start_of


@pytest.mark.parametrize(
    "changes", [{"travel": 4, "part_agvs": 4, "tool_agvs": 4}, {"objective": "flow-time"}]
)
def test_in_a_large_shop_the_rules_by_cost_beat_every_named_rule(changes):
    problem, _ = start_of(generate("p(60)o(10)m(14)l(20)", options=6).changed(changes))
    initial, random = (
        InitialSolutions(problem, no_allocation(problem), None),
        np.random.default_rng(1),
    )
    constructed = min(value_of(problem, construct(initial, random).genes) for _ in range(4))
    assert constructed < 0.95 * min(value_of(problem, genes) for genes in initial.plans())


@pytest.mark.parametrize(("is_slow", "rules"), [(True, 1), (False, 4)])
def test_where_rules_are_slow_a_good_start_spares_all_but_one(monkeypatch, is_slow, rules):
    scenario = generate("p(12)o(3)m(3)l(5)")
    start, built = solve(scenario, iterations=2, workers=1), []
    if is_slow:
        monkeypatch.setattr(dispatch, "MAX_DISPATCH_EVALUATIONS", 1)
    build = dispatch.dispatch
    monkeypatch.setattr(dispatch, "dispatch", lambda *given: built.append(given) or build(*given))
    assert solve(scenario, iterations=2, workers=1, start=start).search.iterations == 2
    assert len(built) == rules
