import re

import openpyxl
import pytest

from fmssim.formats import init, load
from fmssim.formats.scenario.starter import shipped_folder
from fmssim.model.errors import InputError
from fmssim.model.scenario.features import TOOLING_FEATURES, Feature
from fmssim.model.scenario.settings import Settings
from tests.builders import paper_example
from tests.formats.spreadsheets import rows_of, save


def test_the_starter_workbook_is_a_whole_scenario(tmp_path):
    toml, workbook = init(tmp_path, xlsx=True)[:2]
    assert (toml.name, workbook.name) == ("scenario.toml", "routing.xlsx")
    scenario = load(workbook)
    assert (load(toml), load(toml).warnings, scenario.warnings) == (scenario, (), ())
    tables = {"orders", "tooling.kits", "setup.changeover", "transport.layout", "calendar.open"}
    assert scenario.lifted().keys() >= tables
    sheets = openpyxl.load_workbook(workbook)
    assert sheets["orders"]["E2"].is_date
    assert all(sheet.freeze_panes == "A2" and sheet["A1"].font.bold for sheet in sheets)


def test_a_starter_with_a_sheet_of_travel_times_is_as_one_with_two_files(tmp_path):
    starter = init(tmp_path)[0]
    plain, names = load(starter), ("routing", "travel")
    save(
        tmp_path / "routing.xlsx", {n: rows_of((tmp_path / f"{n}.csv").read_text()) for n in names}
    )
    starter.write_text(re.sub(r'"(routing|travel).csv"', '"routing.xlsx"', starter.read_text()))
    assert (load(starter), load(starter).warnings) == (plain, ())


def test_every_scenario_loads_as_shipped_and_without_a_warning(tmp_path):
    files = init(tmp_path / "cell")
    assert files[0].name == "scenario.toml"
    for file in filter(lambda file: file.suffix == ".toml", files):
        assert (load(file), load(file).warnings) == (load(shipped_folder() / file.name), ())


def test_no_file_is_replaced(write):
    mine = write("mine", "scenario.toml")
    assert mine not in init(mine.parent)
    with pytest.raises(InputError, match="already exist"):
        init(mine.parent)
    assert mine.read_bytes() == b"mine"


def test_every_commented_key_works(tmp_path):
    starter = init(tmp_path)[0]
    text = re.sub(r"(?m)^# (?=\[|\w+ = )", "", starter.read_text(encoding="utf-8"))
    starter.write_text(text, encoding="utf-8")
    assert load(starter).settings.model_fields_set == set(Settings.model_fields)


def test_the_shipped_example_is_the_papers():
    assert load(shipped_folder() / "paper-example.toml").routing == paper_example().routing


def test_the_shifts_use_every_setting_but_those_of_tooling_and_the_floor():
    settings = load(shipped_folder() / "gearbox-shifts.toml").settings
    housings = load(shipped_folder() / "housing-cell.toml")
    assert housings.features >= TOOLING_FEATURES | {Feature.OPERATOR_HOURS, Feature.FIXTURES}
    others = {"machines", "tooling", "start", "operators", "fixtures", "buffers"}
    others |= {"calendar", "orders", "prices"}
    assert settings.model_fields_set | others == set(Settings.model_fields)
    for section in (settings.transport, settings.setup, settings.breakdowns):
        unset = set(type(section).model_fields) - section.model_fields_set
        assert unset <= {"changeover", "changeover_scale", "layout", "speed"}
