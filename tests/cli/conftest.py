import shutil
from contextlib import chdir

import pytest

from tests.builders import DATA
from tests.cli.terminal import fmssim


@pytest.fixture(scope="session")
def _prepared(tmp_path_factory):
    with chdir(folder := tmp_path_factory.mktemp("cell")):
        fmssim("init")
        for name in ("figure4.csv", "figure4-plan.csv", "paper-example-schedule.csv"):
            shutil.copy(DATA / name, name)
        fmssim("run paper-example-agv.toml --iterations 2 --out earlier")
    return folder


@pytest.fixture
def cell(_prepared, tmp_path, monkeypatch):
    """The current folder, with the shipped scenarios, the paper's tables and a run in `earlier`."""
    shutil.copytree(_prepared, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def no_search(monkeypatch):
    """Fails a test in which a search starts."""
    monkeypatch.setattr("fmssim.planning.solve", lambda *_, **__: pytest.fail("it searched"))
