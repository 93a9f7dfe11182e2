from fmssim.report.tool_room import magazine_counts, tool_room_list
from tests.report.results import result_of, with_kits, with_many_tools


def rows_of(table_of, result):
    table = table_of(result.scenario.shop, result.schedule)
    return [tuple(table.columns), *map(tuple, table.astype(object).fillna("").to_numpy().tolist())]


def test_the_list_has_a_row_for_each_setup_and_each_departure():
    assert rows_of(tool_room_list, with_kits()) == [
        ("machine", "time", "part", "operation", "take out", "put in", "renew"),
        ("m1", 2, "p1", "1", "", "a, b", ""),
        ("m1", 8, "p1", "2", "a", "c", "b"),
        ("m1", 16, "", "", "c", "", ""),
        ("m2", 20, "p1", "3", "", "c, d", ""),
    ]


def test_a_copy_is_numbered_only_where_the_tool_room_has_a_choice():
    result = result_of(
        "p1 1 m1 K 1",
        tooling={"kits": {"K": ["a", "b", "c"]}},
        tools={"a": {"copies": 2}, "b": {"copies": "unlimited"}},
    )
    assert rows_of(tool_room_list, result)[1][-1] == "a#1, b, c"


def test_a_long_list_of_names_continues_in_the_next_row():
    _, first, second, *_ = rows_of(tool_room_list, with_many_tools(1))
    assert first[:4] == second[:4] == ("m1", 0, "", "")
    assert [len(row[4].split(", ")) for row in (first, second)] == [40, 10]


def test_each_magazine_has_its_counts():
    assert rows_of(magazine_counts, with_kits()) == [
        ("machine", "slots", "peak use", "loaded", "unloaded", "renewed"),
        ("m1", 2, 2, 3, 2, 1),
        ("m2", 2, 2, 2, 0, 0),
    ]
