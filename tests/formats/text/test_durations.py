import pytest

from fmssim.model.errors import InputError

KEYS = "part,operation,machine"


@pytest.mark.parametrize(
    ("heading", "time", "unit", "expected"),
    [
        ("time", "0:01:30", "min", 1.5),
        ("time", "0:01:30", "seconds", 90),
        ("time", "26:00:00", "h", 26),
        ("time", "۰:۰۱:۳۰", "min", 1.5),
        ("time", "0 days 00:00:10", "min", 1 / 6),
        ("time", "01:30.0", "s", 90),
        ("time (h:mm)", "1:30", "min", 90),
        ("time [mm:ss]", "1:30", "min", 1.5),
        ("time (min)", "1:30", "s", 90),
        ("time (h)", "1:30", "h", 1.5),
        ("time (s)", "90", "min", 1.5),
        ("Run hrs", "0.1", "min", 6),
        ("time", "90 s", "min", 1.5),
        ("time", "1h 30m", "min", 90),
        ("time", "PT1M30S", "s", 90),
    ],
)
def test_times_are_converted_to_the_unit(read, heading, time, unit, expected):
    scenario = read(f"{KEYS},{heading}\np,1,m,{time}", time_unit=unit)
    assert scenario.routing.option_time.tolist() == [expected]


@pytest.mark.parametrize(
    ("text", "unit", "times"),
    [
        (f"{KEYS},time (sec)\np,1,m,90", "s", [90]),
        (f"{KEYS},time\np,1,m,0:01:30", "min", [1.5]),
        (f"{KEYS},time\n,,,[h]\np,1,m,2", "h", [2]),
        (f"All times in seconds\n{KEYS},time\np,1,m,2", "s", [2]),
        (f"{KEYS},time,unit\np,1,m,2,H\np,2,m,5,MIN", "min", [120, 5]),
        (f"{KEYS},time,unit\np,1,m,2,PC", "", [2]),
    ],
)
def test_a_table_can_give_the_scenario_its_unit(read, text, unit, times):
    scenario = read(text)
    assert (scenario.settings.time_unit, scenario.routing.option_time.tolist()) == (unit, times)


@pytest.mark.parametrize(
    ("rows", "unit", "message"),
    [
        ("p,1,m,1:30", "min", "could be hours:minutes or minutes:seconds"),
        ("p,1,m,1:30", "", "could be hours:minutes or minutes:seconds"),
        ("p,1,m,0:01:30\np,2,m,5", "", "set time_unit"),
        ("p,1,m,0:01:30", "ticks", "set time_unit"),
    ],
)
def test_a_duration_that_could_mean_two_things_is_refused(read, rows, unit, message):
    with pytest.raises(InputError, match=f"row 2: .*{message}"):
        read(f"{KEYS},time\n{rows}", time_unit=unit)


def test_a_unit_that_is_not_understood_gets_a_warning(read):
    scenario = read(f"{KEYS},time (1/100 h)\np,1,m,5", time_unit="min")
    assert "is assumed to be in min" in scenario.warnings[0]
