import pytest

from fmssim.model.errors import NoScheduleError
from tests.simulation.runs import run

CONTROLS = [{}, {"vehicles": "fifo"}, {"sequence": "priority"}]


def stuck(rows, **settings):
    with pytest.raises(NoScheduleError) as caught:
        run(rows, **settings)
    return str(caught.value)


@pytest.mark.parametrize("control", CONTROLS)
def test_a_run_that_finds_no_second_long_gap_says_who_waits_for_what(control):
    message = stuck(
        "p1 1 m1 - 6; p2 1 m1 l1 6; p3 1 m2 - 7; p3 2 m2 l1 1; p4 1 m3 - 1",
        maintenance=[{"machine": "m1", "start": 10, "duration": 1, "every": 5}],
        control=control,
    )
    heading, cause, consequence = message.splitlines()
    assert heading == "the simulation cannot continue at 7, with 2 of 4 parts unfinished:"
    assert "p2 operation 1 waits for a gap of 6 between the windows of m1" in cause
    assert consequence == "  p3 operation 2 waits for l1 (held for p2 operation 1)"


@pytest.mark.parametrize("control", CONTROLS)
@pytest.mark.parametrize(
    ("fleet", "wait"), [("part", "p1 .* from LU"), ("tool", "l1 .* from crib")]
)
def test_a_fleet_of_zero_that_has_work_is_named(fleet, wait, control):
    with pytest.raises(NoScheduleError, match=f"{wait} to m1, but transport.{fleet}_agvs is 0"):
        run("p1 1 m1 l1 5", transport={"travel": 1, f"{fleet}_agvs": 0}, control=control)


@pytest.mark.parametrize("control", CONTROLS)
def test_a_round_with_no_vehicle_is_named_and_an_unlimited_tool_is_not_blamed(control):
    message = stuck(
        "p1 1 m1 k 5; p2 1 m2 k 5",
        tooling={"kits": {"k": ["a", "b"]}},
        tools={"a": {"copies": "unlimited"}},
        transport={"tool_travel": 1, "tool_agvs": 0},
        control=control,
    )
    assert "k waits for a tool AGV from crib to m1, but transport.tool_agvs is 0" in message
    assert message.endswith("p2 operation 1 waits for b (held for p1 operation 1)")


def test_no_pallets_and_no_copies_are_named():
    assert "pallets is 0" in stuck("p1 1 m1 l1 5", pallets=0)
    assert "l1, which has 0 copies" in stuck("p1 1 m1 l1 5", tools={"l1": {"copies": 0}})


@pytest.mark.parametrize("pauses", [False, True])
@pytest.mark.parametrize("duration", [2, 3], ids=["touching", "overlapping"])
def test_windows_that_together_never_end_stop_only_the_work_that_meets_them(pauses, duration):
    windows = [{"start": at, "duration": duration, "every": 4, "pauses": pauses} for at in (5, 7)]
    assert "p1 operation 1 waits for a gap" in stuck("p1 1 m1 - 6", maintenance=windows)
    later = [window | {"machine": "m1"} for window in windows]
    assert run("p1 1 m1 - 5; p1 2 m2 - 9", maintenance=later).makespan == 14


def test_the_message_stays_short_however_many_wait():
    message = stuck(
        "p1 1 m1 - 6",
        parts={"p1": {"quantity": 200}},
        pallets=2,
        maintenance=[{"start": 0, "duration": 1, "every": 5}],
    )
    assert len(message.splitlines()) == 7
    assert "p1#3 operation 1 waits for a pallet (held for p1#1 operation 1, p1#2" in message
