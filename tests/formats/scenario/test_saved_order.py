"""A saved routing keeps an order of operations that its labels do not show."""

import pytest

from fmssim.formats import load
from fmssim.formats.scenario.inline import scenario_to_data
from fmssim.formats.scenario.saving import save_scenario
from fmssim.model.errors import InputError

HEADER = "part,operation,machine,time,sequence,setup"


@pytest.mark.parametrize("suffix", ["toml", "json", "csv", "xlsx"])
@pytest.mark.parametrize(
    "rows", ["a,30,m,2,1,0\na,10,m,1,2,0", "a,30,m,2,1,4\na,30,n,3,1,0\na,10,m,1,2,0\nb,1,m,1,1,0"]
)
def test_the_order_survives_saving(read, tmp_path, suffix, rows):
    scenario = read(f"{HEADER}\n{rows}")
    assert scenario.routing.operations[:2] == ("30", "10")
    save_scenario(scenario, tmp_path / f"saved.{suffix}")
    assert load(tmp_path / f"saved.{suffix}").routing == scenario.routing


def test_labels_in_their_own_order_need_no_sequence(read):
    data = scenario_to_data(read(f"{HEADER}\na,10,m,2,1,0\na,30,m,1,2,0"))
    assert data["routing"] == [["a", "10", "m", "", 2], ["a", "30", "m", "", 1]]


def test_an_inline_sequence_is_needed_in_each_row(write):
    header = '["part", "operation", "machine", "tool", "time", "sequence"]'
    with pytest.raises(InputError, match="row 2: the sequence is not a whole number"):
        load(write(f'routing = [{header}, ["a", "1", "m", "", 2]]', "s.toml"))
