import pytest

from fmssim.analysis import unchecked, verify
from tests.analysis.verification.cases import read


@pytest.mark.parametrize(
    ("case", "phrases"),
    [
        ("unlisted trips", ["No trips are listed"]),
        ("unlisted fleet", ["No trips are listed", "part AGVs can make all the trips"]),
        ("pallet and return", ["No trips are listed", "No returns", "Pallets were counted"]),
        ("unlisted copies travel", ["No trips are listed", "copies of l1 are not assigned"]),
        ("unlisted breakdown", ["No breakdowns are listed"]),
        ("tie in any order", ["are simultaneous"]),
        ("unlisted setup", []),
        ("unnamed copies", []),
        ("one vehicle", []),
        ("overrun", []),
    ],
)
def test_the_rules_that_a_table_leaves_unchecked_are_named(case, phrases):
    for phrase, sentence in zip(phrases, unchecked(*read(case)), strict=True):
        assert phrase in sentence


@pytest.mark.parametrize(("case", "drawn"), [("short draw", "drawn=2"), ("drawn drive", "drawn=3")])
def test_stochastic_times_are_unchecked_unless_recorded(case, drawn):
    assert verify(*read(case, drawn)) == []
    (sentence,) = unchecked(*read(case, drawn))
    assert "are stochastic" in sentence
