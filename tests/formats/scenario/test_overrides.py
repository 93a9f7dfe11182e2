"""`KEY=VALUE` as typed on a command line, and the dotted keys in it."""

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from fmssim.formats import load, parse_setting, split_assignment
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
