import pytest

from fmssim.planning import solve
from tests.builders import scenario_of

ROWS = "relaxed 1 m1 - 4; heavy 1 m1 - 4; urgent 1 m1 - 4"
PARTS = {
    "relaxed": {"due": 99, "weight": 9},
    "heavy": {"due": 4, "weight": 5},
    "urgent": {"due": 3},
}


def order_by(rule, objective="tardiness", parts=PARTS):
    scenario = scenario_of(ROWS, objective=objective, parts=parts)
    plan = solve(scenario, solver="rule", parameters={"rule": rule} if rule else {})
    return [row.part for row in sorted(plan.assignments, key=lambda row: row.priority)]


@pytest.mark.parametrize("name", ["earliest-due-date", "EDD", "edd"])
def test_edd_goes_by_due_date_alone(name):
    assert order_by(name) == ["urgent", "heavy", "relaxed"]


@pytest.mark.parametrize("name", ["apparent-tardiness-cost", "ATC", "atc"])
def test_atc_weighs_slack_against_weight(name):
    assert order_by(name) == ["heavy", "urgent", "relaxed"]


def test_where_late_parts_are_counted_atc_puts_last_a_part_that_is_late_anyway():
    assert order_by("atc", "late-parts") == ["heavy", "relaxed", "urgent"]


def test_they_are_among_the_default_rules_only_for_an_objective_with_due_dates():
    assert order_by(None) == ["heavy", "urgent", "relaxed"]
    assert order_by(None, "makespan") == ["relaxed", "heavy", "urgent"]


def test_a_due_date_rule_warns_where_no_part_has_one():
    with pytest.warns(UserWarning, match="earliest-due-date ranks parts by due date"):
        assert order_by("edd", "makespan", {}) == ["relaxed", "heavy", "urgent"]
