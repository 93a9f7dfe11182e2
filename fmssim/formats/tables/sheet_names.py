"""The name of the sheet that a grid comes from."""

from collections.abc import Iterable

from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.text.headings import folded


def split_source(source: str) -> tuple[str, str]:
    """The file and the sheet, which is blank where the file has only one."""
    file, found, name = source.rpartition(", sheet '")
    return (file, name[:-1]) if found else (source, "")


def sheet_name(grid: CellGrid) -> str:
    return split_source(grid.source)[1]


def is_named(grid: CellGrid, titles: Iterable[str]) -> bool:
    """Case, spaces and punctuation do not count."""
    return folded(sheet_name(grid)) in map(folded, titles)
