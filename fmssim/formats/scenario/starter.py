"""The files that a new user starts from."""

import os
import re
from pathlib import Path

from fmssim.formats.files import PathName, atomic_folder
from fmssim.formats.scenario.starter_workbook import starter_workbook
from fmssim.model.errors import InputError

STARTER = "scenario.toml"
_TABLES = ("routing.csv", "travel.csv")
_WORKBOOK = "routing.xlsx"
# The workbook has these keys, which the scenario's file would override.
_IN_WORKBOOK = re.compile(
    r"^(?=(name|time_unit|part_agvs|tool_agvs) = |\[transport\])", re.MULTILINE
)
_ROUTING_KEY = f"""routing = "{_WORKBOOK}"
# The workbook's other sheets are read too. A key in this file overrides them.
"""


def shipped_folder() -> Path:
    """The scenarios: inside the installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[2]
    inside = package / "scenarios"
    return inside if inside.is_dir() else package.parent / "scenarios"


def init(folder: PathName = ".", *, xlsx: bool = False) -> list[Path]:
    """Write a commented starter scenario, its tables and the example scenarios into a folder.

    Existing files are never replaced.

    Args:
        folder: The folder, which is created if necessary.
        xlsx: Write the starter scenario's tables and settings as one workbook.

    Returns:
        The files that were written, the starter scenario first.

    Raises:
        InputError: If all the files already exist, or the folder cannot be written.
    """
    target, shipped = Path(folder), shipped_folder()
    files = sorted(shipped.iterdir(), key=lambda file: (file.name != STARTER, file.name))
    texts = {file.name: file.read_text(encoding="utf-8") for file in files if file.is_file()}
    names = list(texts)
    if xlsx:
        text = _IN_WORKBOOK.sub("# ", texts[STARTER]).replace(
            'travel = "travel.csv"', "# travel = 2"
        )
        texts[STARTER] = text.replace('routing = "routing.csv"\n', _ROUTING_KEY)
        names = [STARTER, _WORKBOOK, *(name for name in names[1:] if name not in _TABLES)]
    with atomic_folder(target) as staging:
        new = [name for name in names if not os.path.lexists(target / name)]
        if not new:
            raise InputError(f"{target}: the starter files already exist; choose another folder")
        for name in new:
            if name == _WORKBOOK:
                (staging / name).write_bytes(starter_workbook(texts[_TABLES[0]]))
            else:
                (staging / name).write_text(texts[name], encoding="utf-8")
    return [target / name for name in new]
