"""The files of a benchmark: its table, and the plan and schedule of each record."""

import os
import re
from collections.abc import Collection, Mapping
from itertools import count
from pathlib import Path
from typing import Any

from fmssim import formats
from fmssim.experiments.benchmark.table import COLUMNS, Benchmark
from fmssim.experiments.journal import journals_in
from fmssim.formats.output import Output, write_output
from fmssim.formats.output.recognition import has_header
from fmssim.model.plan import Plan
from fmssim.model.schedule import Schedule

KIND = "benchmark"
TABLE_FILE = "benchmark.csv"


def table_output(folder: Path, inputs: Collection[Path]) -> Output:
    """The table in `folder`. It replaces only an earlier benchmark's, and none of the `inputs`."""
    return Output(folder, KIND, [TABLE_FILE], inputs, _table_without_manifest)


def _table_without_manifest(folder: Path) -> list[str]:
    is_ours = journals_in(folder, KIND) and has_header(folder / TABLE_FILE, COLUMNS)
    return [TABLE_FILE] if is_ours else []


def save_table(result: Benchmark, output: Output) -> None:
    with write_output(output) as staging:
        formats.write_table(staging / TABLE_FILE, result.runs)


def check_records_folder(folder: Path) -> None:
    """Refuse a folder that cannot take a record.

    One that does not exist yet is not checked: most benchmarks set no record, and never need it.
    """
    if os.path.lexists(folder):
        formats.check_writable(folder, [".record"])


def save_record(folder: Path, row: Mapping[str, Any], plan: Plan, schedule: Schedule) -> None:
    """Write a record's two files. They replace nothing: if a name is taken, they get a number."""
    stem = re.sub(r"^\W+|[^\w.-]", "_", "{instance:.100}-{value}-seed{seed}".format(**row))
    with formats.atomic_folder(folder) as staging:
        drafts = [staging / "plan.csv", staging / "schedule.json"]
        formats.save_plan(plan, drafts[0])
        document = {"format": formats.FORMAT} | formats.schedule_to_data(schedule)
        formats.write_document(drafts[1], document)
        for number in count(1):
            prefix = stem if number == 1 else f"{stem}-{number}"
            finals = {draft: folder / f"{prefix}-{draft.name}" for draft in drafts}
            if all(map(_is_free_or_identical, finals, finals.values())):
                break
        for draft, final in finals.items():
            if final.exists():
                draft.unlink()
            else:
                draft.rename(staging / final.name)


def _is_free_or_identical(draft: Path, final: Path) -> bool:
    if not os.path.lexists(final):
        return True
    same_size = final.is_file() and final.stat().st_size == draft.stat().st_size
    return same_size and final.read_bytes() == draft.read_bytes()
