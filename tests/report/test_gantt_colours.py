from itertools import combinations

import numpy as np
import pytest

from fmssim.report import palette
from fmssim.report.gantt_colours import BARS, COLOURS, colourings, label_colour, stripe_legend
from tests.report.results import result_of

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISIONS = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
}
# Ottosson's Oklab, in which a distance of 0.02 is just noticeable.
TO_CONES = np.array([[0.412, 0.536, 0.051], [0.212, 0.681, 0.107], [0.088, 0.282, 0.630]])
TO_OKLAB = np.array([[0.210, 0.794, -0.004], [1.978, -2.429, 0.451], [0.026, 0.783, -0.809]])


def linear(colour):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    return np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)


def least_distance(colours, vision):
    seen = [np.clip(VISIONS[vision] @ linear(colour), 0, 1) for colour in colours]
    points = [TO_OKLAB @ np.cbrt(TO_CONES @ rgb) for rgb in seen]
    return min(np.linalg.norm(a - b) for a, b in combinations(points, 2))


def colourings_of(rows, **settings):
    result = result_of(rows, **settings)
    return colourings(result.scenario.shop, result.schedule)


@pytest.mark.parametrize("vision", VISIONS)
def test_colour_blind_readers_can_tell_all_colours_apart(vision):
    assert least_distance(COLOURS, vision) > 0.07


def test_the_simulation_confuses_red_and_green():
    assert least_distance(["#d62728", "#2ca02c"], "deuteranopia") < 0.07


def test_every_label_has_a_contrast_of_at_least_four_and_a_half():
    for colour in (*COLOURS, *(bar.colour for bar in BARS.values())):
        pair = (linear(own) @ [0.2126, 0.7152, 0.0722] for own in (colour, label_colour(colour)))
        dark, light = sorted(pair)
        assert (light + 0.05) / (dark + 0.05) >= 4.5


def test_the_bars_of_a_machine_differ_in_height_or_hatch_or_lightness():
    states = [
        "processing",
        "setup",
        "changeover",
        "waiting-for-operator",
        "blocked",
        "maintenance",
        "broken",
    ]
    for one, other in combinations((BARS[state] for state in states), 2):
        same_shape = (one.height, one.hatch) == (other.height, other.hatch)
        assert not same_shape or least_distance([one.colour, other.colour], "deuteranopia") > 0.3


@pytest.mark.parametrize(("quantity", "order"), [(5, "part product"), (6, "product part")])
def test_parts_are_coloured_by_product_once_the_colours_run_out(quantity, order):
    parts = {name: {"quantity": quantity} for name in "ab"}
    found = {own.by: own for own in colourings_of("a 1 m1 - 1; b 1 m1 - 1", parts=parts)}
    assert list(found) == order.split()
    assert found["product"].legend == [("a", COLOURS[0]), ("b", COLOURS[1])]
    assert found["product"].of_part["b#3"] == COLOURS[1]
    assert found["part"].repeats == (quantity == 6)


def test_colours_that_repeat_follow_the_order_of_start():
    rows = "; ".join(f"p{i} 1 m1 - 1" for i in range(21))
    plan = "; ".join(f"p{20 - i} 1 m1 - {i}" for i in range(21))
    (colouring,) = colourings_of(rows, plan=plan)
    assert colouring.title == "Parts (colours repeat)"
    assert colouring.legend[:2] == [("p20, …", COLOURS[0]), ("p19, p9", COLOURS[1])]


def test_changes_with_the_same_stripe_share_an_entry():
    assert stripe_legend({"added", "machine", "time"}) == [
        ("Different machine or added", palette.INK),
        ("Time shifted", palette.CHANGES["time"].colour),
    ]
