import pytest

from fmssim.formats import load
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import WORKBOOKS, options_of, rows_of, save

BODY = "\np,1,6,M,4,-\n,2,,3,,2.5"
PAIRS = "p 1 m1 l1 6; p 1 m2 l1 4; p 2 m1 l2 3; p 2 m2 l2 2.5"


def joined(form):
    pairs = (form.format(machine, tool) for machine in ("m1", "m2") for tool in ("l1", "l2"))
    return "part,operation," + ",".join(f'"{pair}"' for pair in pairs)


@pytest.mark.parametrize(
    "header",
    [
        *(
            joined("{}" + sign + "{}")
            for sign in ("/", " / ", "-", " ", "_", ":", ",", "+", "", "\n")
        ),
        joined("({}, {})"),
        joined("{} ({})"),
        joined("{1}/{0}"),
        ",,m1,,m2,\npart,operation,l1,l2,l1,l2",
        "part,operation,m1,m1,m2,m2\n,,l1,l2,l1,l2",
        "Table 1\n,machine,m1,,m2,\npart,operation,l1,l2,l1,l2",
        ",,l1,l2,l1,l2\npart,operation,m1,m1,m2,m2",
        "part,operation,Machines,,,\n,,m1,,m2,\n,tool,l1,l2,l1,l2",
    ],
)
def test_a_column_for_each_machine_and_tool(read, header):
    scenario = read(header + BODY)
    assert (options_of(scenario), scenario.warnings) == (PAIRS, ())


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_the_papers_layout_with_merged_cells(tmp_path, kind):
    rows = rows_of("part,operation,m1,,m2,\n,,l1,l2,l1,l2" + BODY)
    merged = [(0, 1, 0, 0), (0, 1, 1, 1), (0, 0, 2, 3), (0, 0, 4, 5), (2, 3, 0, 0)]
    assert options_of(load(save(tmp_path / f"book.{kind}", rows, merged))) == PAIRS


@pytest.mark.parametrize(
    "header",
    [
        "part,operation,m1,m2",
        "part,operation,m1 (min),Time on m2",
        ",,Processing time (min),\npart,operation,m1,m2",
        ",,Week 14,\npart,operation,m1,m2",
        "part,operation,Machine,\n,,m1,m2",
    ],
)
def test_a_column_for_each_machine(read, header):
    assert options_of(read(f"{header}\np,1,6,4\np,2,,3")) == "p 1 m1 - 6; p 1 m2 - 4; p 2 m2 - 3"


def test_a_tool_column_notes_and_totals(read):
    scenario = read("Job,Op,Description,Tool,m1,m2,Total\np,1,Face,t,6,4,10\nTotal,,,,6,4,10")
    assert options_of(scenario) == "p 1 m1 t 6; p 1 m2 t 4"


@pytest.mark.parametrize(
    "machines",
    [
        "CNC-1,CNC-2,VMC-1,VMC-2",
        "Machine A,Machine B,Machine D,Machine H",
        "Cutter,Die,Press,Weld",
        "Lathe A,Lathe B,Mill A,Mill D",
        "Drill,Mill,Saw/Deburr,Wash",
    ],
)
def test_a_machines_name_is_not_cut_in_two(read, machines):
    routing = read(f"part,operation,{machines}{BODY}").routing
    assert (routing.machines, routing.tools) == (tuple(machines.split(",")), ())


def test_headings_that_are_words_are_listed_in_a_warning(read):
    scenario = read("part,operation,Lathe - drill,Lathe - tap,Mill - drill,Mill - tap" + BODY)
    assert "machines 'Lathe', 'Mill' and the tools 'drill', 'tap'" in scenario.warnings[0]


def test_a_row_for_each_machine_and_a_column_for_each_tool(read):
    text = "part,operation,machine,l1,l2\np,1,m1,6,M\n,,m2,4,-\n,2,m1,,3\n,,m2,,2.5"
    assert options_of(read(text)) == PAIRS


def test_other_numbers_are_not_machines(read):
    scenario = read("#,part,operation,m1,m2,Lead time,Line\n1,p,1,6,4,30,2")
    assert options_of(scenario) == "p 1 m1 - 6; p 1 m2 - 4"
    assert "'#', 'Lead time', 'Line' are ignored" in scenario.warnings[0]


def test_each_column_may_have_its_unit(read):
    scenario = read("part,operation,m1 (s),m2 (h)\np,1,90,1", time_unit="min")
    assert options_of(scenario) == "p 1 m1 - 1.5; p 1 m2 - 60"


def test_a_zero_is_a_time_unless_the_user_says_otherwise(read):
    text = "part,operation,m1,m2\np,1,0,4"
    assert "give --zero cannot" in read(text).warnings[0]
    for zero, options in (("time", "p 1 m1 - 0; p 1 m2 - 4"), ("cannot", "p 1 m2 - 4")):
        scenario = read(text, **{"read.zero": zero})
        assert (options_of(scenario), scenario.warnings) == (options, ())


@pytest.mark.parametrize(
    "headings", ["per_unit_time,min_lot_size,max_lot_size", "Soll,Mindestmenge,Preis je Stück"]
)
def test_lot_sizes_are_no_machines(read, headings):
    with pytest.raises(InputError, match="has no machine"):
        read(f"task,sku,{headings}\nOP10,A,5,1,100")


def test_the_form_makes_any_column_of_times_a_machine(read):
    text = "part,operation,Lathe,Mill,Cut to length\np,1,5,6,7"
    assert "'Cut to length' is ignored" in read(text).warnings[1]
    assert len(read(text, **{"read.form": "wide"}).routing.machines) == 3


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("p,2,M,-", "no machine can do p operation 2"),
        ("p,2,,", "p operation 2 has no machine and no time"),
        ("p,2,4,five", "the time on m2 'five' is not a number"),
        ("p,2,4,5,5", "the row has more cells than the header"),
        ("p,1,7,M", "takes 7 here but 6 in row 2"),
    ],
)
def test_a_fault_is_named_with_its_row(read, row, message):
    with pytest.raises(InputError, match=f"row 3: .*{message}"):
        read(f"part,operation,m1,m2\np,1,6,M\n{row}")
