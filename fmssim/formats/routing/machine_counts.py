"""A routing's column with the number of identical machines."""

import numpy as np
import pandas as pd

from fmssim.formats.routing.options import OptionColumns, group_numbers
from fmssim.formats.tables.amount_columns import (
    is_amount,
    leave_out_unusable,
    offer_leaving_out,
    read_cells,
    whole_number,
)
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import folded, words_of
from fmssim.model.ticks import Ints


def machine_counts(table: Table, options: OptionColumns, job: Ints) -> dict[str, dict[str, int]]:
    """The keys of the machines of which there are several."""
    if "count" not in table.header.columns:
        return {}
    is_named = "count" in table.header.named
    if not is_named and not any(map(is_amount, pd.unique(table.column("count")))):
        table.leave_out("count", "it contains no numbers")
        return {}
    known = len(table.problems)
    counts = np.array([n or 0 for n in read_cells(table, "count", whole_number)])[options.at]
    leave_out_unusable(table, known, ["count"])
    if "count" not in table.header.columns:
        return {}
    rows = pd.DataFrame({"machine": pd.factorize(options.names[2])[0], "count": counts})
    choices = rows.groupby(group_numbers(job, options.names[1]))["machine"].transform("nunique")
    beside_jobs = any(folded(cell) in words_of("job_counts") for cell in table.header.cells)
    if "machine" not in table.header.columns:
        table.leave_out("count", "its rows have several machines; set machines.NAME.count")
    elif not is_named and counts.max(initial=0) > 1 and (choices == counts)[counts > 0].all():
        table.leave_out("count", "it counts the machines that can do each operation")
    elif not is_named and beside_jobs and len(set(counts)) == 1:
        table.leave_out("count", "it counts the machines of the whole shop")
    found: dict[str, tuple[int, int]] = {}
    for at in rows[counts > 0].drop_duplicates().index if "count" in table.header.columns else ():
        machine, row = options.names[2][at], int(options.rows[at])
        count, first = found.setdefault(machine, (int(counts[at]), row))
        if count != counts[at]:
            cause = f"the count of {machine:.40} is {counts[at]} here but {count} in row {first}"
            if not is_named:
                table.leave_out("count", cause)
                return {}
            table.problems.append((row, f"{cause}; make them equal"))
    offer_leaving_out(table, known, ["count"])
    return {machine: {"count": count} for machine, (count, _) in found.items() if count > 1}
