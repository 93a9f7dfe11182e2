"""`KEY=VALUE` as typed on a command line, and the dotted keys in it."""

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from fmssim.formats import load, parse_setting, parse_value, split_assignment
from fmssim.model.errors import InputError
from fmssim.model.scenario.keys import join_key, split_key

NAMES = st.text("\"'\\.[]=, \n0a") | st.text()


@pytest.mark.parametrize(
    ("text", "name", "value"),
    [
        ('tools."D=8".copies=2', "D=8", "2"),
        ("tools.'D=8'.copies=2", "D=8", "2"),
        (' tools."a,b..c[0]".copies = 1..3 ', "a,b..c[0]", "1..3"),
        ('tools.6" drill.copies="a=b"', '6" drill', '"a=b"'),
        ("tools.'1.5\" = D'.copies=2", '1.5" = D', "2"),
        (r'tools."1.5\" = D".copies=2', '1.5" = D', "2"),
        (r'tools."a\b".copies=2', r"a\b", "2"),
        ("tools.Ann's.copies='x'", "Ann's", "'x'"),
        ("tools.'s-drill.copies=", "'s-drill", ""),
    ],
)
def test_an_assignment_splits_outside_quotes(text, name, value):
    key, found = split_assignment(text)
    assert (split_key(key), found) == (["tools", name, "copies"], value)


@pytest.mark.parametrize(
    "text", ["", "pallets", " =2", 'tools."D=8".copies', 'tools."D=8.copies=2']
)
def test_text_without_a_key_and_an_equals_sign_is_refused(text):
    with pytest.raises(InputError, match="is not KEY=VALUE"):
        split_assignment(text)


@given(st.lists(NAMES, min_size=1, max_size=4), NAMES)
@example(["part-agvs"], "2")
def test_any_names_survive_joining_and_splitting(names, value):
    key = join_key(names)
    assert split_key(key) == names
    assert split_assignment(f"{key}={value}") == (key, value.strip())


@pytest.mark.parametrize("tool", ["D=8", '1.5" drill', "'a'", "a[0]"])
def test_the_keys_that_a_scenario_lists_can_be_set_again(tmp_path, tool):
    path = tmp_path / "routing.tsv"
    path.write_text(f"part\toperation\tmachine\ttool\ttime\np\t1\tm\t{tool}\t3\n")
    plain = load(path)
    changed = plain.changed({"tools": {plain.routing.tools[0]: {"copies": 2}}})
    (key,) = changed.lifted()
    assert load(path, dict([parse_setting(f"{key}=2")])) == changed


@pytest.mark.parametrize(
    ("text", "key", "value"),
    [
        ("part-agvs=2", "transport.part_agvs", 2),
        ("travel = .5", "transport.travel", 0.5),
        ("travel=a.csv", "transport.travel", "a.csv"),
        ("pallets=unlimited", "pallets", "unlimited"),
        ("transport.return_parts=True", "transport.return_parts", True),
        ("name=007", "name", "007"),
        ("name=[draft] a=b", "name", "[draft] a=b"),
        ("maintenance.0.machine=12", "maintenance.0.machine", "12"),
        ("variation.travel={cv = 0.1}", "variation.travel", {"cv": 0.1}),
    ],
)
def test_a_setting_gets_its_type(text, key, value):
    parsed = parse_setting(text)
    assert (parsed, type(parsed[1])) == ((key, value), type(value))


@pytest.mark.parametrize(
    ("text", "message"),
    [("travel", "KEY=VALUE"), ("travel=1,5", "as 1.5"), ("setup={a", "not a TOML value")],
)
def test_a_faulty_setting_is_explained(text, message):
    with pytest.raises(InputError, match=message):
        parse_setting(text)


def test_a_travel_file_is_a_value(write):
    value = parse_value("travel", str(write("from,LU,m\nLU,0,2\nm,3,0")))
    assert value == {"stations": ["LU", "m"], "times": [[0, 2], [3, 0]]}


def test_a_travel_file_reports_its_warnings(write):
    warnings = []
    parse_value("travel", str(write("from,LU,m\nLU,9,2\nm,3,0")), warn=warnings.append)
    assert "from a station to itself" in warnings[0]
