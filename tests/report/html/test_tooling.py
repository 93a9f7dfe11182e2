from dataclasses import replace

import pytest
from playwright.sync_api import expect

from tests.report.html.browser import PHONE, opened, point
from tests.report.html.test_result import written
from tests.report.results import SPECIAL_NAMES, result_of, small_cell, with_kits, with_many_tools

END = 26  # the makespan of the cell with kits


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):
    with opened(browser, written(with_kits(), tmp_path_factory.mktemp("report"))) as page:
        yield page


def plain(locator):
    return " ".join(locator.inner_text().split()).replace("\u2068", "").replace("\u2069", "")


def details_at(page, chart, lane, time):
    page.mouse.move(*point(page, lane, time / END, chart))
    return plain(page.locator(f"{chart} .details"))


def test_an_operation_tells_its_kit_and_what_its_setup_changed(page):
    assert (
        "Kit K2 Tools b, c Setup 8 to 12 (4 min) Unloaded a Loaded c Renewed b Processing 12 to 16"
        in details_at(page, "#schedule", "m1", 14)
    )


def test_a_round_tells_its_operation_and_what_is_on_board(page):
    first, second = (details_at(page, "#schedule", "tool AGV 1", time) for time in (17, 19))
    assert first.startswith(
        "Tool round for kit K3 Vehicle tool AGV 1 For p1 operation 3 On board c From"
    )
    assert "On board c, d From crib To m2" in second


@pytest.mark.parametrize(
    ("chart", "lane", "tool"), [("#schedule", "c", "c"), ("#magazines", "slot 2", "b")]
)
def test_a_click_follows_one_tool_of_a_kit(page, chart, lane, tool):
    page.mouse.click(*point(page, lane, 14 / END, chart))
    expect(page.locator(f"{chart} .follow option:checked")).to_have_text(tool)
    page.keyboard.press("Escape")


def test_a_slot_tells_which_copy_it_holds(page):
    assert details_at(page, "#magazines", "slot 2", 14) == (
        "Tool b Machine m1 In the magazine 2 to 26 (24 min) "
        "Used 2 times, first by p1 operation 1 Renewed once"
    )


def test_choosing_a_machine_leaves_its_magazine_and_its_list(page):
    lists, lanes = page.locator(".tool-list:visible"), page.locator("#magazines .lane:visible")
    assert (lists.count(), lanes.count()) == (2, 6)
    page.locator("#magazine").select_option(label="m2")
    assert lanes.all_inner_texts() == ["m2", "slot 1", "slot 2"]
    assert plain(lists.locator("tbody")) == "20 p1 3 c, d"
    page.locator("#magazine").select_option(label="all")


def test_the_replay_shows_setups_magazines_and_rounds(page):
    m1 = page.locator("[data-station='0']")
    page.locator("#time").fill("9")
    expect(m1.locator(".activity")).to_have_text("Setup: 1 loaded, 1 renewed")
    expect(m1.locator(".magazine")).to_have_text("Magazine 2 of 2")
    page.locator("#time").fill("19")
    expect(m1.locator(".magazine")).to_have_text("Magazine 1 of 2")
    assert plain(page.locator(".mover")) == "2 of K3"


def test_hundreds_of_tools_show_one_magazine_at_a_time_and_are_followed_by_name(browser, tmp_path):
    with opened(browser, written(with_many_tools("unlimited"), tmp_path)) as page:
        assert page.locator("#schedule .lane bdi").all_inner_texts() == ["m1", "m2"]
        assert page.locator("#magazine option").all_inner_texts() == ["m1", "m2"]
        assert page.locator("#magazines .lane:visible").count() == 51
        assert plain(page.locator(".tool-list:visible p")).count(", ") == 49
        assert page.locator("#schedule .follow [data-kind=tool] option").first.inner_text() == "T0"


def test_names_of_kits_and_tools_stay_text_and_the_page_fits_a_phone(browser, tmp_path):
    tooling = {"kits": {"<b>K": SPECIAL_NAMES}, "slots": "unlimited"}
    result = result_of([("p1", "1", "<img src=x>", "<b>K", 5)], tooling=tooling)
    with opened(browser, written(result, tmp_path), PHONE) as page:
        assert set(page.locator(".tool-list td").last.inner_text().split(", ")) == {*SPECIAL_NAMES}
        page.locator("#schedule canvas").press("ArrowRight")
        assert "Kit <b>K Tools </script>, =1+1" in plain(page.locator("#schedule .details"))
        assert page.locator("img, b, r").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_without_a_tooling_rule_the_page_has_no_such_section(tmp_path):
    assert "<h2>Tooling" not in written(small_cell(), tmp_path).read_text(encoding="utf-8")


def test_tool_records_with_unknown_names_are_left_out(tmp_path):
    first, second, third, *rest = with_kits().schedule.tool_records
    records = (first._replace(tool="lost"), second._replace(machine="lost"), third._replace(copy=9))
    edited = replace(with_kits().schedule, tool_records=(*records, *rest))
    text = written(replace(with_kits(), schedule=edited), tmp_path).read_text(encoding="utf-8")
    assert "<h2>Tooling" in text
    assert ">lost" not in text
