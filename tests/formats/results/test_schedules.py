import pytest

from fmssim.formats import (
    load_schedule,
    schedule_from_data,
    schedule_to_data,
    write_document,
    write_table,
)
from fmssim.model.errors import InputError
from fmssim.model.schedule import DowntimeRecord, OperationRecord, Schedule, TripRecord
from tests.builders import scenario_of

HEADER = "part,operation,machine,tool,start,end"
SCENARIO = scenario_of("p 1 m t 2.5", time_unit="min")
RUN = Schedule(
    600_000,
    (OperationRecord("p", "1", "m", "t", 1, 100_001, 200_000, 987_654_321, 2, 1_500_007),),
    (TripRecord("part", 1, None, "LU", "m", 0, 100_001),),
    (DowntimeRecord("m", "breakdown", 300_000, 400_000),),
    ("a note",),
)


def test_a_saved_run_loads_tick_for_tick(tmp_path):
    write_document(tmp_path / "result.json", schedule_to_data(RUN))
    loaded = load_schedule(tmp_path / "result.json", SCENARIO)
    assert (loaded, loaded.warnings) == (RUN, ())


def test_a_table_of_operations_loads_with_all_its_columns(tmp_path):
    run = Schedule(2, (OperationRecord("p", "1", "m", "t", 1, 1, 2, 7, 3),))
    write_table(tmp_path / "operations.csv", run.operations)
    loaded = load_schedule(tmp_path / "operations.csv", SCENARIO)
    assert (loaded, loaded.warnings) == (run, ())


@pytest.mark.parametrize(
    ("times", "resolution", "ticks"),
    [("1,4", 2, (2, 8)), ("0.1,2.6", 10, (1, 26)), ("0:00:20,0:02:50", 6, (2, 17))],
)
def test_a_table_keeps_its_own_times(write, times, resolution, ticks):
    record = OperationRecord("p", "1", "m", "t", None, None, *ticks)
    schedule = load_schedule(write(f"{HEADER}\np,1,m,t,{times}"), SCENARIO)
    assert schedule == Schedule(resolution, (record,))


def test_an_edited_time_is_not_rounded_away():
    row = {"part": "p", "operation": 1, "machine": "m", "start": 0, "end": 2.4}
    schedule = schedule_from_data({"resolution": 1, "operations": [row]}, "")
    assert (schedule.makespan, schedule.trip_records) == (2.4, None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEADER}\np,1,m,t,-1,2", "row 2: the time -1 is negative"),
        (f"{HEADER}\np,1,m,t,,2", "row 2: the start is blank"),
        (f"{HEADER}\np,1,m,t,08:00,08:30", "could be hours:minutes"),
        (f"{HEADER}\np,1,m,t,0,1e300", "too large to be stored"),
        ('{"plan": {}}', "contains no schedule"),
        ('{"operations": [{"start": "soon"}]}', r"operations\.0\.start: 'soon' is not a time"),
        ('{"operations": [{"start": 0, "end": 1}]}', r"operations\.0"),
    ],
)
def test_a_fault_is_named(write, text, message):
    with pytest.raises(InputError, match=message):
        load_schedule(write(text), SCENARIO)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (f"{HEADER},set-up from\np,1,m,t,1,4,0", "ignored: 'set-up from'"),
        (f"Times in hours\n{HEADER}\np,1,m,t,1,4", "the times are in h"),
        (f"{HEADER}\np,1,m,t,0,1:30:00", "1:30:00 are read as 90 min"),
    ],
)
def test_a_schedule_keeps_the_warnings_of_its_table(write, text, warning):
    (given,) = load_schedule(write(text), SCENARIO).warnings
    assert warning in given


@pytest.mark.parametrize("section", ["operations", "trips", "downtime"])
def test_an_unknown_key_of_a_record_gets_a_warning(section):
    data = schedule_to_data(RUN)
    data[section][0]["cpy"] = 2
    warnings = schedule_from_data(data, "run.json").warnings
    assert warnings == (f"run.json: {section}: these keys are ignored: 'cpy'",)


@pytest.mark.parametrize(("section", "key"), [("operations", "copy"), ("trips", "vehicle")])
def test_true_in_json_is_not_1(section, key):
    data = schedule_to_data(RUN)
    data[section][0][key] = True
    with pytest.raises(InputError, match=f"{section}.0.{key}: true is not a number"):
        schedule_from_data(data, "run.json")
