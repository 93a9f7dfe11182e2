"""matplotlib figures in the reports' style, made without pyplot or global settings."""

import io
import math
import warnings
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import IO, Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

from fmssim.report import palette
from fmssim.report.text.wording import number, printable, text_width, with_unit

DOTS_PER_INCH = 130
LEGEND_POINTS = 9
LABEL_WIDTH = 28  # characters of a name beside an axis
AXIS_TITLE: dict[str, Any] = {"fontsize": 9, "color": palette.MUTED}

# Tried in this order for letters that matplotlib's own font lacks.
FALLBACK_FONTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "Hiragino Sans"),
    *("Malgun Gothic", "Noto Sans Arabic", "Noto Sans Devanagari", "Noto Sans Thai"),
    *("Segoe UI", "Arial Unicode MS"),
)


def new_figure(
    width: float = 7.0, height: float = 4.0, rows: int = 1, columns: int = 1
) -> tuple[Figure, list[Axes]]:
    """A figure of this size in inches, and its axes row by row."""
    figure = Figure(figsize=(width, height), layout=ConstrainedLayoutEngine(w_pad=0.08, h_pad=0.08))
    grid = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes in grid:
        axes.set_prop_cycle(color=palette.SERIES)
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.spines["bottom"].set_color(palette.MUTED)
        axes.tick_params(colors=palette.MUTED, labelcolor=palette.INK, labelsize=9, left=False)
        axes.grid(axis="y", color=palette.GRID)
        axes.set_axisbelow(True)
    return figure, grid


def axes_or_new(axes: Axes | None, width: float = 7.0, height: float = 4.0) -> Axes:
    """The caller's axes, or those of a new figure."""
    return axes or new_figure(width, height)[1][0]


def label(text: object, width: int | None = None) -> str:
    """A user's text for a title, tick or legend, where two `$` would start a formula."""
    return printable(text, width).replace("$", r"\$")


def set_title(axes: Axes, title: str) -> None:
    """A title at the top left."""
    axes.set_title(label(title), loc="left", fontsize=12, fontweight="bold", color=palette.INK)


def legend_below(
    axes: Axes, handles: Sequence[Artist], columns: int = 6, lines_above: float = 0, **options: Any
) -> Legend:
    """A legend under the title of the x axis, where it hides no data.

    `lines_above` leaves space for that many lines of another legend.
    """
    return axes.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4 + 1.5 * lines_above,
        borderpad=0,
        ncols=columns,
        frameon=False,
        fontsize=LEGEND_POINTS,
        columnspacing=1.4,
        handlelength=1.4,
        handletextpad=0.5,
        **options,
    )


def fitting_columns(axes: Axes, entries: Sequence[Artist]) -> int:
    """The columns of a legend that has as few rows as fit under the axes."""
    letters = [text_width(str(entry.get_label())) + 6 for entry in entries]  # with key and gap
    room = axes.bbox.width / axes.figure.dpi * 72 / (0.55 * LEGEND_POINTS)
    for rows in range(1, len(entries)):
        columns = np.array_split(letters, math.ceil(len(entries) / rows))
        if sum(column.max() for column in columns) <= room:
            return len(columns)
    return 1


def time_axis(axes: Axes, end: float, unit: str, title: str = "Time") -> None:
    """An x axis from 0 to `end`."""
    axes.set_xlim(0, end or 1)
    axes.set_xlabel(label(with_unit(title, unit)), **AXIS_TITLE)
    axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(lambda time, _: number(time))


def save_figure(figure: Figure, path: Path) -> None:
    """Write PNG, SVG or PDF, as the suffix says."""
    _render(figure, path, path.suffix.removeprefix(".").lower())


def figure_svg(figure: Figure) -> str:
    """The figure as an `<svg>` element, whose text the browser renders."""
    stream = io.StringIO()
    _render(figure, stream, "svg")
    document = stream.getvalue()
    return document[document.index("<svg") :]


def _render(figure: Figure, target: Path | IO[str], image_format: str) -> None:
    for text in figure.findobj(Text):
        if not text.get_text().isascii():
            text.set_fontfamily(_fonts())
    # A fixed salt and no date: the same result gives the same file.
    options: dict[str, dict[str, Any]] = {
        "svg": {"metadata": dict.fromkeys(("Date", "Creator", "Format", "Type"))},
        "pdf": {"metadata": {"CreationDate": None}},
        "png": {"pil_kwargs": {"compress_level": 3}},  # the default, 6, takes twice as long
    }
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "fmssim"}),
        warnings.catch_warnings(),
    ):
        # A letter that no installed font has is drawn as a box, which needs no warning.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        # If savefig computed the layout, it would draw everything twice.
        if layout := figure.get_layout_engine():
            layout.execute(figure)
            figure.set_layout_engine(None)
        own = options.get(image_format, {})
        figure.savefig(target, format=image_format, dpi=DOTS_PER_INCH, **own)


@cache
def _fonts() -> list[str]:
    installed = set(fontManager.get_font_names())
    return ["DejaVu Sans", *filter(installed.__contains__, FALLBACK_FONTS), "sans-serif"]
