"""The jobs of a JSON instance as rows: one for each option, with whatever else its records hold."""

import json
from collections.abc import Iterator
from typing import Any

from fmssim.formats.routing.form_words import kind_of, mentioned_kinds
from fmssim.formats.text.headings import folded, is_unrelated

Row = dict[str, Any]

_NAMES = ("id", "name", "index", "label")
_MAX_DEPTH = 6


class JsonError(ValueError):
    """Where an instance is wrong, and the remedy."""


def key_for(kind: str, record: dict[str, Any]) -> str | None:
    """The one key of a record that names the machine, the time, the part or the operation."""
    keys = [key for key in record if not is_unrelated(key)]
    found = [key for key in keys if kind_of(key) == kind] or [
        key for key in keys if mentioned_kinds(key)[-1:] == (kind,) and "num" not in key.lower()
    ]
    return found[0] if found else None


def is_single(value: Any) -> bool:
    return not isinstance(value, list | dict)


def job_rows(jobs: Any) -> Iterator[Row]:
    """`jobs` is a list, or has the jobs by name. A job is its operations, or a record with them."""
    named = jobs.items() if isinstance(jobs, dict) else ((None, job) for job in jobs)
    for number, (name, job) in enumerate(named, 1):
        steps, own = _steps(job, f"job {number}")
        label = next((key for key in own if folded(key) in _NAMES or kind_of(key) == "part"), None)
        given = own.pop(label) if label else name
        part = given if isinstance(given, str) and not given.isdecimal() else f"p{number}"
        if not steps:
            raise JsonError(f"job {number} has no operations; add them, or remove it")
        for operation, step in enumerate(steps, 1):
            where = f"job {number}, operation {operation}"
            options = list(_options(step, where, 0))
            if not options:
                raise JsonError(f"{where} has no machine; add one, or remove it")
            for option in options:
                if type(machine := option["machine"]) not in (str, int, float):
                    raise JsonError(
                        f"{where}: {json.dumps(machine):.40} is not a machine; "
                        "give a name or a number"
                    )
                yield own | option | {"part": part, "operation": operation, "": number}


def matrix_jobs(times: list[Any], machines: list[Any]) -> list[Any]:
    """Jobs from two matrices. An entry that is a list holds choices."""
    if len(times) != len(machines):
        raise JsonError(
            f"there are times for {len(times)} jobs, but machines for {len(machines)}; "
            "give both for every job"
        )
    return [
        _zipped(*rows, f"job {n}") for n, rows in enumerate(zip(machines, times, strict=True), 1)
    ]


def _zipped(machines: Any, times: Any, where: str) -> list[Row]:
    if not (isinstance(machines, list) and isinstance(times, list)) or len(machines) != len(times):
        raise JsonError(
            f"{where} has different numbers of machines and times; give one machine for each time"
        )
    return [{"machine": m, "time": time} for m, time in zip(machines, times, strict=True)]


def _steps(job: Any, where: str) -> tuple[list[Any], Row]:
    """A job's operations, and its other keys."""
    if isinstance(job, list):
        return job, {}
    if isinstance(job, dict):
        lists = {key: value for key, value in job.items() if isinstance(value, list)}
        time = key_for("time", lists)
        machine = key_for("machine", lists) or key_for("route", lists)
        if time and machine:
            own = {key: value for key, value in job.items() if key not in (time, machine)}
            return _zipped(job[machine], job[time], where), own
        nested = [key for key, value in lists.items() if value and not is_single(value[0])]
        if key := key_for("operation", dict.fromkeys(nested)) or next(iter(nested), None):
            return job[key], {other: value for other, value in job.items() if other != key}
    raise JsonError(f"{where} has no list of operations; list them, each with a machine and a time")


def _options(step: Any, where: str, depth: int) -> Iterator[Row]:
    """An operation is a pair, a record, a time for each machine's name, or a list of choices."""
    if isinstance(step, list) and len(step) == 2 and all(map(is_single, step)):
        is_swapped = isinstance(step[1], str) and not isinstance(step[0], str)
        yield {"machine": step[is_swapped], "time": step[not is_swapped], "pair": True}
    elif isinstance(step, list) and depth < _MAX_DEPTH:
        for choice in step:
            yield from _options(choice, where, depth + 1)
    elif isinstance(step, dict) and depth < _MAX_DEPTH:
        yield from _record_options(step, where, depth)
    else:
        raise JsonError(
            f"{where}: {json.dumps(step):.40} is not a machine with a time; "
            'write it as [0, 5] or {"machine": 0, "duration": 5}'
        )


def _record_options(record: Row, where: str, depth: int) -> Iterator[Row]:
    machine, time = key_for("machine", record), key_for("time", record)
    nested = [key for key, value in record.items() if not is_single(value) and value]
    # The position gives the order, so an operation's own number says nothing more.
    labels = [key for key in record if folded(key) in _NAMES or kind_of(key) == "operation"]
    if machine and time and machine != time and not isinstance(record[time], dict):
        own = {key: record[key] for key in record if key not in (machine, time, *labels)}
        machines = record[machine] if isinstance(record[machine], list) else [record[machine]]
        times = record[time] if isinstance(record[time], list) else [record[time]] * len(machines)
        yield from (own | option for option in _zipped(machines, times, where))
    elif nested:
        key = next((key for key in (time, machine) if key in nested), nested[0])
        own = {k: v for k, v in record.items() if k not in (key, machine, *labels)}
        yield from (own | option for option in _options(record[key], where, depth + 1))
    elif not any(folded(key) in ("machine", "time", "duration", *_NAMES) for key in record):
        yield from ({"machine": name, "time": value} for name, value in record.items())
    else:
        lacks = "time" if machine else "machine"
        raise JsonError(f"{where} has no {lacks}; give it the keys machine and duration")


def chained(records: list[Row], precedences: list[Any]) -> list[Row]:
    """Records of operations whose jobs are given only as pairs of a predecessor and a successor."""
    key = key_for("operation", records[0]) or key_for("part", records[0])
    pairs = [list(pair.values()) if isinstance(pair, dict) else pair for pair in precedences]
    if key is None or not all(
        isinstance(pair, list) and len(pair) > 1 and all(map(is_single, pair)) for pair in pairs
    ):
        raise JsonError(
            "the precedences are not pairs of operations; give each operation a job instead"
        )
    after = {pair[0]: pair[1] for pair in pairs}
    later = set(after.values())
    if not len(after) == len(later) == len({tuple(pair[:2]) for pair in pairs}):
        raise JsonError(
            "an operation has several predecessors or successors, but assemblies are not "
            "modelled; give each job one chain of operations"
        )
    options: dict[Any, list[Row]] = {}
    for record in records:
        name = record.get(key) if is_single(record.get(key)) else None
        options.setdefault(name, []).append(
            {k: v for k, v in record.items() if k not in (key, "option")}
        )
    jobs = []
    for name in [name for name in options if name not in later]:
        jobs.append([options.pop(name)])
        while (name := after.get(name, ())) in options:
            jobs[-1].append(options.pop(name))
    if options:
        raise JsonError("the precedences form a cycle; give each job one chain of operations")
    return list(job_rows(jobs))
