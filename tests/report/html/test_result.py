import json
import math
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import fmssim
from fmssim.analysis import Violation
from fmssim.report.gantt_colours import BARS, COLOURS
from fmssim.report.html.result import summary_of, write_result_page
from fmssim.report.palette import STATES
from fmssim.report.text.wording import number, percent
from tests.report.html.browser import PHONE, data_of, opened, paint_at, point
from tests.report.plant_results import replanned
from tests.report.results import (
    SPECIAL_NAMES,
    result_of,
    small_cell,
    stochastic,
    with_special_names,
)

P1, P2 = COLOURS[:2]
END = 21  # the small cell's makespan
PLANT_END = 66  # that of the re-planned result


def written(result, folder):
    write_result_page(result, folder / "report.html")
    return folder / "report.html"


@pytest.fixture(scope="module")
def report(browser, tmp_path_factory):
    with opened(browser, written(small_cell(), tmp_path_factory.mktemp("report"))) as page:
        yield page


@pytest.fixture
def page(report):
    """One page serves all tests, since opening one takes longer than any of them."""
    report.locator("#critical").uncheck()
    report.locator("canvas").press("Escape")
    report.locator("canvas").press("0")
    expect(report.locator(".axis span").last).to_have_text("20")
    return report


def details(page):
    text = " ".join(page.locator(".details").inner_text().split())
    return text.replace("\u2068", "").replace("\u2069", "")


def test_the_figures_equal_those_of_the_saved_result(page, tmp_path):
    fmssim.save(small_cell(), tmp_path)
    saved = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    gap = f"at most {math.ceil(1000 * saved['gap']) / 10}% above the optimum"
    assert page.locator(".value").all_inner_texts()[:3] == [f"{saved['makespan']} min", gap, "yes"]
    rows = [text.split("\t") for text in page.locator(".states tbody tr").all_inner_texts()]
    for row, resource in zip(rows, saved["utilization"], strict=True):
        assert row[:2] == [resource["name"], percent(resource["utilization"])]
        assert sorted(filter(None, map(float, row[3:]))) == sorted(
            filter(None, resource["states"].values())
        )
    for table in ("operations", "trips"):
        for column in ("start", "end"):
            assert data_of(page)[table][column] == [row[column] for row in saved[table]]
    expect(page.locator("footer")).to_contain_text("transport.part_agvs = 1")
    expect(page.locator("footer")).to_contain_text(small_cell().command)


def test_pointing_at_a_bar_tells_what_it_waited_for(page):
    page.mouse.move(*point(page, "m2", 12 / END))
    assert details(page).startswith("p1 operation 2 Machine m2 Processing 11 to 14 (3 min)")
    assert "Waited for part p1, on its way from m1" in details(page)
    page.mouse.move(*point(page, "m2", 5 / END))
    expect(page.locator(".details")).to_be_hidden()


def test_a_part_has_one_colour_in_all_lanes_and_a_setup_is_lower(page):
    lanes = (("m1", 3.2), ("m2", 11.2), ("l1", 3.2), ("part AGV 1", 0.2), ("m1", 20.8))
    assert [paint_at(page, lane, time / END) for lane, time in lanes] == [P1, P1, P1, P1, P2]
    assert [paint_at(page, "m1", time / END, above=11) for time in (2.5, 3.2)] == [None, P1]
    assert page.locator(".colours li").all_inner_texts() == ["Parts", "p1", "p2"]
    expect(page.get_by_label("Colour by")).to_be_hidden()


def test_a_click_follows_a_part_through_all_lanes(page):
    page.mouse.click(*point(page, "m2", 12 / END))
    assert paint_at(page, "m1", 2.5 / END) == BARS["setup"].colour
    assert paint_at(page, "l1", 8 / END) == P1
    assert paint_at(page, "part AGV 1", 10 / END, above=7) == P1
    assert paint_at(page, "m1", 18 / END) == "dimmed"


def test_a_click_in_a_tools_lane_follows_the_tool(page):
    page.mouse.click(*point(page, "l1", 4 / END))
    assert (paint_at(page, "m1", 4 / END), paint_at(page, "m2", 12 / END)) == (
        P1,
        "dimmed",
    )


def test_the_critical_path_dims_what_is_off_it(page):
    assert paint_at(page, "m2", 12 / END) == P1
    page.get_by_label("Critical path").check()
    assert (paint_at(page, "m2", 12 / END), paint_at(page, "m1", 18 / END)) == (
        "dimmed",
        P2,
    )


def test_zooming_and_dragging_move_the_axis_and_the_bars(page):
    page.get_by_label("Zoom in").click()
    expect(page.locator(".axis span").first).to_have_text("6")
    page.mouse.move(*point(page, "m2", 0.9))
    page.mouse.down()
    page.mouse.move(*point(page, "m2", 0.1))
    page.mouse.up()
    expect(page.locator(".axis span").last).to_have_text("21")
    assert (paint_at(page, "m2", 0.1), paint_at(page, "m2", 0.5)) == (P1, None)
    expect(page.locator("#schedule .follow")).to_have_value("")


def test_the_wheel_zooms_at_the_pointer(page):
    page.mouse.move(*point(page, "m1", 0.01))
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    expect(page.locator(".axis span").last).to_have_text("14")


def test_the_keyboard_walks_the_bars_and_follows(page):
    for key in ("ArrowRight", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert details(page).startswith("p1 operation 2")
    expect(page.locator("#schedule .follow option:checked")).to_have_text("p1")


def test_a_heading_sorts_its_table_from_the_keyboard(page):
    table = page.locator("[data-kind=machine]")
    for names in (["m1", "m2"], ["m2", "m1"], ["m1", "m2"]):
        table.get_by_role("button", name="Processing").press("Enter")
        assert table.locator("td:first-child").all_inner_texts() == names


def test_the_replay_shows_the_recorded_run(page):
    m1, m2 = (page.locator(f"[data-station='{i}']") for i in (0, 1))
    page.locator("#time").fill("6")
    expect(m1).to_have_attribute("data-state", "maintenance")
    expect(page.locator(".mover")).to_have_count(0)
    page.locator("#time").fill("10")
    expect(page.locator(".mover")).to_have_text("p1")
    centres = [
        (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        for box in (m1.bounding_box(), m2.bounding_box(), page.locator(".mover").bounding_box())
    ]
    halfway = [(a + b) / 2 for a, b in zip(*centres[:2], strict=True)]
    assert centres[2] == pytest.approx(halfway, abs=1)


def test_the_replay_plays_to_the_end_and_stops(page):
    page.get_by_label("Speed").select_option("64")
    page.locator("#play").press("Enter")
    expect(page.locator("#clock")).to_have_text("21 min")
    expect(page.locator("#play")).to_have_text("Play")
    expect(page.locator(".status")).to_contain_text("2 of 2 parts finished")


def test_print_leaves_out_the_controls_and_keeps_the_chart(page):
    page.emulate_media(media="print")
    expect(page.locator("#play")).to_be_hidden()
    expect(page.locator("canvas")).to_be_visible()
    page.emulate_media(media="screen")


def test_names_stay_text_and_the_page_fits_a_phone(browser, tmp_path):
    with opened(browser, written(with_special_names(), tmp_path), PHONE) as page:
        assert page.title() == "</script> $a$"
        assert set(page.locator(".lane bdi").all_inner_texts()) >= set(SPECIAL_NAMES)
        assert set(page.locator("svg text").all_text_contents()) >= set(SPECIAL_NAMES)
        page.mouse.click(*point(page, "<img src=x>", 0.5))
        assert details(page).startswith("<img src=x> operation <img src=x>")
        assert page.locator("img, b, r").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_replications_show_their_interval_and_distribution(tmp_path):
    text = written(stochastic(), tmp_path).read_text(encoding="utf-8")
    replications = stochastic().replications
    assert f"95% confidence interval {number(replications.makespan.low)} to" in text
    assert f"90th percentile: {number(replications.p90)}" in text


def test_violations_come_before_the_findings():
    invalid = replace(small_cell(), violations=(Violation("machine", "m1 is busy"),))
    first, second, third = summary_of(invalid)
    assert "violates constraints" in first
    assert "m1 is busy" in second
    assert summary_of(small_cell()) == [third]


def test_five_thousand_operations_make_a_small_page_that_works(browser, tmp_path):
    rows = [(f"p{i // 10}", str(i % 10), f"m{i % 37}", f"l{i % 41}", 9) for i in range(5000)]
    path = written(result_of(rows, transport={"travel": 1}, setup={"tool_change": 1}), tmp_path)
    assert path.stat().st_size < 10_000_000
    with opened(browser, path) as page:
        page.locator("canvas").press("ArrowRight")
        assert details(page).startswith("p0 operation 0 Machine m0 Tool l0")


@pytest.fixture(scope="module")
def plant(browser, tmp_path_factory):
    with opened(browser, written(replanned(), tmp_path_factory.mktemp("report"))) as plant:
        yield plant


def test_the_page_says_what_changed_and_links_to_the_dispatch_lists(plant):
    sentence = "Re-planned at Fri 2027-03-05 19:00: 2 operations moved, 1 order newly late."
    expect(plant.locator(".summary p").first).to_have_text(sentence)
    assert plant.get_by_text("Dispatch lists").get_attribute("href") == "dispatch.html"
    late = plant.locator("figure", has_text="Late orders").locator("td").all_inner_texts()
    assert late == ["B", "cover", "2027-03-05", "2027-03-08 08:00", "56", "yes"]


def test_a_bars_details_have_its_order_its_dates_and_its_move(plant):
    plant.mouse.move(*point(plant, "m1", 65 / PLANT_END))
    assert "Order B Product cover Pieces 1 Due Fri 2027-03-05, end of the day" in details(plant)
    assert "different machine; was on m2 at Fri 2027-03-05 19:00" in details(plant)
    assert "Processing Fri 2027-03-05 20:00 to Mon 2027-03-08 08:00 (60 h)" in details(plant)


def test_the_past_is_pale_and_closed_hours_have_their_colour(plant):
    painted = [paint_at(plant, "m1", time / PLANT_END) for time in (0.3, 7.7, 20)]
    assert painted == ["dimmed", COLOURS[2], STATES["closed"].colour]


def test_the_colours_can_stand_for_orders(plant):
    legend = plant.locator(".colours:visible li")
    assert legend.all_inner_texts() == ["Parts", "A#1", "A#2", "B"]
    assert paint_at(plant, "m1", 65.8 / PLANT_END) == COLOURS[2]
    plant.get_by_label("Colour by").select_option("order")
    assert legend.all_inner_texts() == ["Orders", "A", "B"]
    assert paint_at(plant, "m1", 65.8 / PLANT_END) == COLOURS[1]
    plant.get_by_label("Colour by").select_option("part")


def test_the_axis_has_dates_at_every_zoom(plant):
    ticks = plant.locator(".axis span")
    expect(ticks.nth(1)).to_have_text("00:00 Sat 6 Mar 2027")
    plant.locator("canvas").press("Escape")
    for _ in range(6):
        plant.locator("canvas").press("+")
    expect(ticks.first).to_have_text("22:30 Sat 6 Mar 2027")
