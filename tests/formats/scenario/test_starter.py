import re

import pytest

from fmssim.formats import init, load
from fmssim.formats.scenario.starter import shipped_folder
from fmssim.model.errors import InputError
from fmssim.model.scenario.features import TOOLING_FEATURES, Feature
from fmssim.model.scenario.settings import Settings
from tests.builders import paper_example


@pytest.mark.parametrize("xlsx", [False, True])
def test_every_scenario_loads_as_shipped_and_without_a_warning(tmp_path, xlsx):
    files = init(tmp_path / "cell", xlsx=xlsx)
    assert (files[0].name, (tmp_path / "cell/routing.xlsx").exists()) == ("scenario.toml", xlsx)
    for file in filter(lambda file: file.suffix == ".toml", files):
        assert (load(file), load(file).warnings) == (load(shipped_folder() / file.name), ())


def test_no_file_is_replaced(write):
    mine = write("mine", "scenario.toml")
    assert mine not in init(mine.parent)
    with pytest.raises(InputError, match="already there"):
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
    assert settings.model_fields_set | others == set(Settings.model_fields)
    for section in (settings.transport, settings.setup, settings.breakdowns):
        unset = set(type(section).model_fields) - section.model_fields_set
        assert unset <= {"changeover", "changeover_scale"}
