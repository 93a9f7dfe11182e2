"""report.html in a real browser."""

import json
from contextlib import contextmanager

LAPTOP = {"width": 1280, "height": 900}
PHONE = {"width": 360, "height": 740}


@contextmanager
def opened(browser, path, viewport=LAPTOP):
    """The page, which may neither log anything nor ask for any other file."""
    page = browser.new_page(viewport=viewport)
    events = []
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(str(error)))
    page.on("request", lambda request: events.append(request.url))
    page.goto(path.as_uri())
    page.locator(".axis span").first.wait_for()
    yield page
    page.close()
    assert events == [path.as_uri()]


def point(page, lane, share, chart="#schedule"):
    """The middle of a lane, at this share of the chart's width, in the window."""
    row = page.locator(f"{chart} .lane", has=page.get_by_text(lane, exact=True)).first
    row.scroll_into_view_if_needed()
    canvas, box = page.locator(f"{chart} canvas").bounding_box(), row.bounding_box()
    return canvas["x"] + share * canvas["width"], box["y"] + box["height"] / 2


def paint_at(page, lane, share, above=6):
    """The colour so many pixels above a lane's middle: `"#rrggbb"`, "dimmed", or None."""
    x, y = point(page, lane, share)
    *colour, alpha = page.locator("canvas").evaluate(
        """(canvas, [x, y]) => {
            const box = canvas.getBoundingClientRect();
            const copy = new OffscreenCanvas(1, 1).getContext("2d");
            copy.drawImage(canvas, Math.round(box.left - x), Math.round(box.top - y));
            return [...copy.getImageData(0, 0, 1, 1).data];
        }""",
        [x, y - above],
    )
    if alpha < 255:
        return "dimmed" if alpha else None
    return "#" + bytes(colour).hex()


def data_of(page):
    return json.loads(page.locator("#data").text_content())
