"""One workbook that holds a whole scenario."""

import datetime

import pytest

from fmssim.formats import input_files, load
from fmssim.model.errors import InputError
from tests.formats.orders.lines import lines_of, warnings_of
from tests.formats.spreadsheets import rows_of, save

TABLES = {
    "routing": "part,operation,machine,tool,time\ngear,1,m1,K,2\nshaft,1,m1,,3",
    "orders": "order,part,quantity,due\nA,gear,2,50\nB,shaft,1,",
    "kits": "kit,tool\nK,a\nK,b",
    "changeovers": "from,gear,shaft\ngear,0,4\nshaft,5,0",
    "paths": "from,to,length\nLU,j,20\nj,m1,10\nm1,LU,10",
    "nodes": "node,x,y\nLU,0,0\nj,5,5\nm1,10,0",
    "settings": "key,value\ntime_unit,min\ntransport.speed,10",
}


@pytest.fixture
def book(tmp_path):
    """Saves the sheets of `TABLES`, with others in their place. None leaves one out."""

    def saved(names=None, suffix="xlsx", **changed):
        texts = {name: text for name, text in (TABLES | changed).items() if text is not None}
        sheets = {
            name: rows_of(text) if isinstance(text, str) else text
            for name, text in zip(names or texts, texts.values(), strict=True)
        }
        return save(tmp_path / f"plant.{suffix}", sheets)

    return saved


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_every_sheet_is_read_without_a_warning(book, suffix):
    scenario = load(book(suffix=suffix))
    settings = scenario.settings
    assert (lines_of(scenario), scenario.warnings) == ("A gear 2 due=50; B shaft 1", ())
    assert settings.tooling.kits == {"K": ("a", "b")}
    assert settings.setup.changeover.times == ((0, 4), (5, 0))
    assert settings.transport.layout.positions["m1"] == (10, 0)
    assert {use.source.split("'")[1] for use in scenario.columns} == set(TABLES)


def test_positions_typed_with_decimal_commas_and_a_total(book):
    nodes = [("node", "x", "y"), ("LU", 0, 0), ("j", "10,5", 0), ("m1", "1.240", 0)]
    scenario = load(book(nodes=[*nodes, ("Total", "1.250,5", 0)]))
    positions = {"LU": (0, 0), "j": (10.5, 0), "m1": (1240, 0)}
    assert scenario.settings.transport.layout.positions.items() >= positions.items()
    (warning,) = scenario.warnings
    assert warning.endswith("numbers such as 1.240 are read as 1240")


def test_sheets_under_other_names_are_read_and_reported(book):
    plain = load(book())
    scenario = load(book([f"Tabelle{n}" for n in range(1, 8)]))
    assert scenario.lifted() == plain.lifted()
    said = warnings_of(scenario)
    assert (
        "'Tabelle2': this sheet is read as the order list; skip it with --set orders=none" in said
    )
    assert all(f"'Tabelle{n}': this sheet is read as" in said for n in (4, 5, 7))


def test_a_sheet_that_is_not_read_is_named(book):
    path = book(Stock="part,quantity\ngear,40", Notes="Ask Kim", Empty="", orders="order,part")
    scenario = load(path)
    assert not scenario.settings.orders
    assert [warning.partition(": ")[2] for warning in scenario.remarks] == [
        "the sheet 'Stock' is ignored; if it is the order list, name it 'orders'",
        "the sheet 'Notes' is ignored; "
        "to skip a sheet without this warning, give --set read.skip=NAME",
    ]
    chosen = load(path, {"read.skip": "notes", "read.order_sheet": "Stock"})
    assert (lines_of(chosen), chosen.remarks) == ("gear gear 40", ())


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("orders", "none"),
        ("tooling.kits", False),
        ("setup.changeover", 0),
        ("transport.layout", ""),
    ],
)
def test_a_key_switches_a_sheet_off(book, key, value):
    path = book()
    scenario = load(path, {key: value})
    gone = load(path).lifted().keys() - scenario.lifted()
    assert (gone - {"transport.speed"}, scenario.warnings) == ({key}, ())


def test_a_key_wins_over_a_sheet(book, write):
    book()
    write("part,qty\nshaft,7", "rush.csv")
    text = 'routing = "plant.xlsx"\norders = "rush.csv"\n[transport]\nspeed = 5'
    scenario = load(write(text, "cell.toml"))
    assert (lines_of(scenario), scenario.settings.transport.speed) == ("shaft shaft 7", 5)
    assert "sheet 'orders': this sheet is ignored, because orders is set" in warnings_of(scenario)
    assert "transport.speed: 5 overrides 10" in warnings_of(scenario)
    transport = load(book(), {"travel": 2}).settings.transport
    assert (transport.travel, transport.layout, transport.speed) == (2, None, None)


def test_the_settings_take_dates_lists_and_files(book, write):
    settings = [
        ["Plant 2"],
        ["Setting", "Value", "Note"],
        ["Time unit", "min", "of all sheets"],
        ["start", datetime.datetime(2027, 3, 1, 6)],
        ["calendar.open", "Mon-Fri 06:00-14:00"],
        ["", "Sat"],
        ["calendar.closed", datetime.date(2027, 3, 26)],
        ["calendar.closed", "24.12.2027 - 31.12.2027"],
        ["transport.return_parts", True],
        ["travel", "drives.csv"],
        ["pallets", ""],
    ]
    path = book(settings=settings, paths=None, nodes=None)
    drives = write("from,LU,m1\nLU,0,2\nm1,3,0", "drives.csv")
    read = load(path).settings
    assert read.start == datetime.datetime(2027, 3, 1, 6)
    assert read.calendar.open == ("Mon-Fri 06:00-14:00", "Sat")
    assert read.calendar.closed == ("2027-03-26", "2027-12-24..2027-12-31")
    assert (read.transport.return_parts, input_files(path)) == (True, [path, drives])


def test_a_changeover_sheet_may_be_for_one_machine(book):
    listed = "machine,from,to,time\nm1,gear,shaft,4\nm1,shaft,gear,5"
    for sheets in (
        {"changeovers": None, "Setup M1": TABLES["changeovers"]},
        {"changeovers": listed},
    ):
        scenario = load(book(**sheets))
        assert scenario.settings.machines["m1"].changeover.times == ((0, 4), (5, 0))
        assert scenario.warnings == ()


def test_a_sheet_that_a_key_names_for_one_machine_holds_for_no_other(book):
    path = book()
    scenario = load(path, {"machines.m1.changeover": path})
    assert (scenario.settings.setup.changeover, scenario.warnings) == (0, ())


@pytest.mark.parametrize("text", ["Name,Acme\nStart,March", "Parameter,Value\nMachines,5\nParts,2"])
def test_a_title_page_is_no_sheet_of_settings(book, text):
    scenario = load(book(settings=None, paths=None, nodes=None, Info=text))
    assert (scenario.name, "'Info' is ignored" in warnings_of(scenario)) == ("plant", True)


def test_travel_times_beside_only_a_routing_are_read_when_a_key_names_them(book):
    sheets = dict.fromkeys(list(TABLES)[1:]) | {"travel": "from,LU,m1\nLU,0,2\nm1,3,0"}
    path = book(**sheets)
    assert load(path).settings.transport.travel == 0
    assert "set transport.travel to this workbook" in warnings_of(load(path))
    named = load(path, {"travel": path})
    assert (named.settings.transport.travel.times, named.warnings) == (((0, 2), (3, 0)), ())


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (
            {"settings": None},
            r"transport.layout \(sheet 'paths'; skip it with --set .*set transport.speed",
        ),
        ({"settings": "key,value\ntransport.sped,2"}, r"sped \(sheet 'settings', row 2\).*'speed'"),
        ({"settings": "key,value\npallets,2\npallets,3"}, "row 3: pallets has another value in"),
        ({"nodes": "node,x,y\nLU,0,0\n,5,5\n,9,0"}, "2 problems\n  row 3: the node is blank"),
        ({"nodes": "node,x,y\nLU,#DIV/0!,0"}, "row 2: the x is an error or an uncalculated"),
        ({"orders": "order,qty\nA,2"}, "sheet 'orders': row 1: the order list has no part"),
        ({"orders": "order,part\nA,gaer"}, "sheet 'orders': row 2: the routing has no part"),
        ({"orders": None, "May": TABLES["orders"], "June": TABLES["orders"]}, "could each be"),
    ],
)
def test_a_faulty_workbook_is_explained(book, sheets, message):
    with pytest.raises(InputError, match=message):
        load(book(**sheets))


def test_no_column_of_kits_or_changeovers_is_dropped_in_silence(book):
    kits, changeovers = "kit,tool,Holder\nK,a,HSK", "from,gear,shaft,Cost\ngear,0,4,9\nshaft,5,0,9"
    scenario = load(book(kits=kits, changeovers=changeovers))
    assert {use.heading for use in scenario.columns if not use.field} == {"Holder", "Cost"}
    assert all(f"'{name}' is ignored" in warnings_of(scenario) for name in ("Holder", "Cost"))


def test_a_sheet_of_purchase_orders_is_not_the_order_list(book):
    others = dict.fromkeys(set(TABLES) - {"routing", "orders"})
    scenario = load(book(orders="PO,item,qty\n1,steel,30", **others))
    assert not scenario.settings.orders
    assert "this sheet is ignored, because it names no part of the routing" in scenario.warnings[0]
