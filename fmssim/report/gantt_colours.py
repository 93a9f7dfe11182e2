"""The colours of a Gantt chart, on the page and in the image.

A colour always stands for a part, a product or an order. All other bars are grey, and differ in
height and hatching, so that no reader has to tell them from a part by hue.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import Schedule
from fmssim.report import palette

# Okabe and Ito's seven colours, and three that are further from all of them than they are from
# each other, also with deuteranopia and protanopia.
COLOURS = (
    *(palette.BLUE, palette.ORANGE, palette.GREEN, "#332288", palette.SKY),
    *(palette.RED, palette.YELLOW, "#8c2d04", "#a8e6cf", palette.PURPLE),
)
NOTHING = "nothing"
NAMES_PER_ENTRY = 2  # in a legend; of a longer list it gives only the first
DARK_BELOW = 0.179  # the luminance at which white and black text have the same contrast


class BarStyle(NamedTuple):
    """`height` is a fraction of a processing bar's. If `by_part`, a part's bar has its colour."""

    colour: str
    hatch: str = ""
    height: float = 1
    by_part: bool = False


BARS = {
    "processing": BarStyle("#7d8794", by_part=True),
    "attending": BarStyle("#7d8794", height=0.7, by_part=True),
    "held": BarStyle("#7d8794", height=0.7, by_part=True),
    "loaded": BarStyle("#7d8794", height=0.7, by_part=True),
    "travelling": BarStyle("#7d8794", height=0.7),
    "empty": BarStyle("#a9b1bc", height=0.2),
    "setup": BarStyle("#a9b1bc", height=0.5),
    "changeover": BarStyle(palette.INK, height=0.5),
    "waiting-for-operator": BarStyle(palette.INK, height=0.15),
    "blocked": BarStyle("#5b6675", "\\", height=0.5),
    "maintenance": BarStyle("#8b94a0", "/"),
    "broken": BarStyle(palette.INK, "x"),
    "in-magazine": BarStyle("#dde2e8"),
}


def bar_style(state: str) -> BarStyle:
    """How a Gantt chart draws a state."""
    style = palette.STATES[state]
    return BARS.get(state, BarStyle(style.colour, style.hatch))


class Colouring(NamedTuple):
    """`by` is "part", "order" or "product", and `legend` has a label and a colour for each entry.

    `repeats` says that there are more of them than colours.
    """

    by: str
    of_part: dict[str, str]
    legend: list[tuple[str, str]]
    repeats: bool

    @property
    def title(self) -> str:
        """The legend's title."""
        noun = "part" if self.by == NOTHING else self.by
        return f"{noun.capitalize()}s" + " (colours repeat)" * self.repeats


def colourings(shop: Shop, schedule: Schedule) -> list[Colouring]:
    """Each way to colour the parts, with the default first.

    The default is the most detailed one that has enough colours, or else the one with the fewest
    groups. Orders and products are offered only if they group the parts.
    """
    groupings: dict[str, Sequence[str]] = {"part": shop.parts}
    for by, groups in (("order", shop.part_orders), ("product", shop.part_products)):
        if all(groups) and 1 < len(set(groups)) < len(shop.parts):
            groupings[by] = groups

    def preference(by: str) -> tuple[int, int]:
        count = len(set(groupings[by]))
        return max(count, len(COLOURS)), -count

    return [
        _colouring(by, dict(zip(shop.parts, groupings[by], strict=True)), schedule)
        for by in sorted(groupings, key=preference)
    ]


def _colouring(by: str, group_of: dict[str, str], schedule: Schedule) -> Colouring:
    """Colours that repeat are given out in order of start, so that neighbours in time differ."""
    groups = list(dict.fromkeys(group_of.values()))
    if repeats := len(groups) > len(COLOURS):
        records = sorted(schedule.operation_records, key=lambda record: record.start)
        started = [group_of[record.part] for record in records if record.part in group_of]
        groups = list(dict.fromkeys([*started, *groups]))
    colour_of = {group: COLOURS[i % len(COLOURS)] for i, group in enumerate(groups)}
    members = defaultdict(list)
    for group, colour in colour_of.items():
        members[colour].append(group)
    legend = [(_listed(names), colour) for colour, names in members.items()]
    return Colouring(by, {part: colour_of[own] for part, own in group_of.items()}, legend, repeats)


def _listed(names: list[str]) -> str:
    return ", ".join(names if len(names) <= NAMES_PER_ENTRY else [names[0], "…"])


def single_colour(shop: Shop) -> Colouring:
    """One colour for all parts, which gives a calmer overview of a large schedule."""
    colour = COLOURS[0]
    return Colouring(NOTHING, dict.fromkeys(shop.parts, colour), [("all", colour)], repeats=False)


def stripe_legend(changes: Collection[str]) -> list[tuple[str, str]]:
    """A label and a colour for each kind of stripe that marks these changes of a re-plan."""
    labels = defaultdict(list)
    for change, style in palette.CHANGES.items():
        if change in changes:
            labels[style.colour].append(style.label)
    return [(" or ".join(own).capitalize(), colour) for colour, own in labels.items()]


def label_colour(colour: str) -> str:
    """Black or white, whichever has more contrast with `colour`: always at least 4.5 to 1."""
    channels = [value / 255 for value in bytes.fromhex(colour[1:])]
    red, green, blue = (
        value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4
        for value in channels
    )
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    return "#ffffff" if luminance < DARK_BELOW else "#000000"
