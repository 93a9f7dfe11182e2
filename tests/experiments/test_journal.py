import pytest

from fmssim.experiments.journal import Journal, fingerprint
from fmssim.model.errors import InputError
from tests.builders import listed_plan, scenario_of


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
    rows = "p1 1 m1 l1 5; p1 1 m2 l1 6"
    asked = [
        scenario_of(rows),
        scenario_of(rows, pallets=1),
        scenario_of(rows.replace("6", "7")),
        scenario_of(rows.replace("m2", "m3")),
        listed_plan(scenario_of(rows)),
        listed_plan(scenario_of(rows.replace("m1", "m3"))),
        listed_plan,
        scenario_of,
    ]
    assert len(set(map(fingerprint, asked))) == len(asked)
    assert fingerprint(scenario_of(rows)) == fingerprint(asked[0])


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="another folder"):
        Journal(tmp_path / "file", "job", 1)
