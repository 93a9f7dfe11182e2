import pandas as pd
import pytest

from fmssim.formats import input_files, load, parse_value, save_scenario
from fmssim.formats.scenario.starter import shipped_folder
from fmssim.formats.tables.writing import write_workbook
from fmssim.model.errors import InputError

ROUTING = "part,operation,machine,tool,time (min)\np,1,m,K1,5\np,2,m,K2,5\n"
KITS = {"K1": ("T1", "T2", "T3"), "K2": ("T2",)}


@pytest.fixture
def with_kits(write):
    return lambda text, **more: load(
        write(ROUTING), {"tooling.kits": write(text, "kits.csv"), **more}
    )


@pytest.mark.parametrize(
    "text",
    [
        "kit,tool\nK1,T1\nK1,T2\nK2,T2\nK1,T3",
        "Tool list, plant 2\n\nTool No.;Tool list\nT1;k1\nT2;\nT3;\nT2;K2",
        "Werkzeugsatz;Werkzeug\nK1;\n;T1\n;T2\n;T3\nK2;\n;T2",
        "kit,tool,usage\nK1,T1,\nK1,T2,all\nK1,T3,-\nK2,T2,\nTotal,,0",
        "Tool set,Tool 1,Tool 2,Tool 3\nK1,T1,T2,T3\nK2,-,T2,",
        "Tool 3,Tool 2,Tool 1,Kit\nT3,T2,T1,K1\n,,T2,K2",
        "kit,tool,tool 2,tool 3\nK1,T1,T2,T3\nK2,T2",
        "kit,tools,tools,tools\nK1,T1,T2,T3\nK2,T2",
        "T1,T2,T3,kit\nx,x,x,K1\n,x,,K2",
        "kit,1,2,3\nK1,T1,T2,T3\nK2,T2",
        "kit,tools\nK1,T1,T2,T3\nK2,T2",
        "kit\nK1,T1,T2,T3\nK2,T2",
        "K1,T1,T2,T3\nK2,T2",
        "K1,T1\nK1,T2\nK1,T3\nK2,T2",
        'kit,tools\nK1,"T1, T2, T3"\nK2,T2',
        "kit,tool\nK1,T1 T2 T3\nK2,T2",
        "Kit,Tool list\nK1,T1;T2;T3\nK2,T2",
        "kit,T1,T2,T3\nK1,x,X,x\nK2,,x,",
        "kit,T1,T2,T3\nK1,1,1,1\nK2,0,1,0",
    ],
)
def test_a_kit_table_is_read_in_every_form(with_kits, text):
    scenario = with_kits(text)
    assert (scenario.settings.tooling.kits, scenario.warnings) == (KITS, ())


def test_usage_is_converted_to_the_scenarios_unit(with_kits):
    kits = with_kits("kit;tool;Cutting time (s)\nK1;a;90\nK1;b;\nK2;a;7,5").settings.tooling.kits
    assert kits == {"K1": {"a": 1.5, "b": "all"}, "K2": {"a": 0.125}}


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("kit,tool\nK1,a\nK1,a", "row 3: K1 lists a twice"),
        ("kit,tool,life\nK1,a,90", "'life' is ignored"),
        ("kit,tool\nK1,a,3\nK1,b,4", "'column 3' is ignored"),
        ("kit,tools,tool 1,tool 2\nK1,2,a,b", "'tools' is ignored"),
        ("kit,tool\nK1,T1\nK1,t1", "'T1' and 't1' differ only in case"),
        ("kit,tool\nK1,a\nEnd of list", "row 3: 'End of list' has no tools"),
        ('kit,tool\nK1,"End mill, 10 mm"', "is read as one tool"),
        ("kit,tool\nK1,a\nK22,b", "no operation uses K22; ignored; no kit is named K2"),
    ],
)
def test_a_doubtful_kit_table_gets_one_warning(with_kits, text, warning):
    (found,) = with_kits(text).warnings
    assert warning in found


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("kit,tool\nK1,a\nK2,", "row 3: the kit K2 is empty"),
        ("kit,tool\n,a\nK2,b", "row 2: the kit is blank"),
        ("kit,tool,usage\nK1,a,1\nK1,,2", "row 3: the tool is blank"),
        (
            "kit,tool,usage\nK1,a,1\nK1,a,2",
            "row 3: K1 also lists a in row 2, with a different usage",
        ),
        ("kit,tool,usage\nK1,a,-1", "row 2: the time -1 is negative"),
        ("kit,tool,usage\nK1,a,half", "row 2: the usage 'half'"),
        ("kit,tool,usage\nK1,a,1,5\nK1,b,2", "row 2: the row has more cells"),
        ("kit,tool\nK1,a\nK1,K2\nK2,b", "'K2' is itself a kit"),
        ("kit,tool\n", "has no rows"),
        ("kit,T1,T2\nK1,3,4", "row 1: there is no tool column"),
        ("a,b\nK1,T1", "the kit table has no header row"),
        (ROUTING, "the kit table has no header row"),
    ],
)
def test_a_bad_kit_table_is_refused(with_kits, text, message):
    with pytest.raises(InputError, match=message):
        with_kits(text)


def test_one_kit_of_a_table_can_be_set(with_kits):
    scenario = with_kits("kit,tool\nK1,a\nK2,b", **{"tooling.kits.K2": ["c", "d"]})
    assert scenario.settings.tooling.kits == {"K1": ("a",), "K2": ("c", "d")}


def test_a_typed_value_may_name_a_kit_table(write):
    file = write("kit,tool\nk1,a", "kits.csv")
    assert parse_value("tooling.kits", str(file), tools=["K1"]) == {"K1": ["a"]}


@pytest.mark.parametrize("name", ["saved.toml", "saved.json"])
def test_a_saved_scenario_has_its_kits_in_their_order(tmp_path, name):
    path = shipped_folder() / "housing-cell.toml"
    assert shipped_folder() / "housing-kits.csv" in input_files(path)
    save_scenario(load(path), tmp_path / name)
    saved = load(tmp_path / name)
    assert (saved, saved.shop.kits, saved.warnings) == (load(path), load(path).shop.kits, ())


def workbook(path, heading="tool", **sheets):
    routing = {"part": "p", "operation": [1, 2], "machine": "m", heading: ["K1", "K2"], "time": 5}
    write_workbook(path, {n: pd.DataFrame(t) for n, t in (sheets | {"work": routing}).items()})
    return path


SHEET = {"kit": ["K1", "K1", "K1", "K2"], "tool": ["T1", "T2", "T3", "T2"]}


@pytest.mark.parametrize(("heading", "sheet"), [("tool", None), ("Kit", None), ("tool", "work")])
def test_a_sheet_of_kits_is_read_with_its_routing(tmp_path, heading, sheet):
    scenario = load(workbook(tmp_path / "cell.xlsx", heading, lists=SHEET), sheet=sheet)
    assert (scenario.settings.tooling.kits, scenario.warnings) == (KITS, ())


def test_a_sheet_is_left_alone_if_kits_are_set_or_it_has_none_of_the_routings(tmp_path):
    path = workbook(tmp_path / "cell.xlsx", lists=SHEET)
    assert load(path, {"tooling.kits": {}}).shop.tools == ("K1", "K2")
    assert load(path, {"tooling.kits": path}).settings.tooling.kits == KITS
    path = workbook(tmp_path / "other.xlsx", lists={"kit": ["L"], "tool": ["K1"]})
    assert load(path).features == set()
    scenario = load(workbook(tmp_path / "sold.xlsx", sales={"kit": ["K1"], "buyer": ["Ann"]}))
    assert (scenario.features, "sheet is ignored" in scenario.warnings[0]) == (set(), True)


def test_of_two_sheets_of_kits_one_must_be_named_so(tmp_path):
    other = {"kit": ["K1"], "tool": ["old"]}
    with pytest.raises(InputError, match="could each contain the kits"):
        load(workbook(tmp_path / "two.xlsx", a=SHEET, b=other))
    assert load(workbook(tmp_path / "one.xlsx", b=other, Kits=SHEET)).settings.tooling.kits == KITS


def listing(read, heading, cells, settings):
    rows = "".join(f'p,{i},m,"{cell}",1\n' for i, cell in enumerate(cells, 1))
    return read(f"part,operation,machine,{heading},time\n{rows}", **settings)


@pytest.mark.parametrize(
    ("heading", "cells", "settings", "tools"),
    [
        ("tool", ["T1+T2"], {}, ["T1", "T2"]),
        ("tool", ["drill & tap", "drill & reamer"], {}, ["drill", "reamer", "tap"]),
        ("tools", ["T1, T2", "T3;T4", "T5 T6"], {}, ["T1", "T2", "T3", "T4", "T5", "T6"]),
        ("tool", ["drill, tap", "tap"], {"tooling.slots": 2}, ["drill", "tap"]),
        ("Tool list", ["drill 8,5, tap", "1,2,3"], {"tooling.slots": 3}, None),
    ],
)
def test_a_list_in_the_tool_cell_is_a_kit(read, heading, cells, settings, tools):
    scenario = listing(read, heading, cells, settings)
    assert list(scenario.shop.tools) == (tools or ["1", "2", "3", "drill 8,5", "tap"])
    (warning,) = scenario.warnings
    assert "are read as kits" in warning


@pytest.mark.parametrize(
    ("heading", "cells", "settings", "warned"),
    [
        ("tool", ["drill+chamfer", "tap"], {}, False),
        ("tool", ["D10+0.5", "D12+0.5"], {}, False),
        ("tools", ["drill 8,5", "D10 R2"], {}, False),
        ("tools", ["End mill, 10 mm", "End mill"], {}, True),
        ("tools", ["T1/T2", "T1"], {}, True),
        ("tool", ["T1;T2"], {}, True),
        ("tool", ["T1+T2"], {"tools.T1+T2.copies": 1}, False),
    ],
)
def test_a_cell_that_may_be_one_name_or_a_choice_stays_one_tool(
    read, heading, cells, settings, warned
):
    scenario = listing(read, heading, cells, settings)
    assert (set(scenario.shop.tools), bool(scenario.warnings)) == (set(cells), warned)


def test_in_an_inline_routing_only_a_real_list_is_a_kit(write):
    rows = '[["p", 1, "m", ["a", "b"], 1], ["p", 2, "m", "T1+T2", 1], ["p", 3, "m", [], 1]]'
    scenario = load(write(f"routing = {rows}", "cell.toml"))
    assert scenario.settings.tooling.kits == {"a+b": ("a", "b")}
    assert scenario.shop.tools == ("T1+T2", "a", "b")
