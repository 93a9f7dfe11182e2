"""From-to tables."""
import csv
from pathlib import Path
from typing import Any, NamedTuple
from fmssim.formats.files import read_bytes
TRAVEL_KEYS = ("travel", "tool_travel")
class Travel(NamedTuple):
    table: dict[str, Any]
def read_travel(path: Path, unit: str) -> Travel:
    head, *rows = csv.reader(read_bytes(path).decode().splitlines())
    return Travel({"stations": head[1:], "times": [[float(t) for t in r[1:]] for r in rows]})
