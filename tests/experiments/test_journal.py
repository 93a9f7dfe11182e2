from dataclasses import replace

import pytest

from fmssim.experiments.journal import Journal, fingerprint
from fmssim.model.errors import InputError
from fmssim.model.scenario.initial_state import Availability, InitialState
from fmssim.model.scenario.routing import build_routing
from tests.builders import listed_plan, plan_of, scenario_of


def test_rows_are_there_for_the_next_run(tmp_path):
    assert Journal(tmp_path, "job", 1).add("a", {"at": (1, "ü")}) == {"at": [1, "ü"]}
    again = Journal(tmp_path, "job", 1)
    assert (again.rows, again.notice) == ({"a": {"at": [1, "ü"]}}, None)


def test_a_line_cut_short_by_a_kill_loses_that_row_alone(tmp_path):
    journal = Journal(tmp_path, "job", 1)
    for key in "ab":
        journal.add(key, {"value": 10})
    journal.path.write_bytes(journal.path.read_bytes()[:-3])
    Journal(tmp_path, "job", 1).add("c", {})
    assert list(Journal(tmp_path, "job", 1).rows) == ["a", "c"]


def test_another_request_is_noticed_and_neither_mixed_in_nor_lost(tmp_path):
    Journal(tmp_path, "job", 1).add("a", {"value": 1})
    other = Journal(tmp_path, "job", 2)
    assert not other.rows
    assert "changed" in other.notice
    other.add("a", {"value": 2})
    assert Journal(tmp_path, "job", 1).rows == {"a": {"value": 1}}


def test_the_fingerprint_follows_content():
    def solver_with(factor):
        return lambda request: factor

    rows = "p1 1 m1 l1 5; p1 1 m2 l1 6"
    requests = [
        scenario_of(rows),
        scenario_of(rows, pallets=1),
        scenario_of(rows.replace("6", "7")),
        scenario_of(rows.replace("m2", "m3")),
        listed_plan(scenario_of(rows)),
        listed_plan(scenario_of(rows.replace("m1", "m3"))),
        listed_plan,
        scenario_of,
        replace(scenario_of(rows), initial_state=InitialState({"p1": Availability(3)})),
        *map(solver_with, [1, 2, True]),
        *(1, 1.0, True, "1"),
    ]
    assert len(set(map(fingerprint, requests))) == len(requests)
    assert fingerprint(scenario_of(rows)) == fingerprint(requests[0])


def test_the_columns_of_the_floor_count_only_where_there_are_some(monkeypatch):
    monkeypatch.setattr("fmssim.experiments.journal.__version__", "0")
    scenario = scenario_of("p1 1 m1 l1 5", pallets=1)
    assert fingerprint([scenario, listed_plan(scenario)]) == "5dd6a4cf1249"
    names = [["p"], ["1"], ["m"], [""]]
    columns = [{}, {"setups": [1]}, {"setups": [2]}, {"families": ["A"]}, {"families": ["B"]}]
    requests = [build_routing(names, [5], **given) for given in columns]
    requests += [plan_of("p 1 m - 1", store=[store]) for store in (None, 1)]
    assert len(set(map(fingerprint, requests))) == len(requests)


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="another folder"):
        Journal(tmp_path / "file", "job", 1)


def test_a_users_file_with_a_journals_name_is_refused_and_unchanged(tmp_path):
    path = Journal(tmp_path, "job", 1).path
    path.write_text("my notes")
    with pytest.raises(InputError, match=f"{path.name}: this file is not a fmssim journal"):
        Journal(tmp_path, "job", 1)
    assert path.read_text() == "my notes"


@pytest.mark.parametrize("left", [b"", b"\n", b"\r\n[", b"\0" * 100])
def test_a_journal_whose_first_write_was_interrupted_is_continued(tmp_path, left):
    Journal(tmp_path, "job", 1).path.write_bytes(left)
    Journal(tmp_path, "job", 1).add("a", {})
    assert Journal(tmp_path, "job", 1).rows == {"a": {}}


def test_a_users_file_with_a_similar_name_is_no_earlier_journal(tmp_path):
    (tmp_path / "job-notes.jsonl").touch()
    assert Journal(tmp_path, "job", 1).notice is None
