"""A part with several revisions, or alternative routings: one of them is read."""

from collections import defaultdict

import numpy as np
import pandas as pd

from fmssim.formats.routing.options import OptionColumns
from fmssim.formats.tables.grid import Mask, Texts, map_distinct
from fmssim.formats.tables.outline import last_where
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import LABEL, folded, heading_of, words_of
from fmssim.model.scenario.routing import natural_key
from fmssim.model.ticks import Ints

_ALL_COUNT = (
    "it seems to apply to single operations, so all rows are used; "
    "if it identifies versions of a routing, give --column revision=HEADING"
)


def revision_names(table: Table) -> Texts:
    """Each row's revision. Where the part is written once, a blank is the one above."""
    names = table.names("revision")
    return names[last_where(names.astype(bool) | table.column("part").astype(bool))]


def chosen_revisions(table: Table, options: OptionColumns, job: Ints) -> Mask:
    """The options of each job's revision.

    That is one whose status says that it is in use. Of several it is the highest revision, or the
    lowest alternative.
    """
    keep = np.ones(len(job), dtype=bool)
    if "revision" not in table.header.columns:
        _unread_status(table)
        return keep
    heading, revision = table.heading("revision"), revision_names(table)[options.at]
    rows = pd.DataFrame({"job": job, "revision": revision, "operation": options.names[1]})
    rows["status"] = map_distinct(table.column("status"), _status, np.int64)[options.at]
    statuses = rows.groupby(["job", "revision"], sort=False)["status"].sum().clip(-1, 1)
    repeats = rows.drop_duplicates(["job", "revision", "operation"]).duplicated(
        ["job", "operation"]
    )
    # A revision for each operation, such as that of its program, is none of the routing.
    several = set(rows["job"][repeats[repeats].index])
    is_revision = any(word in folded(heading) for word in words_of("revision_words"))
    kinds: dict[int, dict[str, int]] = defaultdict(dict)
    for (number, name), status in zip(statuses.index, statuses.tolist(), strict=True):
        kinds[number][name] = status
    is_named = "revision" in table.header.named
    sure = bool(several) or not is_revision or is_named
    if not (is_named or is_revision or _has_whole_routings(rows, heading)):
        kinds = {}
    chosen = {
        number: _best(own, is_revision)
        for number, own in kinds.items()
        if len(own) > 1 and (sure or len(set(own.values())) > 1)
    }
    if not chosen:
        _unread_status(table)
        table.leave_out("revision", _ALL_COUNT if len(statuses) > len(set(job)) else "")
        return keep
    keep = np.array([chosen.get(n, r) == r for n, r in zip(job.tolist(), revision, strict=True)])
    first = int(np.argmin(keep))
    rule = "the highest" if is_revision else "the lowest"
    if any(len(set(kinds[number].values())) > 1 for number in chosen):
        rule += f" that '{table.heading('status')}' shows to be in use"
    else:
        _unread_status(table)
    table.warnings.append(
        f"{options.names[0][first]:.40} has several routings in the column '{heading}', and only "
        f"'{chosen[job[first]]:.40}' ({rule}) is read; this skips "
        f"{len(np.unique(options.rows[~keep])):,} of the table's rows; remove the routings that "
        "do not apply, or give --column revision= to merge them all as options"
    )
    return keep


def _has_whole_routings(rows: pd.DataFrame, heading: str) -> bool:
    """A `Routing ID` may also number the table's rows, and a `Route` an operation's options."""
    if (heading_of(heading).rank("revision") or 0) <= LABEL:
        return True
    pairs = rows[["job", "revision"]].sort_values("job", kind="stable")
    blocks = pairs[(pairs != pairs.shift()).any(axis=1)]
    longest = rows.groupby(["job", "revision"])["operation"].nunique().max()
    return bool(longest > 1 and not blocks.duplicated().any())


def _best(statuses: dict[str, int], highest: bool) -> str:
    names = [name for name, status in statuses.items() if status == max(statuses.values())]
    # Revision AA comes after Z.
    ranked = sorted(names, key=lambda name: (name.isalpha() * len(name), natural_key(name)))
    return ranked[-1 if highest else 0]


def _status(text: str) -> int:
    return (folded(text) in words_of("in_use")) - (folded(text) in words_of("out_of_use"))


def _unread_status(table: Table) -> None:
    if "status" not in table.header.columns:
        return
    unused = [text for text in pd.unique(table.column("status")) if _status(text) < 0]
    if unused:
        table.warnings.append(
            f"rows with '{unused[0]:.40}' in the column '{table.heading('status')}' are read like "
            "all others; remove them if they do not apply"
        )
    table.leave_out("status", "")
