"""One-file HTML pages, made of sentences, tables and figures."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import pandas as pd
from markupsafe import Markup
from matplotlib.figure import Figure

from fmssim.analysis.statistics.date_columns import is_date_column
from fmssim.report import palette
from fmssim.report.charts.figures import figure_svg
from fmssim.report.gantt_colours import bar_style
from fmssim.report.text.wording import CaptionedTable, Headline, is_numeric, text_rows

LONG_TABLE = 20  # rows, above which a table scrolls
MAX_ROWS = 2_000  # more would make a page slow to open


@dataclass(frozen=True)
class CaptionedChart:
    """A figure with a caption. Charts that follow each other are shown side by side if they fit."""

    figure: Figure
    caption: str = ""


# Text is a paragraph, and a list of texts a bulleted list. Markup is inserted unchanged.
Block = str | list[str] | pd.DataFrame | CaptionedTable | Figure | CaptionedChart


class PageSection(NamedTuple):
    """A heading and its content."""

    title: str
    blocks: Sequence[Block]


def write_page(
    path: Path,
    title: str,
    summary: str | Sequence[str],
    sections: Sequence[PageSection],
    footer: Mapping[str, object],
    *,
    subtitle: str = "",
    headlines: Sequence[Headline] = (),
    assets: Sequence[str] = (),
    data: Mapping[str, Any] | None = None,
    links: Mapping[str, str] | None = None,
) -> None:
    """Write a page that works offline, with `summary` at the top and `footer` at the bottom.

    `assets` names further files of the assets folder, and `data` is embedded for those scripts.
    `links` has the files beside the page that its contents also list, by their titles.
    """
    names = ["page.css", "tables.js", *assets]
    page = render(
        "page.html",
        title=title,
        subtitle=subtitle,
        headlines=headlines,
        summary=[summary] if isinstance(summary, str) else summary,
        sections=[(section.title, map(render_block, section.blocks)) for section in sections],
        footer=footer,
        styles=[asset(name) for name in names if name.endswith(".css")],
        scripts=[asset(name) for name in names if name.endswith(".js")],
        data=data,
        links=links or {},
    )
    path.write_text(page, encoding="utf-8")


def render(template: str, **values: Any) -> Markup:
    """Fill a template, escaping every value."""
    return Markup(_templates().get_template(template).render(values))


def render_block(block: Block) -> Markup:
    """A block as HTML."""
    match block:
        case Markup():
            return block
        case str():
            return Markup("<p>{}</p>").format(block)
        case list():
            return Markup("<ul>{}</ul>").format(
                Markup().join(map(Markup("<li>{}</li>").format, block))
            )
        case pd.DataFrame():
            return _table(CaptionedTable(block))
        case CaptionedTable():
            return _table(block)
        case Figure():
            return _chart(CaptionedChart(block))
        case CaptionedChart():
            return _chart(block)


def _chart(chart: CaptionedChart) -> Markup:
    svg = Markup(figure_svg(chart.figure))
    return render("chart.html", svg=svg, caption=chart.caption, inches=chart.figure.get_figwidth())


def _table(table: CaptionedTable) -> Markup:
    frame = table.frame
    columns = [
        (name, "names" if name in table.lists else _class_of(column))
        for name, column in frame.items()
    ]
    return render(
        "table.html",
        caption=table.caption,
        columns=columns,
        rows=text_rows(frame.head(MAX_ROWS), table.shares),
        count=len(frame),
    )


def _class_of(column: "pd.Series[Any]") -> str:
    return "number" if is_numeric(column) else "date" if is_date_column(column) else ""


def asset(name: str) -> Markup:
    """A page's scripts become one module, so those that others import must come first."""
    source = (files(__package__) / "assets" / name).read_text(encoding="utf-8")
    return Markup(re.sub(r"^import [^;]*;\n", "", source, flags=re.MULTILINE))


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals |= {"palette": palette, "bar_style": bar_style, "LONG_TABLE": LONG_TABLE}
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return templates
