"""The verifier with dates and lots."""

import datetime

import pytest

from fmssim.analysis import tool_figures, verify
from tests.analysis.schedules import schedule_of
from tests.builders import scenario_of

DATED = {"start": datetime.datetime(2027, 3, 1, 6), "time_unit": "h"}


@pytest.mark.parametrize(
    ("settings", "ending"),
    [
        (
            {"parts": {"p": {"release": 3}}},
            "starts before its part's release at 3 (Mon 2027-03-01 09:00)",
        ),
        (
            {"maintenance": [{"start": 2, "duration": 24}]},
            "runs into the maintenance of 2-26 (Mon 2027-03-01 08:00 to Tue 2027-03-02 08:00)",
        ),
        ({"setup": {"part_load": 2}}, "has a setup of 0, but needs 2 to load p"),
    ],
)
def test_points_in_time_have_dates_and_lengths_have_none(settings, ending):
    scenario = scenario_of("p 1 m1 - 4", **DATED, **settings)
    (found,) = verify(scenario, schedule_of("p 1 m1 - 1 5 setup=1"))
    assert found.message == f"p operation 1 (m1, 1-5, Mon 2027-03-01 07:00 to 11:00) {ending}"


def test_a_lot_uses_up_a_tool_for_each_of_its_pieces():
    scenario = scenario_of(
        "p 1 m1 K 2",
        parts={"p": {"quantity": 5, "lot": 3}},
        tooling={"kits": {"K": {"a": 1}}},
        tools={"a": {"life": 4}},
    )
    first, second = scenario.shop.parts
    schedule = schedule_of(
        f"{first} 1 m1 K 0 6; {second} 1 m1 K 6 10", tools=f"m1 a 1 in 0 {first} 1"
    )
    (found,) = verify(scenario, schedule)
    assert "uses 2 of the life of tool a, but only 1 is left" in found.message
    assert tool_figures(scenario, schedule)[0].usage == 5
