"""The sheets of an xlsx, xls or ods workbook as grids."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fmssim.formats.tables.grid import CellGrid, grid_of
from fmssim.formats.tables.workbooks import ods, xls, xlsx
from fmssim.formats.tables.workbooks.size import WorkbookSize
from fmssim.formats.tables.workbooks.special_cells import SpecialCells
from fmssim.model import limits
from fmssim.model.errors import InputError, suggest

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Decided by the content, since exports often have the wrong extension."""
    return content.startswith((_ZIP, _COMPOUND))


def sheet_grids(content: bytes, source: str, sheet: str | int | None) -> dict[str, CellGrid]:
    """The sheet with this name or number (from 1), or else every visible one."""
    with _reading(source):
        special = _scan(content, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    if sheet is None:
        names = [entry.name for entry in sheets if entry.visible == SheetVisibleEnum.Visible]
    else:
        names = [_named(str(sheet), [entry.name for entry in sheets], source)]
    grids = {}
    for name in names:
        with _reading(source):
            found = book.get_sheet_by_name(name)
            rows: list[list[Any]] = found.to_python(skip_empty_area=False)
            own = special.get(name, SpecialCells())
            replace(own, merged=found.merged_cell_ranges or own.merged).fill_in(rows)
        grids[name] = grid_of(rows, f"{source}, sheet '{name}'" if len(sheets) > 1 else source)
    return grids


def _scan(content: bytes, source: str) -> dict[str, SpecialCells]:
    """Reject a workbook that is too large, and find the special cells of each sheet."""
    size = WorkbookSize(source)
    if content.startswith(_COMPOUND):
        xls.scan_xls(content, size)
        return {}
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(entry.file_size for entry in archive.infolist())
    limits.check_limit(unpacked, limits.FILE_BYTES, "uncompressed bytes", source)
    names = set(map(str.lower, archive.namelist()))
    if xlsx.WORKBOOK in names:
        return xlsx.scan_xlsx(archive, size)
    return ods.scan_ods(archive, size) if ods.CONTENT in names else {}


def _named(wanted: str, names: list[str], source: str) -> str:
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    known = numbered | {name.strip().casefold(): name for name in names}
    if wanted.strip().casefold() not in known:
        raise InputError(f"{source}: there is no sheet '{wanted}'; {suggest(wanted, names)}")
    return known[wanted.strip().casefold()]


@contextmanager
def _reading(source: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in the compiled reader is not an Exception
        raise InputError(
            f"{source}: the workbook cannot be opened ({error!s:.80}); "
            "remove any password, and save it again as xlsx"
        ) from None
