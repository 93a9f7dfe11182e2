import pytest

from fmssim.analysis import unchecked, verify
from fmssim.model.errors import InputError
from tests.analysis.schedules import in_finer_ticks, schedule_of
from tests.analysis.verification.cases import BROKEN, ONE, VALID, read, window
from tests.builders import data_rows, paper_example, scenario_of


def printed_schedule():
    return "; ".join(" ".join(row) for row in data_rows("paper-example-schedule.csv"))


@pytest.mark.parametrize("case", VALID)
def test_a_valid_schedule_passes(case):
    assert verify(*read(case)) == []


@pytest.mark.parametrize(("case", "old", "new", "rule", "words"), BROKEN)
def test_one_fault_gives_one_violation_of_its_rule(case, old, new, rule, words):
    found = verify(*read(case, old, new))
    assert [violation.rule for violation in found] == [rule]
    assert words in str(found[0])


@pytest.mark.parametrize("case", VALID)
def test_a_valid_schedule_passes_in_finer_ticks(case):
    scenario, schedule = read(case)
    assert verify(scenario, in_finer_ticks(schedule, 3)) == []


def test_the_papers_printed_schedule_is_valid_and_fully_checked():
    schedule = schedule_of(printed_schedule())
    assert schedule.makespan == 14
    assert verify(paper_example(), schedule) == []
    assert unchecked(paper_example(), schedule) == []


@pytest.mark.parametrize("policy", ["part-movement", "tool-movement"])
def test_the_papers_printed_schedule_needs_the_dynamic_policy(policy):
    found = verify(paper_example(policy=policy), schedule_of(printed_schedule()))
    assert {violation.rule for violation in found} == {"policy"}


def test_a_tool_in_two_places_is_named_with_both():
    scenario = scenario_of("p1 2 m1 l2 3; p3 1 m2 l2 4")
    (found,) = verify(scenario, schedule_of("p1 2 m1 l2 3 6; p3 1 m2 l2 5 9"))
    assert str(found) == (
        "tool l2 is on m1 (p1 operation 2, 3-6) and on m2 (p3 operation 1, 5-9) at once"
    )


def test_one_overlong_operation_is_not_blamed_for_all_that_it_overlaps():
    schedule = schedule_of(printed_schedule().replace("m1 l1 0 3", "m1 l1 0 14"))
    assert [violation.rule for violation in verify(paper_example(), schedule)] == ["duration"]


def test_separate_faults_are_all_reported_earliest_first():
    scenario = scenario_of("p1 1 m1 - 3; p2 1 m2 - 3; p3 1 m2 - 3")
    schedule = schedule_of("p1 1 m1 - 9 11; p2 1 m2 - 0 3; p3 1 m2 - 1 4")
    assert [violation.rule for violation in verify(scenario, schedule)] == ["machine", "duration"]


def test_an_empty_schedule_gets_one_short_violation():
    (found,) = verify(paper_example(), schedule_of(""))
    assert found.message.endswith("and 4 more are missing")


def test_time_is_exact_whatever_the_two_resolutions():
    scenario = scenario_of("p1 1 m1 - 0.5; p2 1 m1 - 1")
    assert verify(scenario, schedule_of("p1 1 m1 - 2 5; p2 1 m1 - 5 11", resolution=6)) == []
    (found,) = verify(scenario, schedule_of("p1 1 m1 - 0 2; p2 1 m1 - 2 7", resolution=5))
    assert "processed for 0.4, but the routing gives 0.5" in found.message


def test_a_tool_that_has_no_copies_cannot_be_used():
    scenario = scenario_of("p1 1 m1 l1 5", tools={"l1": {"copies": 0}})
    (found,) = verify(scenario, schedule_of("p1 1 m1 l1 0 5"))
    assert found == ("copies", "p1 operation 1 uses tool l1, which has 0 copies")


def test_a_schedule_over_too_many_windows_is_refused_before_they_are_expanded():
    scenario = scenario_of(ONE, **window(every=10))
    with pytest.raises(InputError, match="windows on one machine"):
        verify(scenario, schedule_of("p1 1 m1 - 0 1000000000"))
