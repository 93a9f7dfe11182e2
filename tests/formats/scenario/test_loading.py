import pytest
from hypothesis import given, settings

from fmssim.formats import (
    input_files,
    load,
    save_scenario,
    scenario_from_data,
    scenario_to_data,
)
from fmssim.model.errors import InputError
from tests.builders import paper_example, scenario_of
from tests.formats.spreadsheets import HEADER, options_of
from tests.strategies import FEATURES, scenarios

ROUTING = f"{HEADER}\np,1,m,t,5"
TRAVEL = "from,LU,m\nLU,0,2\nm,3,0"
INLINE = 'routing = [["p", 1, "m", "t", 5]]\n'


def test_files_are_found_beside_the_scenario_and_settings_in_the_current_folder(write, monkeypatch):
    routing, travel = write(ROUTING, "cell/work.csv"), write(TRAVEL, "cell/travel.csv")
    path = write('routing = "work.csv"\n[transport]\ntravel = "travel.csv"', "cell/a.toml")
    monkeypatch.chdir(write(TRAVEL.replace("2", "7"), "travel.csv").parent)
    assert (load(path).name, load(path).settings.transport.travel.times[0][1]) == ("a", 2)
    assert load(path, {"travel": "travel.csv"}).settings.transport.travel.times[0][1] == 7
    assert input_files(path) == [path, routing, travel]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "file", ['"data\\routing.csv"', '"data\\\\Routing.CSV"', "'data/routing.csv'"]
)
def test_toml_from_a_windows_editor(write, encoding, file):
    write(ROUTING, "data/routing.csv")
    text = f'name = "Gehäuse"\r\nrouting = {file}\r\n'
    scenario = load(write(text.encode(encoding), "cell.toml.txt"))
    assert (scenario.name, options_of(scenario)) == ("Gehäuse", "p 1 m t 5")


def test_inline_rows_take_durations_and_no_tool(write):
    text = 'time_unit = "min"\nrouting = [["p", 1, "m", "", "0:01:30"], ["p", 2, 7, "t", 00:00:30]]'
    assert options_of(load(write(text, "cell.toml"))) == "p 1 m - 1.5; p 2 7 t 0.5"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "routing: this key is required"),
        ('routng = "a.csv"', "did you mean 'routing'"),
        (f"{INLINE}[transport]\ntravl = 2", "did you mean 'travel'"),
        (f"format = 2\nnews = 1\n{INLINE}", "format 2, which is newer"),
        ('routing = "cell.tml"', "no such file; did you mean 'cell.toml'"),
        ("routing = 5", "give a file name, or a list of rows"),
        ('routing = [["p", 1, "m", 5], ["p", 2, "m", "", true]]', "2 problems"),
        (f"{INLINE}pallets = unlimited", "line 2.*put text in quotes"),
        (f"{INLINE}name = “a”", "straight quotes"),
        (f"{INLINE}[setup]\npart_load = 1,5", "decimal point"),
        (f"{INLINE}[parts.big gear]", "quote the name"),
        (f"{INLINE}[setup]\n[setup]", "only once"),
    ],
)
def test_a_faulty_file_is_explained(write, text, message):
    with pytest.raises(InputError, match=message):
        load(write(text, "cell.toml"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 2}', "format 2"),
        ('{"plan": {}}', "contains no scenario"),
        ("{", "not valid JSON"),
    ],
)
def test_a_faulty_document_is_explained(write, text, message):
    with pytest.raises(InputError, match=message):
        load(write(text, "result.json"))


@settings(max_examples=25)
@given(scenarios((*FEATURES, "policy", "control")))
def test_a_saved_scenario_loads_as_it_was(tmp_path, scenario):
    assert scenario_from_data(scenario_to_data(scenario), "data") == scenario
    for name in ("saved.toml", "saved.json"):
        save_scenario(scenario, tmp_path / name)
        assert load(tmp_path / name) == scenario


@pytest.mark.parametrize("suffix", ["toml", "json", "csv", "tsv", "xlsx"])
def test_any_name_survives_saving(tmp_path, suffix):
    names = [
        "=1+1",
        "@x",
        "-5",
        "+1",
        'a "b", c;',
        "a.b\\c",
        "</script>",
        "قطعه",
        "零件",
        "{=A1}",
        "007",
    ]
    scenario = scenario_of([(name, name, name, name, 1 / 3) for name in names], time_unit="min")
    save_scenario(scenario, tmp_path / f"saved.{suffix}")
    loaded = load(tmp_path / f"saved.{suffix}")
    assert loaded.routing.parts == loaded.routing.operations == tuple(names)
    assert (loaded.shop.tools, loaded.shop.resolution) == (scenario.shop.tools, 3)
    assert loaded.settings.time_unit == "min"


def test_a_table_cannot_be_saved_under_a_misleading_name(tmp_path):
    with pytest.raises(InputError, match=r"cannot be saved as \.ods"):
        save_scenario(paper_example(), tmp_path / "routing.ods")


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("a.fjs", "1 2\n2 1 1 5 1 2 4\n", {"sheet": "Routing", "columns": {"time": "Run"}}),
        ("a.toml", 'routing = [["p", "1", "m1", "", 5]]', {"sheet": 0, "format": "fjs"}),
    ],
)
def test_an_option_that_does_not_apply_to_the_routing_gets_a_warning(name, text, options, tmp_path):
    (tmp_path / name).write_text(text)
    assert not load(tmp_path / name).warnings
    warnings = " ".join(load(tmp_path / name, **options).warnings)
    assert all(f"the option {option} does not apply" in warnings for option in options)
