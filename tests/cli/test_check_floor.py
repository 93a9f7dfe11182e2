"""What `check` prints of changeovers, operators, fixtures and places."""

import pytest

from fmssim import save
from tests.cli.terminal import fmssim
from tests.floor_examples import EXAMPLES


@pytest.mark.parametrize(
    ("example", "lines"),
    [
        ("families", ["Changeovers at most 4, by family", "Families 2: A, B"]),
        ("setup column", ["Changeovers at most 6, by the routing's setup column"]),
        ("hours", ["Operators 1, on shift for 6 every 20"]),
        ("always attended", ["Operators 1, always on shift", "Always attended m1, m2"]),
        ("two fixtures", ["Fixtures F: 2 for 3 parts"]),
        ("one place", ["Buffer places m1: 1, m2: 1", "Central buffer none"]),
    ],
)
def test_check_describes_the_floor(example, lines, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(EXAMPLES[example].scenario, "cell.toml")
    printed = [" ".join(line.split()) for line in fmssim("check cell.toml").output.splitlines()]
    assert set(lines) <= set(printed)
