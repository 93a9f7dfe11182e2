"""A sweep's table, and its files."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import BaseModel, JsonValue, TypeAdapter

from fmssim import formats
from fmssim.experiments.paired import Batches
from fmssim.experiments.sweep.grid import SweepGrid
from fmssim.experiments.sweep.measure import UTILIZATION
from fmssim.experiments.sweep.runner import Data, RunKey
from fmssim.formats.documents import validated
from fmssim.model.errors import InputError

INTERVALS = ("makespan_low", "makespan_high", "p90", "value_low", "value_high")
OPTIONAL_KINDS = ("operator", "fixture")  # these have a column only if some point has them
DIFFERENCES = ("difference", "difference_low", "difference_high")


class SweepInfo(BaseModel):
    """What a table's `attrs` say of the sweep. `settings` are the non-default keys."""

    vary: list[str]
    name: str
    time_unit: str
    objective: str
    settings: dict[str, Any]
    replications: int | None
    replanned: bool
    version: str
    command: str = ""


_ROWS = TypeAdapter(list[dict[str, JsonValue]])


def build_table(grid: SweepGrid, figures: Mapping[RunKey, Data], info: SweepInfo) -> pd.DataFrame:
    """A row for each point and seed. Differences are from the seed's first point with results."""
    columns = ["status", "makespan", "value"]
    columns += [*INTERVALS, *DIFFERENCES] if info.replications else []
    shares = [
        column
        for kind, column in UTILIZATION.items()
        if kind not in OPTIONAL_KINDS or any(column in found for found in figures.values())
    ]
    columns += ["lower_bound", "iterations", *shares, "reason"]
    first: dict[int, Batches] = {}
    rows = []
    for (point, seed), found in sorted(figures.items()):
        if "sample" in found:
            sample = Batches(*found["sample"])
            paired = sample.minus(first.setdefault(seed, sample))
            found = found | dict(zip(DIFFERENCES, paired, strict=True))
        rows.append(grid.labels(point) | {"seed": seed} | {c: found.get(c) for c in columns})
    return _frame(rows, info)


def _frame(rows: Sequence[Mapping[str, Any]], info: SweepInfo) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    for name in table.columns.difference([*info.vary, "status", "reason"]):
        table[name] = pd.to_numeric(table[name], errors="coerce")
    table.attrs.update(info.model_dump().items())
    return table


def sweep_to_data(table: pd.DataFrame) -> dict[str, Any]:
    """The object of `--json` and of sweep.json."""
    rows = [{str(k): _as_json(v) for k, v in row.items()} for row in table.to_dict("records")]
    return {
        "format": formats.FORMAT,
        **SweepInfo.model_validate(table.attrs).model_dump(),
        "rows": rows,
    }


def _as_json(value: Any) -> Any:
    if pd.isna(value):
        return None
    return int(value) if isinstance(value, float) and value.is_integer() else value


def load_sweep(path: str | PathLike[str]) -> pd.DataFrame:
    """Read the table of a saved sweep.

    Args:
        path: A sweep.json, or the folder that contains it.

    Returns:
        The table that `sweep` returned.

    Raises:
        InputError: If the file cannot be read or is not a saved sweep.
    """
    file = Path(path, "sweep.json") if Path(path).is_dir() else Path(path)
    data = formats.read_document(file)
    if not data.get("rows") or "vary" not in data:
        raise InputError(f"{file}: this is not a saved sweep; give a sweep.json")
    info = validated(TypeAdapter(SweepInfo), data, str(file), "sweep")
    return _frame(validated(_ROWS, data["rows"], str(file), "rows"), info)
