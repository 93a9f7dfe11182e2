from fmssim.analysis import part_times, resource_times, totals, verify
from tests.analysis.initial_states import starting_from
from tests.analysis.schedules import schedule_of
from tests.builders import scenario_of


def run():
    """p1 and its tool start at m1, where they are available at 2 and 4; m1 is available at 1."""
    scenario = scenario_of(
        "p1 1 m1 l1 3; p1 2 m2 - 1",
        transport={"travel": 2, "part_agvs": 1},
        parts={"p1": {"release": 1}},
    )
    scenario = starting_from(scenario, "p1 2 m1; l1 4 m1; m1 1; part-agv#1 3")
    schedule = schedule_of(
        "p1 1 m1 l1 4 7; p1 2 m2 - 9 10", "part 1 - LU m1 3 5; part 1 p1 m1 m2 7 9"
    )
    assert verify(scenario, schedule) == []
    return scenario, schedule


def test_a_unit_is_idle_until_it_is_available():
    states = {
        row.name: {state: time for state, time in row.states.items() if time}
        for row in resource_times(*run())
    }
    assert states["m1"] == {
        "idle": 4,
        "waiting-for-part": 1,
        "waiting-for-tool": 2,
        "processing": 3,
    }
    assert states["l1"] == {"idle": 7, "processing": 3}
    assert states["part AGV 1"] == {"idle": 4, "empty": 2, "waiting": 2, "loaded": 2}


def test_flow_time_counts_from_the_release():
    (part,) = part_times(*run())
    assert (part.release, part.start, part.flow, part.travel, part.waiting) == (1, 4, 9, 2, 3)


def test_what_starts_at_its_first_machine_makes_no_move_to_it():
    figures = totals(*run())
    assert (figures["part_moves"], figures["tool_moves"]) == (1, 0)


def test_an_unnamed_copy_is_one_that_is_available():
    scenario = starting_from(scenario_of("p1 1 m1 l1 5", tools={"l1": {"copies": 2}}), "l1#1 3")
    rows = resource_times(scenario, schedule_of("p1 1 m1 l1 0 5"))
    assert {row.name: row.utilization for row in rows} == {"m1": 1, "l1#1": 0, "l1#2": 1}
