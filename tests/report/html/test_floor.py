import pytest
from playwright.sync_api import expect

from fmssim.report.palette import INK
from tests.report.html.browser import opened, paint_at, point
from tests.report.html.test_result import details, written
from tests.report.results import on_the_floor, result_of

END = 23


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):
    with opened(browser, written(on_the_floor(), tmp_path_factory.mktemp("floor"))) as page:
        yield page


def test_a_changeover_has_details_and_is_on_the_critical_path_or_off_it(page):
    page.mouse.move(*point(page, "operator 1", 21 / END))
    assert details(page) == (
        "Changeover for p3 operation 2 Machine m2 Operator 1 "
        "Time 20 to 22 (2 min) Critical path yes"
    )
    page.get_by_label("Critical path").check()
    assert [paint_at(page, "operator 1", t / END) for t in (3, 21)] == ["dimmed", INK]
    page.get_by_label("Critical path").uncheck()


def test_the_replay_shows_places_operators_and_fixtures(page):
    m1, m2 = (page.locator(f"[data-station='{i}']") for i in (0, 1))
    page.locator("#time").fill("3")
    expect(m1.locator(".operator")).to_have_text("#1")
    expect(page.locator(".whereabouts")).to_contain_text("1 of 1 in use")
    page.locator("#time").fill("6")
    expect(m1).to_have_attribute("data-state", "blocked")
    expect(m1.locator(".part")).to_have_text("2")
    expect(m1.locator(".places")).to_have_text("Buffer 1 of 1")
    page.locator("#time").fill("12")
    expect(m1.locator(".places")).to_have_text("Buffer 0 of 1")
    expect(m2.locator(".part")).to_have_text("1")
    expect(page.locator(".whereabouts")).to_contain_text("operator 1 off shift")
    expect(page.locator(".matrix")).to_have_count(0)


@pytest.mark.parametrize("travel", [0, 1])
def test_the_replay_shows_a_part_in_the_store(browser, tmp_path, travel):
    """p2 leaves m1 to p3, and waits until m2 has finished p1."""
    rows = "p1 1 m2 - 9; p2 1 m1 - 1; p2 2 m2 - 1; p3 1 m1 - 1; p3 2 m1 - 9"
    plan = "p1 1 m2 - 0; p2 1 m1 - 1; p3 1 m1 - 2; p3 2 m1 - 3; p2 2 m2 - 4"
    result = result_of(rows, plan=plan, buffers={"places": 0}, transport={"travel": travel})
    with opened(browser, written(result, tmp_path)) as page:
        expect(page.locator(".store")).to_have_text("Central buffer: 0")
        page.locator("#time").fill("5")
        expect(page.locator(".store")).to_have_text("Central buffer: 1")
        expect(page.locator("[data-station='1'] .part")).to_have_text("1")


def test_a_vehicle_follows_the_shortest_way_through_the_hall(browser, tmp_path):
    """The way by j takes 5, and turns there after 3. The straight one would take 8."""
    paths = [["LU", "j", 30], ["j", "m1", 20], ["LU", "m1", 80], ["m1", "LU", 10]]
    layout = {"paths": paths, "positions": {"LU": [0, 0], "j": [30, 0], "m1": [30, 20]}}
    dates = {"time_unit": "min", "start": "2027-03-01T06:00:00"}
    result = result_of("p 1 m1 - 3", transport={"layout": layout, "speed": 10}, **dates)
    with opened(browser, written(result, tmp_path)) as page:
        for time, across, up in (("1.5", 0.5, 0), ("4", 1, 0.5)):
            page.locator("#time").fill(time)
            box = page.locator(".mover").bounding_box()
            paths = page.locator(".paths").evaluate("path => path.getBoundingClientRect().toJSON()")
            x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            assert (x - paths["left"]) / paths["width"] == pytest.approx(across, abs=0.02)
            assert (paths["bottom"] - y) / paths["height"] == pytest.approx(up, abs=0.02)
        expect(page.locator("#date")).to_have_text("Mon 2027-03-01 06:04")
