import re
from dataclasses import replace
from html import unescape

from fmssim.report.dispatch import dispatch_table
from fmssim.report.html import dispatch
from tests.report.plant_results import replanned, with_orders
from tests.report.results import (
    SPECIAL_NAMES,
    on_the_floor,
    result_of,
    small_cell,
    with_kits,
    with_special_names,
)


def rows(result, *columns):
    table = dispatch_table(result)[list(columns)].astype(object)
    return [tuple(row) for row in table.where(table.notna(), None).to_numpy().tolist()]


def planned_again(result, now):
    return replace(result, schedule=replace(result.schedule, now=now * result.schedule.resolution))


def pages(result, folder):
    """The text of each machine's section."""
    dispatch.write_dispatch_page(result, folder / "dispatch.html")
    page = (folder / "dispatch.html").read_text(encoding="utf-8")
    sections = re.findall(r"<section.*?</section>", page, re.DOTALL)
    return [" ".join(unescape(re.sub("<.*?>", " ", one)).split()) for one in sections]


def test_a_plain_cell_has_only_the_columns_that_apply():
    table = dispatch_table(small_cell())
    assert " ".join(table) == "machine part operation setup_start start end tools"
    assert rows(small_cell(), *table) == [
        ("m1", "p1", "1", 2, 3, 9, "l1"),
        ("m1", "p2", "1", 15, 16, 21, "l2"),
        ("m2", "p1", "2", 11, 11, 14, None),
    ]


def test_a_row_has_its_kit_and_what_happens_to_the_tools():
    assert rows(with_kits(), "kit", "tools", "take_out", "put_in", "renew", "send_on") == [
        ("K1", "a, b", None, "a, b", None, None),
        ("K2", "b, c", "a", "c", "b", "c"),
        ("K3", "c, d", None, "c, d", None, None),
    ]


def test_preloading_is_in_the_first_row_and_is_over_at_a_re_plan():
    result = result_of(
        "p1 1 m1 a 2; p1 2 m1 b 2", tooling={"slots": 2, "preloaded": True, "copies": 2}
    )
    assert rows(result, "tools", "preload") == [("a#1", "a#1, b#1"), ("b#1", None)]
    assert "preload" not in dispatch_table(planned_again(result, 1))


def test_a_row_has_its_changeover_operator_and_fixture():
    columns = ("part", "changeover_start", "changeover_end", "changeover_operator", "fixture")
    assert rows(on_the_floor(), *columns)[3:] == [
        ("p1", None, None, None, "F"),
        ("p2", None, None, None, None),
        ("p3", 20, 22, 1, None),
    ]


def test_after_a_re_plan_a_list_begins_with_the_work_under_way():
    assert rows(replanned(), "machine", "status", "order", "part", "pieces") == [
        ("m1", "under way", "A", "A#2", 1),
        ("m1", "moved here", "B", "B", 1),
        ("m2", "under way", "A", "A#1", 2),
        ("m2", "new time", "A", "A#2", 1),
    ]
    assert rows(planned_again(on_the_floor(), 21), "status") == [("changeover under way",)]
    assert rows(planned_again(on_the_floor(), 22), "status") == [("changeover done",)]


def test_the_page_gives_the_day_and_names_a_later_one(tmp_path):
    first, _ = pages(with_orders(), tmp_path)
    assert "Order Product Part Op. Pieces Day Start End Tool Done" in first
    assert first.endswith("B cover B 1 1 Fri 2027-03-05 20:00 Mon 8 Mar 08:00 t2")


def test_the_page_lists_the_tools_under_their_operation(tmp_path):
    first, _ = pages(with_kits(), tmp_path)
    assert first.endswith("p1 2 8 12 16 K2 Unload a Load c Renew b Uses b, c Send out c")


def test_a_machine_with_no_work_left_says_so(tmp_path):
    first, second = pages(planned_again(small_cell(), 14), tmp_path)
    assert "re-planned at 14" in first
    assert second.endswith("No operations are scheduled.")
    assert all(
        "No operations" in page for page in pages(planned_again(with_orders(), 70), tmp_path)
    )


def test_a_long_list_says_that_it_is_cut(tmp_path, monkeypatch):
    monkeypatch.setattr(dispatch, "MAX_ROWS", 1)
    assert "the first 1 of 2 operations" in pages(small_cell(), tmp_path)[0]


def test_names_stay_text(tmp_path):
    for name, page in zip(
        sorted(SPECIAL_NAMES), sorted(pages(with_special_names(), tmp_path)), strict=True
    ):
        assert page.startswith(f"{name} Dispatch list")
        assert f"Done {name} {name} " in page
