"""One-file HTML pages in the house style, made of sentences, tables and figures."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import pandas as pd
from markupsafe import Markup
from matplotlib.figure import Figure

from fmssim.report import palette
from fmssim.report.figures import figure_svg
from fmssim.report.wording import Headline, is_numeric, text_rows

__all__ = ["Block", "Chart", "Headline", "Section", "Table", "render", "write_page"]

MAX_ROWS = 2_000  # more would make a page slow to open


@dataclass(frozen=True, eq=False)
class Table:
    """A sortable table. The columns in `shares` are shown as percentages."""

    frame: pd.DataFrame
    caption: str = ""
    shares: Collection[str] = ()


@dataclass(frozen=True)
class Chart:
    """A figure with a caption. Charts that follow each other stand side by side if they fit."""

    figure: Figure
    caption: str = ""


# Text is a paragraph, and a list of texts a bulleted list. Markup is put in as it is.
Block = str | list[str] | pd.DataFrame | Table | Figure | Chart


class Section(NamedTuple):
    """A heading and what stands under it."""

    title: str
    blocks: Sequence[Block]


def write_page(
    path: Path,
    title: str,
    answer: str | Sequence[str],
    sections: Sequence[Section],
    footer: Mapping[str, object],
    *,
    subtitle: str = "",
    headlines: Sequence[Headline] = (),
    assets: Sequence[str] = (),
    data: Mapping[str, Any] | None = None,
) -> None:
    """Write a page that works offline, with `answer` on top and `footer`'s facts at the foot.

    `assets` names further style sheets and scripts of ours, and `data` is there for them to read.
    """
    names = ["page.css", "tables.js", *assets]
    page = render(
        "page.html",
        title=title,
        subtitle=subtitle,
        headlines=headlines,
        answer=[answer] if isinstance(answer, str) else answer,
        sections=[(section.title, map(_block, section.blocks)) for section in sections],
        footer=footer,
        styles=[_asset(name) for name in names if name.endswith(".css")],
        scripts=[_asset(name) for name in names if name.endswith(".js")],
        data=data,
    )
    path.write_text(page, encoding="utf-8")


def render(template: str, **values: Any) -> Markup:
    """Fill one of our templates, escaping every value."""
    return Markup(_templates().get_template(template).render(values))


def _block(block: Block) -> Markup:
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
            return _table(Table(block))
        case Table():
            return _table(block)
        case Figure():
            return _chart(Chart(block))
        case Chart():
            return _chart(block)


def _chart(chart: Chart) -> Markup:
    svg = Markup(figure_svg(chart.figure))
    return render("chart.html", svg=svg, caption=chart.caption, inches=chart.figure.get_figwidth())


def _table(table: Table) -> Markup:
    frame = table.frame
    columns = [(name, is_numeric(column)) for name, column in frame.items()]
    return render(
        "table.html",
        caption=table.caption,
        columns=columns,
        rows=text_rows(frame.head(MAX_ROWS), table.shares),
        count=len(frame),
    )


def _asset(name: str) -> Markup:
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
    templates.globals["palette"] = palette
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return templates
