import math

import pytest

from fmssim.analysis import (
    STATES,
    copy_name,
    part_times,
    resource_times,
    state_spans,
    utilization,
    verify,
)
from fmssim.analysis.statistics.floor import FLOOR_STATES
from tests.analysis.schedules import schedule_of
from tests.builders import scenario_of


def states_of(scenario, schedule):
    assert verify(scenario, schedule) == []
    return {
        row.name: {state: time for state, time in row.states.items() if time}
        for row in resource_times(scenario, schedule)
    }


def cell_with_vehicles():
    scenario = scenario_of(
        "p1 1 m1 l1 5; p2 1 m2 l1 5",
        transport={"travel": 2, "tool_travel": 3, "part_agvs": 2, "tool_agvs": 1},
        setup={"tool_change": 1},
        parts={"p2": {"release": 5}},
    )
    schedule = schedule_of(
        "p1 1 m1 l1 4 9 setup=3; p2 1 m2 l1 13 18 setup=12",
        "part 1 p1 LU m1 0 2; part 1 - m1 LU 2 4; part 1 p2 LU m2 5 7 waiting_since=4;"
        "tool 1 l1 crib m1 0 3; tool 1 l1 m1 m2 9 12 waiting_since=3",
    )
    return scenario, schedule


def test_every_resource_of_a_cell_with_vehicles():
    assert states_of(*cell_with_vehicles()) == {
        "m1": {
            "waiting-for-part": 2,
            "waiting-for-tool": 1,
            "setup": 1,
            "processing": 5,
            "idle": 9,
        },
        "m2": {"waiting-for-part": 7, "waiting-for-tool": 5, "setup": 1, "processing": 5},
        "l1": {"travelling": 6, "setup": 2, "processing": 10},
        "part AGV 1": {"loaded": 4, "empty": 2, "waiting": 1, "idle": 11},
        "part AGV 2": {"idle": 18},
        "tool AGV 1": {"loaded": 6, "waiting": 6, "idle": 6},
    }


def test_the_table_has_each_kinds_states_and_its_utilization():
    table = utilization(*cell_with_vehicles())
    assert table["utilization"].tolist() == [5 / 18, 5 / 18, 10 / 18, 6 / 18, 0, 6 / 18]
    for row in table.to_dict("records"):
        given = {state for state in table.columns[3:] if not math.isnan(row[state])}
        assert given == set(STATES[row["kind"]]) - {
            "waiting-for-maintenance",
            "closed",
            *FLOOR_STATES,
        }


def test_the_timeline_of_a_machine():
    spans = state_spans(*cell_with_vehicles())
    assert spans[spans["name"] == "m1"][["state", "start", "end"]].to_numpy().tolist() == [
        ["waiting-for-part", 0, 2],
        ["waiting-for-tool", 2, 3],
        ["setup", 3, 4],
        ["processing", 4, 9],
        ["idle", 9, 18],
    ]


def test_a_breakdown_counts_before_a_break_and_the_tool_waits_through_both():
    scenario = scenario_of(
        "p1 1 m1 l1 6",
        maintenance=[{"start": 4, "duration": 3, "pauses": True}],
        breakdowns={"mtbf": 5, "mttr": 2},
    )
    schedule = schedule_of("p1 1 m1 l1 0 10", "", "m1 breakdown 3 5; m1 break 4 7")
    assert states_of(scenario, schedule) == {
        "m1": {"broken": 2, "maintenance": 2, "processing": 6},
        "l1": {"processing": 6, "waiting": 4},
    }


def test_maintenance_counts_on_a_machine_without_work_but_not_past_the_makespan():
    scenario = scenario_of(
        "p1 1 m1 - 6; p1 1 m2 - 6",
        maintenance=[{"start": 4, "duration": 3}, {"machine": "m2", "start": 12, "duration": 5}],
    )
    assert states_of(scenario, schedule_of("p1 1 m1 - 7 13")) == {
        "m1": {"waiting-for-maintenance": 4, "maintenance": 3, "processing": 6},
        "m2": {"maintenance": 4, "idle": 9},
    }


WINDOW = {"start": 8, "duration": 2}
BREAK = {"start": 3, "duration": 3, "pauses": True}


def test_a_machine_waits_for_maintenance_once_part_and_tool_are_there():
    scenario = scenario_of(
        "p1 1 m1 l1 5",
        transport={"travel": 1, "tool_travel": 3},
        setup={"tool_change": 1},
        maintenance=[WINDOW],
    )
    schedule = schedule_of("p1 1 m1 l1 11 16")
    assert states_of(scenario, schedule) == {
        "m1": {
            "waiting-for-part": 1,
            "waiting-for-tool": 2,
            "waiting-for-maintenance": 5,
            "maintenance": 2,
            "setup": 1,
            "processing": 5,
        },
        "l1": {"travelling": 3, "waiting": 7, "setup": 1, "processing": 5},
    }
    assert part_times(scenario, schedule)[0].waiting == 9


@pytest.mark.parametrize(
    ("time", "windows", "start", "held_back"),
    [
        (9, [WINDOW], 10, 8),
        (3, [WINDOW], 10, 3),  # until 5 it would have fitted
        (6, [WINDOW, BREAK], 10, 5),  # the break stretches it into the window
        (9, [WINDOW, {"start": 12, "duration": 1}], 13, 10),
        (3, [WINDOW], 5, 0),
        (0, [WINDOW], 10, 0),
    ],
)
def test_only_time_at_which_the_operation_did_not_fit_is_waiting_for_maintenance(
    time, windows, start, held_back
):
    scenario = scenario_of(f"p1 1 m1 - {time}", maintenance=windows)
    states = states_of(scenario, schedule_of(f"p1 1 m1 - {start} {start + time}"))
    assert states["m1"].get("waiting-for-maintenance", 0) == held_back


def test_work_held_back_by_a_break_counts_as_the_break():
    scenario = scenario_of("p1 1 m1 - 2", maintenance=[BREAK], parts={"p1": {"release": 4}})
    states = states_of(scenario, schedule_of("p1 1 m1 - 6 8"))
    assert states["m1"] == {"waiting-for-part": 3, "maintenance": 3, "processing": 2}


@pytest.mark.parametrize(("windows", "shown"), [([], False), ([BREAK], False), ([WINDOW], True)])
def test_waiting_for_maintenance_is_shown_only_where_there_is_maintenance(windows, shown):
    run = scenario_of("p1 1 m1 - 2", maintenance=windows), schedule_of("p1 1 m1 - 0 2")
    assert ("waiting-for-maintenance" in resource_times(*run)[0].states) == shown
    assert list(utilization(*run).columns[13:]) == ["empty", *["waiting-for-maintenance"] * shown]


def test_a_part_without_a_pallet_has_not_arrived():
    scenario = scenario_of("p1 1 m1 l1 5; p2 1 m2 l1 5", pallets=1)
    states = states_of(scenario, schedule_of("p1 1 m1 l1 0 5; p2 1 m2 l1 5 10"))
    assert states["m2"] == {"waiting-for-part": 5, "processing": 5}


def test_each_copy_has_a_row_even_if_a_table_names_none():
    scenario = scenario_of("p1 1 m1 l1 0.5; p2 1 m2 l1 2", tools={"l1": {"copies": 3}})
    states = states_of(scenario, schedule_of("p1 1 m1 l1 0 1; p2 1 m2 l1 0 4", resolution=2))
    assert [states[copy_name(scenario.shop, "l1", copy)] for copy in (1, 2, 3)] == [
        {"processing": 0.5, "idle": 1.5},
        {"processing": 2},
        {"idle": 2},
    ]


def test_a_run_of_zero_length_uses_nothing():
    (row,) = resource_times(scenario_of("p1 1 m1 - 0"), schedule_of("p1 1 m1 - 0 0"))
    assert row.utilization == sum(row.states.values()) == 0
