from pathlib import Path

import pytest

from fmssim.formats import size_limits
from fmssim.model import limits
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import HEADER

MANUAL = Path(__file__).parents[2] / "docs" / "limits.md"


def test_the_manual_states_every_limit():
    stated = MANUAL.read_text(encoding="utf-8")
    values = [value for name, value in (vars(limits) | vars(size_limits)).items() if name.isupper()]
    assert [value for value in values if f"| {value:,} " not in stated] == []


@pytest.mark.parametrize(
    ("name", "most"), [("OPTIONS", 3), ("OPERATIONS", 2), ("MACHINES", 2), ("CELLS", 20)]
)
def test_a_table_loads_at_a_limit_and_not_past_it(read, monkeypatch, name, most):
    text = f"{HEADER}\np,1,m1,,5\np,1,m2,,5\np,2,m1,,5"
    monkeypatch.setattr(limits, name, most)
    assert len(read(text).routing.option_time) == 3
    monkeypatch.setattr(limits, name, most - 1)
    with pytest.raises(InputError, match=f"{most} {name.lower()} exceed the limit"):
        read(text)
