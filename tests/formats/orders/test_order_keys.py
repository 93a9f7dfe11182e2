"""Orders, lots, dates, the calendar and paths: from files, in `--set`, saved and swept."""

import datetime

import pandas as pd
import pytest

import fmssim
from fmssim.experiments.sweep.grid import SweepGrid
from fmssim.formats import input_files, load, parse_setting, save_scenario
from fmssim.formats.scenario.starter import shipped_folder
from fmssim.model.errors import InputError
from tests.cli.terminal import fmssim as command
from tests.formats.orders.lines import lines_of

HEADER = "part,operation,machine,time\n"
PUMP = shipped_folder() / "pump-week.toml"


def with_set(*settings):
    return load(PUMP, dict(map(parse_setting, settings)))


@pytest.mark.parametrize(
    ("routing", "table", "keys", "makespan"),
    [
        ("p,1,m1,1\np,2,m2,1", "order,part,quantity,lot\nA,p,10,4", 'orders = "table.csv"', 14),
        ("p,1,m1,1\np,2,m2,1", "", "[parts.p]\nquantity = 10\nlot = 4", 14),
        ("p,1,m1,3\nq,1,m1,5", "order,part,quantity\nA,p,2\nB,p,1", 'orders = "table.csv"', 9),
        (
            "p,1,m1,10",
            "",
            'time_unit = "h"\nstart = 2027-03-05T14:00:00\ncalendar.open = ["Mon-Fri 06:00-22:00"]',
            66,
        ),
        (
            "p,1,m1,3",
            "from,to,length\nLU,j,30\nj,m1,20\nLU,m1,80\nm1,LU,10",
            '[transport]\nlayout = "table.csv"\nspeed = 10',
            8,
        ),
    ],
)
def test_the_worked_examples_from_files(write, routing, table, keys, makespan):
    write(HEADER + routing), write(table, "table.csv")
    scenario = load(write(f'routing = "routing.csv"\n{keys}', "cell.toml"))
    result = fmssim.run(scenario, solver="rule")
    assert (result.makespan, result.verified, scenario.warnings) == (makespan, True, ())


def test_a_date_in_a_key_asks_for_the_start(write):
    text = 'routing = [["a", 1, "m", "", 5]]\n[parts.a]\ndue = 2026-03-02T14:00:00'
    with pytest.raises(InputError, match=r"parts.a.due: the date 2026-03-02 14:00:00 .* add start"):
        load(write(text, "cell.toml"))


def test_dates_in_keys_may_be_typed_and_settle_each_other():
    closed = "calendar.closed=26/03/2027, 1 Apr 2027 to 2 Apr 2027"
    settings = with_set("start=01/03/2027 7am", closed, "orders.0.due=5.3.2027 14:00").settings
    assert settings.start == datetime.datetime(2027, 3, 1, 7)
    assert settings.calendar.closed == ("2027-03-26", "2027-04-01..2027-04-02")
    assert settings.orders[0].due == datetime.datetime(2027, 3, 5, 14)
    with pytest.raises(InputError, match="start: '01/03/2027' could be 1 March or 3 January"):
        with_set("start=01/03/2027")
    assert with_set("start=01/03/2027", "read.dates=month-first").settings.start.month == 1


@pytest.mark.parametrize("suffix", ["toml", "json"])
def test_orders_dates_and_the_layout_survive_saving(tmp_path, suffix):
    keys = ("parts.casing.quantity=5", "parts.W-2041.quantity=1", "orders.1.due=2027-03-23 00:00")
    scenario = with_set(*keys, "orders.2.due=90.5")
    save_scenario(scenario, tmp_path / f"saved.{suffix}")
    saved = load(tmp_path / f"saved.{suffix}")
    assert (saved, saved.warnings, saved.settings.orders[0].quantity) == (scenario, (), 1)


def test_every_table_is_an_input():
    names = [file.name.removeprefix("pump-") for file in input_files(PUMP)]
    assert names == ["week.toml", "routing.csv", "orders.csv", "paths.csv", "nodes.csv"]


def test_a_later_travel_time_takes_the_place_of_the_layout():
    transport = with_set("travel=2").settings.transport
    assert (transport.travel, transport.layout, transport.speed) == (2, None, None)


def test_a_key_that_wins_over_the_routings_column_is_reported(read):
    scenario = read("part,operation,machine,time,qty\np,1,m,1,4", **{"parts.p.quantity": 2})
    assert "parts.p.quantity: 2 overrides the routing's 4" in scenario.warnings


def test_the_options_of_an_order_list(write, monkeypatch):
    monkeypatch.chdir(write(HEADER + "p,1,m,1").parent)
    write("part,Kpl,due\np,3,02/03/2027", "list.csv")
    dated = "--set start=2027-02-01 --set time_unit=h --dates month-first"
    shown = command(f"check routing.csv --orders list.csv --order-column quantity=Kpl {dated}")
    assert "3 pieces" in shown.output
    assert "Wed 2027-02-03" in shown.output


@pytest.mark.parametrize(
    ("key", "values", "each"),
    [
        ("transport.speed", "20..40:20", ["20", "40"]),
        ("parts.casing.lot", "4,all", ["4", "all"]),
        ("start", "2027-03-20..2027-03-22:2", ["2027-03-20", "2027-03-22"]),
        ("parts.shaft.due", "23 Mar 2027,500", ["2027-03-23", "500"]),
        ("parts.shaft.due", [datetime.date(2027, 3, 23)], ["2027-03-23"]),
        ("calendar.open", "Mon-Fri; Sat,none", ['["Mon-Fri", "Sat"]', "none"]),
        ("calendar.closed", "2027-03-23..2027-03-24", ["2027-03-23..2027-03-24"]),
        ("transport.layout", str(PUMP.with_name("pump-paths.csv")), ["pump-paths.csv"]),
    ],
)
def test_a_sweep_gives_what_set_gives(key, values, each):
    grid = SweepGrid.read(load(PUMP), {key: values})
    assert list(map(grid.scenario, grid.points)) == [with_set(f"{key}={v}") for v in each]


def test_a_sweep_over_order_lists(write):
    rush = write("order,part,qty,Customer\nR,shaft,2,Acme", "rush.csv")
    base = with_set("parts.shaft.quantity=3")
    grid = SweepGrid.read(base, {"orders": [rush, pd.DataFrame({"part": ["casing"]})]})
    assert [lines_of(grid.scenario(p)) for p in grid.points] == ["R shaft 3", "casing casing 1"]
    assert all(text in " ".join(grid.axes[0].warnings) for text in ("'Customer'", "3 overrides 2"))


def test_a_sweep_reads_as_its_scenario_was_read(write):
    rush = write("part,Kpl,quantity,due\nshaft,2,9,04/03/2027", "rush.csv")
    read = {"dates": "month-first", "order_columns": {"quantity": "Kpl"}}
    grid = SweepGrid.read(load(PUMP, {"orders": rush, "read": read}), {"orders": [rush]})
    assert lines_of(grid.scenario((0,))) == "shaft shaft 2 due=2027-04-03"
