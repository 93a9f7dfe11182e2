"""Read a benchmark file. Its format is the one whose grammar uses all its numbers."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from fmssim.formats.routing import grammars, taillard
from fmssim.formats.routing.benchmark_text import InstanceText, scan_instances
from fmssim.formats.routing.grammars import ParsedBenchmark
from fmssim.formats.routing.instances import choose_instance
from fmssim.formats.routing.number_stream import GrammarMismatch, NumberStream
from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.names import numbered
from fmssim.model.errors import InputError, suggest
from fmssim.model.scenario.routing import Routing, build_routing

_GRAMMARS: dict[str, Callable[[NumberStream], ParsedBenchmark]] = {
    "fjsp": grammars.flexible,
    "jsp": grammars.job_shop,
    "fjssp-w": grammars.with_workers,
    "transport": grammars.with_transport,
    "fjsp-sdst": grammars.with_setups,
    "taillard": taillard.two_matrices,
    "taillard-flow": taillard.machine_rows,
    "flow-shop": taillard.job_rows,
}
FORMATS = tuple(_GRAMMARS)

_COMMON, _MATRICES = FORMATS[:4], FORMATS[5:]
_LAYOUTS = {
    "fjsp-sdst": "jobs with a table of setups for each machine",
    "taillard": "Taillard's layout, a matrix of times and one of machines",
    "taillard-flow": "Taillard's flow shop, with a row for each machine",
    "flow-shop": "a flow shop with a row for each job",
}


class BenchmarkFile(NamedTuple):
    """`keys` are the settings that the file gives."""

    routing: Routing
    keys: dict[str, Any]
    warnings: tuple[str, ...]


def read_benchmark(
    file: TextFile, format: str | None = None, instance: str | int | None = None
) -> BenchmarkFile:
    """`instance` is a name, or a number from 1."""
    wanted = format and format.lower().replace("_", "-")
    if wanted and wanted not in _GRAMMARS:
        raise InputError(f"there is no format '{format}'; {suggest(wanted, FORMATS)}")
    source, instances = file.source, scan_instances(file)
    text = instances[choose_instance([each.name for each in instances], instance, source)]
    fits = _fits(text, wanted, source)
    name = wanted or _likeliest(fits, text, source)
    parsed = fits[name]
    names = [numbered(*kind) for kind in zip(("p", "", "m", "l"), parsed.names, strict=True)]
    families = None
    if parsed.by_operation:
        families = list(map(grammars.operation_family, *(n.tolist() for n in parsed.names[:2])))
    routing = build_routing(names, parsed.time, source, parsed.line, families=families)
    warnings = [*_skipped(text), *([] if wanted else _guesses(name, fits, text))]
    return BenchmarkFile(routing, parsed.keys, tuple(f"{source}: {w}" for w in warnings))


def _fits(text: InstanceText, wanted: str | None, source: str) -> dict[str, ParsedBenchmark]:
    """The formats that use up the numbers. Rejects a file that none fits."""
    fits: dict[str, ParsedBenchmark] = {}
    mismatches: list[tuple[int, str]] = []
    for name in [wanted] if wanted else _MATRICES if len(text.labels) > 1 else FORMATS:
        numbers = NumberStream(text.values, text.lines, text.labels)
        try:
            parsed = _GRAMMARS[name](numbers)
        except GrammarMismatch as mismatch:
            is_likely = name in _COMMON or text.labels or len(numbers.header) > 3
            mismatches.append((numbers.at if is_likely else -1, f"read as {name}, {mismatch}"))
            continue
        if wanted or name not in _MATRICES or taillard.is_laid_out_as(name, numbers):
            fits[name] = parsed
    if not fits:
        causes = [max(mismatches, key=lambda mismatch: mismatch[0])[1], *_skipped(text)]
        raise InputError(
            f"{source}: the numbers do not fit {wanted or 'any benchmark format'} "
            f"({'; '.join(causes)}); "
            "check the header and the counts, or name the right format with --format"
        )
    return fits


def _likeliest(fits: dict[str, ParsedBenchmark], text: InstanceText, source: str) -> str:
    common = [name for name in fits if name in _COMMON]
    if not common or (text.labels and len(common) < len(fits)):
        return next(name for name in fits if name not in _COMMON)
    common = [name for name in common if _has_one_line_per_job(fits[name])] or common
    if len(common) > 1:
        raise InputError(f"{source}: the numbers fit {' and '.join(common)}; choose with --format")
    return common[0]


def _has_one_line_per_job(instance: ParsedBenchmark) -> bool:
    return np.array_equal(np.diff(instance.names[0]) != 0, np.diff(instance.line) != 0)


def _skipped(text: InstanceText) -> Iterator[str]:
    for line, words in text.skipped[:3]:
        yield f"line {line} ('{words:.40}') contains text and is skipped"
    if text.skipped[3:]:
        yield f"{len(text.skipped) - 3:,} more lines are skipped"


def _guesses(name: str, fits: dict[str, ParsedBenchmark], text: InstanceText) -> Iterator[str]:
    if name in _MATRICES[1:]:
        yield (
            f"read as {_LAYOUTS[name]}; the job order may differ between machines, unlike in a "
            f"permutation flow shop; to confirm, give --format {name}"
        )
    elif name == "taillard" and "machine seed" in text.legend and text.legend.islower():
        yield (
            "the first line suggests one of Taillard's open shops, which are not modelled, so "
            "each job visits its machines in the order listed; to confirm, give --format taillard"
        )
    if text.legend or len(text.labels) > 1:
        return
    has_job_lines = name in _COMMON and _has_one_line_per_job(fits[name])
    for other, parsed in fits.items():
        is_likely = not has_job_lines or (other != "taillard" and parsed.time.all())
        if other != name and other in _LAYOUTS and is_likely:
            yield f"read as {name}, but it could be {_LAYOUTS[other]}; if so, give --format {other}"
