"""Text for the terminal. Names are never read as markup."""

from collections.abc import Collection, Mapping

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fmssim.report.text.wording import cell, is_numeric, printable, text_rows

PIPE_WIDTH = 120  # where the output is a file or a pipe, which has no width of its own


def new_console(stderr: bool = False) -> Console:
    """A console that prints `[red]` and `:smile:` as they are."""
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = max(console.width, PIPE_WIDTH)
    return console


def frame_table(frame: pd.DataFrame, title: str = "", shares: Collection[str] = ()) -> Table:
    """A DataFrame without its index. The columns in `shares` are shown as percentages."""
    table = Table(
        title=Text(printable(title), style="bold") if title else None,
        title_justify="left",
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
    )
    for name, column in frame.items():
        table.add_column(
            Text(printable(name)),
            justify="right" if is_numeric(column) else "left",
            overflow="fold",
        )
    for row in text_rows(frame, shares):
        table.add_row(*map(Text, row))
    return table


def facts_table(facts: Mapping[str, object]) -> Table:
    """Labels with their values beside them. A rich `Text` keeps its style."""
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", no_wrap=True)
    table.add_column(overflow="fold")
    for name, value in facts.items():
        table.add_row(Text(name), value if isinstance(value, Text) else Text(cell(value)))
    return table
