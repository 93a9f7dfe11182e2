"""The files that a new user starts from."""

import os
from pathlib import Path

import pandas as pd

from fmssim.formats.files import PathName, atomic_folder
from fmssim.formats.tables.writing import write_workbook
from fmssim.model.errors import InputError

STARTER = "scenario.toml"
_TABLES = {"routing": "routing.csv", "travel": "travel.csv"}
_WORKBOOK = "routing.xlsx"


def shipped_folder() -> Path:
    """The scenarios: inside the installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[2]
    inside = package / "scenarios"
    return inside if inside.is_dir() else package.parent / "scenarios"


def init(folder: PathName = ".", *, xlsx: bool = False) -> list[Path]:
    """Write a commented starter scenario, its tables and the shipped scenarios into a folder.

    With `xlsx`, the starter's tables are the sheets of one workbook. A file that is already
    there stays as it is. Returns the files that were written, the starter first.
    """
    target, shipped = Path(folder), shipped_folder()
    files = sorted(shipped.iterdir(), key=lambda file: (file.name != STARTER, file.name))
    texts = {file.name: file.read_text(encoding="utf-8") for file in files if file.is_file()}
    names = list(texts)
    if xlsx:
        for table in _TABLES.values():
            texts[STARTER] = texts[STARTER].replace(f'"{table}"', f'"{_WORKBOOK}"')
        names = [STARTER, _WORKBOOK, *(name for name in names[1:] if name not in _TABLES.values())]
    with atomic_folder(target) as staging:
        new = [name for name in names if not os.path.lexists(target / name)]
        if not new:
            raise InputError(f"{target}: the starter files are already there; name another folder")
        for name in new:
            if name == _WORKBOOK:
                sheets = {sheet: _sheet(shipped / table) for sheet, table in _TABLES.items()}
                write_workbook(staging / name, sheets)
            else:
                (staging / name).write_text(texts[name], encoding="utf-8")
    return [target / name for name in new]


def _sheet(table: Path) -> pd.DataFrame:
    return pd.read_csv(table, dtype={"operation": str}, encoding="utf-8")
