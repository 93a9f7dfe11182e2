"""Instances as other libraries save them in JSON: matrices, lists of jobs, or records."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np

from fmssim.formats.routing.form_choice import PAIR_ORDERS, FormChoice
from fmssim.formats.routing.form_words import kind_of, mentioned_kinds
from fmssim.formats.routing.forms.long_grid import Rewritten
from fmssim.formats.routing.instances import choose_instance
from fmssim.formats.routing.json_jobs import (
    JsonError,
    Row,
    chained,
    is_single,
    job_rows,
    key_for,
    matrix_jobs,
)
from fmssim.formats.tables.grid import CellGrid, grid_of
from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.headings import folded, heading_of, is_unrelated, unit_of
from fmssim.formats.text.names import quoted_list
from fmssim.formats.text.size import check_value_count
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario.columns import ColumnUse

_BEGINS = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{])')
_IS_OURS = re.compile(r'\s*\{\s*"format":\s*\d')
_OWN_KEYS = {"scenario", "plan", "routing"}
_PART_FIELDS = ("quantity", "release", "due", "weight", "lot")
_DESCRIPTIVE = re.compile(
    r"(instance|problem)?(name|id|type)?|family\w*|year|format|metadata|description|comment|source"
    r"|reference|seed|optim\w+|bks|best\w*|makespan|\w*bounds?|[ul]b"
    r"|(n|nb|num|number|numberof)?(jobs|machines|operations|ops|tasks)(count|num)?"
)
_MADE_UP = ("part", "operation", "machine", "time")


def is_json_instance(content: bytes, source: str) -> bool:
    """Whether the file is JSON with the jobs of a shop, and none that fmssim saved."""
    if not content[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith((b"{", b"[")):
        return False
    file = TextFile(content, source)
    if not _BEGINS.match(file.head()) or _IS_OURS.match(file.head()):
        return False
    return bool(_instances(_parsed(file)))


def json_names(file: TextFile) -> list[str]:
    """The names of the file's instances, with a blank for one that has none."""
    return [name for name, _ in _instances(_parsed(file))]


def json_grid(file: TextFile, instance: str | int | None, form: FormChoice) -> Rewritten | CellGrid:
    """The long form, whose row numbers are those of the jobs; or a table that has to be read."""
    source, instances = file.source, _instances(_parsed(file))
    names = [name for name, _ in instances]
    data = instances[choose_instance(names, instance, source)][1]
    keys = _data_keys(data)
    unread = [key for key in data if key not in keys and data[key] not in (None, [], {})]
    try:
        rows = list(islice(_rows(data, keys), limits.OPTIONS + 1))
    except JsonError as error:
        raise InputError(f"{source}: {error}") from None
    limits.check_limit(len(rows), limits.OPTIONS, "options", source)
    unit = next(
        (unit_of(str(data[key])) for key in unread if heading_of(key).rank("unit") is not None), ""
    )
    unread = [key for key in unread if not (unit and heading_of(key).rank("unit") is not None)]
    warnings = []
    is_long = bool(rows) and "" in rows[0]
    if is_long:
        warnings += _settle_pairs(rows, form)
        _name_machines(rows)
        unread = [key for key in unread if not _add_part_column(rows, key, data[key])]
    if unknown := [key for key in unread if not _DESCRIPTIVE.fullmatch(folded(key))]:
        warnings.append(f"these keys are ignored: {quoted_list(unknown)}")
    grid = _grid(rows, unit, source) if rows else _matrix(data, data[keys[0]], unit, source)
    if not grid.cells.size:
        raise InputError(f"{source}: {keys[0]}: it is empty; add the jobs with their operations")
    grid = replace(grid, warnings=(*file.warnings, *(f"{source}: {text}" for text in warnings)))
    if not is_long:
        return grid
    fields = ("time", "machine") if len(keys) > 1 and "precedences" not in keys else ("part", "")
    uses = [
        ColumnUse(source, key, field or "operation")
        for key, field in zip(keys, fields, strict=False)
    ]
    uses += [ColumnUse(source, key, "") for key in unread]
    return Rewritten(grid, _MADE_UP, tuple(uses), (source,))


def _parsed(file: TextFile) -> Any:
    check_value_count(file.chunks(), file.source)
    try:
        return json.loads(file.text())
    except (ValueError, RecursionError):
        return None


def _instances(data: Any) -> list[tuple[str, Row]]:
    """The file itself, or the instances that it lists, with their names."""
    if isinstance(data, dict) and isinstance(data.get("instances"), list | dict):
        data = data["instances"]
    if isinstance(data, dict) and _data_keys(data):
        return [(_name(data), data)]
    if is_single(data) or not data or (isinstance(data, dict) and _OWN_KEYS & set(data)):
        return []
    entries = list(data.items() if isinstance(data, dict) else (("", entry) for entry in data))
    if all(isinstance(entry, dict) and _is_whole(entry) for _, entry in entries):
        return [(name or _name(entry), entry) for name, entry in entries]
    is_jobs = isinstance(data, list) or all(_holds_lists(job) for _, job in entries)
    return [("", {"jobs": data})] if is_jobs and _data_keys({"jobs": data}) else []


def _name(data: Row) -> str:
    return str(data.get("name") or data.get("instance") or "")


def _is_whole(data: Row) -> bool:
    """Whether a record is an instance. A job, too, has a list of operations."""
    keys = _data_keys(data)
    return bool(keys) and kind_of(keys[0]) not in ("operation", "route")


def _holds_lists(value: Any) -> bool:
    entries = list(value.values()) if isinstance(value, dict) else value
    return isinstance(entries, list) and bool(entries) and not any(map(is_single, entries))


def _data_keys(data: Row) -> list[str]:
    """The keys that hold the routing: the times and the machines, or the jobs."""
    nested = {key: value for key, value in data.items() if _holds_lists(value)}
    matrices = {k: v for k, v in nested.items() if isinstance(v, list) and isinstance(v[0], list)}
    times = [key for key in matrices if "time" in mentioned_kinds(key) and not is_unrelated(key)]
    machines = [key for key in matrices if {"machine", "route"} & set(mentioned_kinds(key))]
    if times and (machines := [key for key in machines if key not in times]):
        return [times[0], machines[0]]
    if _OWN_KEYS & set(data):
        return []
    jobs = [key for key in nested if mentioned_kinds(key)[:1] == ("part",) and key not in times]
    jobs = [key for key in jobs if key != "parts" or isinstance(data[key], list)]
    records = [key for key in nested if _are_records(data[key])]
    has_precedences = records and isinstance(data.get("precedences"), list)
    if has_precedences and key_for("part", data[records[0]][0]) is None:
        return [records[0], "precedences"]
    flat = [key for key in times if all(map(_is_flat, data[key]))]
    return (records or jobs or flat)[:1]


def _is_flat(row: Any) -> bool:
    return isinstance(row, list) and all(map(is_single, row))


def _are_records(value: Any) -> bool:
    """Whether it is a table of options, with a record for each row."""
    if not isinstance(value, list) or not all(isinstance(entry, dict) for entry in value):
        return False
    single = {key: entry for key, entry in value[0].items() if is_single(entry)}
    return bool(key_for("machine", single) and key_for("time", single))


def _rows(data: Row, keys: list[str]) -> Iterator[Row]:
    """Nothing for a matrix of times alone. The key "" has the number of the job."""
    value = data[keys[0]]
    if keys[1:] == ["precedences"]:
        return iter(chained(value, data["precedences"]))
    if keys[1:]:
        return job_rows(matrix_jobs(value, data[keys[1]]))
    if _are_records(value):
        return (record for record in value)
    is_matrix = isinstance(value, list) and all(map(_is_flat, value))
    return iter(()) if is_matrix else job_rows(value)


def _settle_pairs(rows: list[Row], form: FormChoice) -> list[str]:
    """A pair of two numbers has the machine first, unless the user says otherwise."""
    pairs = [row for row in rows if row.pop("pair", False) and not isinstance(row["machine"], str)]
    order = form.use(PAIR_ORDERS) if pairs else ""
    for row in pairs if order == "time-first" else ():
        row["machine"], row["time"] = row["time"], row["machine"]
    if order or not pairs:
        return []
    return [
        f"the first pair is read as machine {pairs[0]['machine']} with the time "
        f"{pairs[0]['time']}; "
        "give --form machine-first to confirm, or --form time-first to swap them"
    ]


def _name_machines(rows: list[Row]) -> None:
    """Numbered machines become m1, m2, ..., as in a benchmark file."""
    names = [str(row["machine"]).removesuffix(".0") for row in rows]
    if all(name.isascii() and name.isdecimal() and len(name) < 10 for name in names):
        shift = "0" in names
        for row, name in zip(rows, names, strict=True):
            row["machine"] = f"m{int(name) + shift}"


def _add_part_column(rows: list[Row], key: str, values: Any) -> bool:
    """Add a list with an entry for each job, such as the due dates, as a column."""
    stem = folded(key).removesuffix("matrix").replace("ies", "y").removesuffix("s")
    field = next((f for f in _PART_FIELDS if heading_of(stem).rank(f) is not None), None)
    if field is None or field in rows[0] or not isinstance(values, list):
        return False
    if len(values) != rows[-1][""]:
        return False
    # Of a matrix, only the first operation's release and the last one's due date can be used.
    at = 0 if field == "release" else -1
    lists = [value if isinstance(value, list) and value else [value] for value in values]
    if any(entry not in (None, 0, own[at]) for own in lists for entry in own):
        return False
    if any(own[at] for own in lists):
        for row in rows:
            row[field] = lists[row[""] - 1][at]
    return True


def _grid(rows: list[Row], unit: str, source: str) -> CellGrid:
    keys = dict.fromkeys(chain.from_iterable(rows))
    header = list(dict.fromkeys([*(_MADE_UP if "" in keys else ()), *filter(None, keys)]))
    limits.check_limit(len(rows) * len(header), limits.CELLS, "cells", source)
    top = [[f"({unit})"], header] if unit else [header]
    body = ([_cell(row.get(key)) for key in header] for row in rows)
    grid = grid_of(chain(top, body), source)
    numbers = [row.get("", number) for number, row in enumerate(rows, 1)]
    return replace(grid, rows=np.array([0] * len(top) + numbers)[grid.rows - 1])


def _matrix(data: Row, times: list[list[Any]], unit: str, source: str) -> CellGrid:
    """A matrix of times alone. The counts of jobs and machines may show which way round it is."""
    counts = {mentioned_kinds(key): value for key, value in data.items() if type(value) is int}
    sizes, shape = (counts.get(("part",)), counts.get(("machine",))), (len(times), len(times[0]))
    top: list[list[Any]] = [[f"({unit})"]] if unit else []
    if shape in (sizes, sizes[::-1]) and shape[0] != shape[1]:
        top.append([f"{'m' if shape == sizes else 'p'}{n + 1}" for n in range(shape[1])])
    grid = grid_of([*top, *times], source)
    return replace(grid, rows=grid.rows - len(top))


def _cell(value: Any) -> Any:
    return value if is_single(value) else json.dumps(value)
