"""The study's tables and sentences, from rows small enough to check on paper."""

import pytest

from fmssim.experiments.study.result import COLUMNS, POLICIES, BreakEven, Study
from fmssim.model.plan import Generation, Search
from fmssim.report.text.study_findings import findings
from fmssim.simulation import simulate
from tests.builders import listed_plan, paper_example


def row(experiment, shape, makespan, **more):
    usual = {"experiment": experiment, "shape": shape, "makespan": makespan, "seconds": 1}
    return dict.fromkeys(COLUMNS) | usual | {"lower_bound": 90, "verified": True} | more


def study_of(dynamic_makespans=(90, 97, 100), waiting=(5, 5, 9)):
    rows = [
        row("solvers", "small16", 100, solver="milp", lower_bound=100, start=130),
        row("solvers", "large01", 130, solver="milp", start=130),
    ]
    for shape in ("small16", "large01"):
        rows += [row("solvers", shape, makespan, solver="ea") for makespan in (110, 120)]
        rows += [row("solvers", shape, 100, solver="memetic")]
        rows += [
            row("policies", shape, makespan, policy=policy, machine_idle=4, part_waiting=waits)
            | {"lower_bound": bound}
            for policy, makespan, bound, waits in zip(
                POLICIES, (125, 110, 100), (120, 95, 90), waiting, strict=True
            )
        ]
    rows += [row("travel", "large01", 105, policy="part-movement", tool_travel=0, tool_moves=0)]
    rows += [
        row("travel", "large01", makespan, policy="dynamic", tool_travel=time, tool_moves=moves)
        for time, makespan, moves in zip((0, 10, 40), dynamic_makespans, (9, 3, 0), strict=True)
    ]
    history = tuple(Generation(i, i, 100, mean) for i, mean in enumerate((200, 150, 100.5, 100)))
    curve = Search("ea", 1, 3, 3, 100, 100, 90, history)
    example = paper_example(), simulate(paper_example(), listed_plan(paper_example()))
    return Study(tuple(rows), {9: curve}, example, 1, "by hand")


def test_gaps_are_taken_to_the_best_makespan_found():
    table = study_of().table4
    assert table["shape"].tolist() == ["small16", "large01"]
    assert table["ea_gap"].tolist() == pytest.approx([0.15, 0.15])
    assert table["milp_gap"].tolist() == pytest.approx([0, 0.3])
    assert table["bound"].tolist() == [100, 90]


def test_branch_and_bound_gets_no_credit_for_its_starting_rule():
    small, large = findings(study_of())["solvers"][1::2]
    assert "proves the optimum of 1." in small
    assert "proves the optimum of 0; of the other 1, it improves on" in large
    assert "starts from on 0" in large


def test_a_plan_that_moves_no_tool_counts_for_part_movement_too():
    study = study_of()
    assert study.travel["lead"].tolist() == pytest.approx([0.1, 0.03, 0])
    assert study.break_even == pytest.approx(BreakEven(10, 30, 40))
    assert "about 30 (between 10 and 40)" in findings(study)["travel"][0]


def test_no_lead_at_all_is_said_so():
    assert "even with no travel time" in findings(study_of((100, 100, 100)))["travel"][0]


def test_each_claim_gets_its_own_verdict():
    makespan, idle, waiting, _ = findings(study_of())["policies"]
    assert "makespan holds: it is 20.0% lower than under part movement and 9.1% lower" in makespan
    assert "is not clearly shown" in idle
    assert "does not hold: it is 80.0% higher" in waiting


def test_lower_bounds_limit_the_saving_of_optimal_plans():
    """1 - 100 / 120 to 1 - 90 / 125, and 0 to 1 - 90 / 110."""
    assert (
        "by 16.6% to 28.0% against part movement and by 0.0% to 18.2% against tool movement"
        in findings(study_of())["policies"][-1]
    )


def test_the_generation_at_which_fitness_converges():
    assert (
        "from 200 to 100, and is within 1% of that by generation 2 of 3"
        in (findings(study_of())["curves"][0])
    )
