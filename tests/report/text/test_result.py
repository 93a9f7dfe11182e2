import io
from dataclasses import replace

from fmssim.analysis import Violation
from fmssim.report.text.result import print_result
from fmssim.report.text.terminal import new_console
from fmssim.report.text.wording import number
from tests.report.results import (
    SPECIAL_NAMES,
    small_cell,
    stochastic,
    with_kits,
    with_many_tools,
    with_special_names,
)


def printed(result, width=120):
    console = new_console()
    console.width = width
    console.file = io.StringIO()
    print_result(result, console)
    return " ".join(console.file.getvalue().split())


def test_the_summary_gives_the_key_figures_and_the_states():
    text = printed(small_cell())
    assert "Makespan 21 min (as planned)" in text
    assert "Solution quality at most 50.0% above the optimum (lower bound 14 min)" in text
    assert "Verified yes" in text
    assert "Throughput 5.71 parts per hour" in text  # 2 in 21 minutes
    assert "1 of 1 part late, total tardiness 1 min" in text
    assert "memetic, 4 iterations in 0.5 s Seed 1" in text
    assert "m1 42.9% 9 2 2 8 0" in text
    assert "optimal" not in text


def test_a_narrow_terminal_continues_a_table_instead_of_breaking_words():
    text = printed(small_cell(), width=44)
    assert "Machines utilization processing setup " in text
    assert "Machines maintenance" in text
    assert "m1 2 8" in text


def test_optimal_is_said_where_the_bound_is_met():
    assert "optimal" in printed(replace(small_cell(), lower_bound=21))


def test_a_plan_made_under_the_papers_assumptions_shows_both_makespans():
    result = small_cell()
    search = replace(result.plan.search, assumed_ideal=True, interrupted=True)
    text = printed(replace(result, plan=replace(result.plan, search=search), planned_makespan=11))
    assert "21 min (planned 11 under the paper's assumptions)" in text
    assert "interrupted" in text


def test_a_planned_makespan_below_the_lower_bound_is_explained():
    assert "(planned 13 under other assumptions)" in printed(
        replace(small_cell(), planned_makespan=13)
    )
    assert "(planned 14)" in printed(replace(small_cell(), planned_makespan=14))


def test_broken_rules_are_listed_up_to_ten():
    violations = tuple(Violation("rule", f"fault {i}.") for i in range(12))
    text = printed(replace(small_cell(), violations=violations))
    assert "Verified NO (12 violations)" in text
    assert "fault 9. ... and 2 more." in text


def test_replications_show_their_interval_and_no_gap():
    text, (mean, low, high) = printed(stochastic()), stochastic().replications.makespan
    interval = f"95% confidence interval {number(low)} to {number(high)}"
    assert f"{number(mean)} (30 replications, {interval})" in text
    assert "optimum" not in text


def test_names_stay_text():
    text = printed(with_special_names())
    assert all(f" {name} " in text for name in SPECIAL_NAMES)


def test_tooling_adds_the_changes_the_renewals_and_the_magazines():
    text = printed(with_kits())
    assert "4 tools, 3 kits" in text
    assert "Tool changes 5 (plus 1 renewal)" in text
    assert "m1 2 2 3 2 1" in text.partition("Magazines")[2]
    assert "Magazines" not in printed(small_cell())


def test_hundreds_of_tools_take_a_few_lines():
    text = printed(with_many_tools(1))
    assert "Tool changes 200 (100 tools preloaded)" in text
    assert "Tools, busiest 12 of 300" in text
