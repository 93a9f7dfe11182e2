"""The files of an earlier output in a folder that has no manifest, as version 0.1.0 left it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from fmssim.formats.output import recognition

CHART_FORMATS = ("png", "svg", "pdf")

Rows = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class EarlierFiles:
    """Call it with a folder. A table must agree with the JSON `document` beside it.

    `keys` identify that document, and `tables` gives each table's rows from it.
    """

    document: str
    keys: Sequence[str]
    tables: Mapping[str, Callable[[dict[str, Any]], Rows]]
    page: str
    charts: Sequence[str]
    workbook: str | None = None

    def __call__(self, folder: Path) -> Iterator[str]:
        data = recognition.saved_document(folder / self.document, self.keys)
        if data:
            yield self.document
            for name, rows_of in self.tables.items():
                if recognition.is_table_of(folder / name, partial(rows_of, data)):
                    yield name
        if has_page := recognition.is_page(folder / self.page):
            yield self.page
        if self.workbook and recognition.is_workbook(folder / self.workbook):
            yield self.workbook
        if data or has_page:
            names = (f"{chart}.{suffix}" for chart in self.charts for suffix in CHART_FORMATS)
            yield from (name for name in names if recognition.is_chart(folder / name))
