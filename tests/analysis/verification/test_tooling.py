import pytest

from fmssim.analysis import unchecked, verify
from fmssim.analysis.timeline.loading import decision, search
from tests.analysis.initial_states import starting_from
from tests.analysis.schedules import in_finer_ticks, schedule_of
from tests.analysis.verification.tooling_cases import BROKEN, LIFE, THRICE, VALID, read
from tests.builders import scenario_of
from tests.simulation.runs import line


@pytest.mark.parametrize("case", VALID)
def test_a_valid_schedule_passes_also_in_finer_ticks(case):
    scenario, schedule = read(case)
    assert verify(scenario, schedule) == verify(scenario, in_finer_ticks(schedule, 3)) == []


@pytest.mark.parametrize(("case", "old", "new", "rule", "words"), BROKEN)
def test_one_fault_gives_one_violation_of_its_rule(case, old, new, rule, words):
    found = verify(*read(case, old, new))
    assert [violation.rule for violation in found] == [rule], found
    assert words in str(found[0])


def test_a_copy_that_the_initial_state_names_cannot_be_preloaded():
    scenario, schedule = read("preloaded")
    (found,) = verify(starting_from(scenario, "c 0 m2"), schedule)
    assert found == (
        "preloading",
        "tool c is preloaded on m2, but the initial state already gives its location",
    )


def test_unnamed_copies_have_their_lives_together():
    scenario = scenario_of(THRICE, tools={"a": {"life": 5, "renew": 3, "copies": 2}})
    table = schedule_of("p1 1 m1 a 0 4; p1 2 m1 a 4 8; p1 3 m1 a 8 12")
    (found,) = verify(scenario, table)
    assert "its copies have only 2 left in total" in found.message
    assert "The life of a was checked only for all copies together" in unchecked(scenario, table)[0]


def test_only_a_table_without_tool_records_leaves_its_loading_open():
    assert unchecked(*read("magazine")) == []
    assert unchecked(*read("table of a magazine")) == [
        "No tool changes are listed, so the only check was that some choice of them fits the times."
    ]


@pytest.mark.parametrize("trips", [None, "tool - a m1 m2 0 1 copy=2; tool - a crib m1 0 4 copy=1"])
def test_without_tool_records_an_open_copy_may_have_been_preloaded_on_another_machine(trips):
    travel = line(crib=0, LU=0, m1=4, m2=5)
    scenario = scenario_of(
        "p1 1 m1 a 1; p2 1 m2 - 1; p2 2 m2 a 1",
        tooling={"preloaded": True, "copies": 2},
        transport={"tool_travel": travel},
    )
    table = schedule_of("p1 1 m1 a 4 5 copy=1; p2 1 m2 - 0 1; p2 2 m2 a 1 2 copy=2", trips)
    assert verify(scenario, table) == []
    assert any("first trips were not checked" in text for text in unchecked(scenario, table))


def test_a_search_that_runs_out_of_steps_says_so_and_blames_nothing(monkeypatch):
    scenario = scenario_of(THRICE, **LIFE)
    table = schedule_of("p1 1 m1 a 0 4; p1 2 m1 a 7 11; p1 3 m1 a 11 15")
    assert len(unchecked(scenario, table)) == 1
    monkeypatch.setattr(decision, "SEARCH_STEPS", 0)
    monkeypatch.setattr(search, "STEPS_PER_CHOICE", 0)
    assert verify(scenario, table) == []
    assert unchecked(scenario, table)[1].startswith("For m1 there were too many choices to try")
