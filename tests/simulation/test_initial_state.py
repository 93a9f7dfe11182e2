import pytest

from fmssim.model.scenario.initial_state import Availability, InitialState
from fmssim.model.scenario.resources import ResourceKind
from tests.simulation.runs import line, run, starts, stops, times, trips

M1 = (ResourceKind.MACHINE, "m1", 1)
COPY_1, COPY_2 = ((ResourceKind.TOOL, "l1", number) for number in (1, 2))
AGV_1, AGV_2 = ((ResourceKind.PART_AGV, "part AGVs", number) for number in (1, 2))
PALLET = (ResourceKind.PALLET, "pallets", 1)
TWO_COPIES = {"l1": {"copies": 2}}

every_control = pytest.mark.parametrize(
    "control", [{}, {"vehicles": "fifo"}, {"sequence": "priority"}], ids=str
)


def unit_at(unit, time=0, station=None):
    return InitialState(units={unit: Availability(time, station)})


def part_at(part, time=0, station=None):
    return InitialState(parts={part: Availability(time, station)})


@every_control
@pytest.mark.parametrize("unit", [M1, COPY_1, PALLET], ids=lambda unit: unit[0].value)
def test_nothing_starts_before_a_unit_that_it_needs_is_available(unit, control):
    rows = "p1 1 m1 l1 1; p2 1 m1 l1 1"
    schedule = run(rows, initial=unit_at(unit, 2.5), pallets=1, control=control)
    assert starts(schedule) == {"p1.1": 2.5, "p2.1": 3.5}


@every_control
def test_a_vehicle_sets_off_from_its_station_once_it_is_available(control):
    transport = {"travel": line(LU=0, m1=3), "part_agvs": 1}
    initial = unit_at(AGV_1, 5, "m1")
    schedule = run("p1 1 m1 - 1", initial=initial, transport=transport, control=control)
    assert trips(schedule) == [(1, None, "m1", "LU", 5, 8), (1, "p1", "LU", "m1", 8, 11)]


@every_control
def test_a_part_is_fetched_from_its_station_and_returned_to_load_unload(control):
    transport = {"travel": line(LU=0, m1=3, m2=4), "part_agvs": 1, "return_parts": True}
    schedule = run(
        "p1 1 m1 - 1; p1 1 m2 - 1",
        initial=part_at("p1", 0, "m2"),
        transport=transport,
        control=control,
    )
    assert trips(schedule) == [
        (1, None, "LU", "m2", 0, 4),
        (1, "p1", "m2", "m1", 4, 5),
        (1, "p1", "m1", "LU", 6, 9),
    ]


@every_control
def test_a_part_at_its_first_machine_needs_no_trip_but_a_pallet_and_loading(control):
    schedule = run(
        "p1 1 m2 - 1; p2 1 m1 - 1; p2 2 m2 - 1",
        initial=part_at("p2", 1, "m1"),
        transport={"travel": 2, "part_agvs": 1},
        setup={"part_load": 1},
        pallets=1,
        control=control,
    )
    assert times(schedule)["p2.1"] == (4, 5, 6)
    assert [trip[1:4] for trip in trips(schedule) if trip[1] == "p2"] == [("p2", "m1", "m2")]


@every_control
@pytest.mark.parametrize(("station", "start"), [("m1", 2), ("m2", 8)])
def test_a_copy_is_fetched_from_its_station_and_must_still_be_mounted(station, start, control):
    schedule = run(
        "p1 1 m1 l1 1; p1 1 m2 l1 1",
        initial=unit_at(COPY_1, 0, station),
        transport={"tool_travel": line(crib=0, m1=4, m2=5), "tool_agvs": 1},
        setup={"tool_change": 2},
        control=control,
    )
    assert starts(schedule) == {"p1.1": start}


@every_control
def test_an_open_request_passes_over_a_unit_that_is_not_available_yet(control):
    schedule = run("p1 1 m1 l1 1", initial=unit_at(COPY_1, 9), tools=TWO_COPIES, control=control)
    assert [(record.copy, record.start) for record in schedule.operation_records] == [(2, 0)]


def test_a_unit_that_becomes_available_competes_with_one_that_comes_free():
    transport = {"travel": line(LU=0, m1=4), "part_agvs": 2}
    schedule = run("p1 1 m1 - 1; p2 1 m1 - 1", initial=unit_at(AGV_2, 4), transport=transport)
    assert trips(schedule)[-1] == (2, "p2", "LU", "m1", 4, 8)


def test_under_priority_a_machine_is_not_held_for_its_own_copy_that_is_not_available_yet():
    schedule = run(
        "p1 1 m1 l1 1; p2 1 m1 - 1",
        initial=unit_at(COPY_1, 5),
        tools=TWO_COPIES,
        policy="part-movement",
        control={"sequence": "priority"},
    )
    assert starts(schedule) == {"p2.1": 0, "p1.1": 5}


def test_an_unused_unit_that_comes_late_does_not_prolong_the_run():
    windows = [{"start": 2, "duration": 1, "every": 5}]
    schedule = run(
        "p1 1 m1 l1 3", initial=unit_at(COPY_2, 50), tools=TWO_COPIES, maintenance=windows
    )
    assert stops(schedule) == [("maintenance", 2, 3)]


def test_start_times_hold_in_the_finer_ticks_of_a_stochastic_run():
    initial = InitialState({"p2": Availability(7)}, {M1: Availability(3)})
    schedule = run("p1 1 m1 - 1; p2 1 m2 - 1", initial=initial, variation={"processing": {"cv": 1}})
    assert starts(schedule) == {"p1.1": 3, "p2.1": 7}


def test_a_tool_agv_waits_until_it_is_available_also_for_an_open_copy():
    initial = unit_at((ResourceKind.TOOL_AGV, "tool AGVs", 1), 5)
    transport = {"tool_travel": 2, "tool_agvs": 1}
    schedule = run("p1 1 m1 l1 1", initial=initial, tools=TWO_COPIES, transport=transport)
    assert trips(schedule, "tool") == [(1, "l1", "crib", "m1", 5, 7)]
