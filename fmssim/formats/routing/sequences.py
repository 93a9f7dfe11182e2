"""The order of a part's operations, where a column `sequence` gives it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fmssim.formats.routing.options import OptionColumns, group_numbers
from fmssim.formats.tables.grid import Texts, map_distinct
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import LABEL, heading_of
from fmssim.formats.text.numerals import CellError, NumberStyle, number
from fmssim.model.scenario.resources import repeat_spans
from fmssim.model.scenario.routing import Routing, natural_key
from fmssim.model.ticks import Floats, Ints

_LEAVE_OUT = "to ignore the column, give --column sequence="


def with_sequence(table: Table, options: OptionColumns, job: Ints) -> OptionColumns:
    """The options with the position of their operation in its job."""
    if "sequence" not in table.header.columns or not table.column("sequence").any():
        table.header.columns.pop("sequence", None)
        return options
    cells, heading = table.column("sequence")[options.at], table.heading("sequence")
    step = group_numbers(job, options.names[1])
    rows = pd.DataFrame({"job": job, "step": step, "value": _values(cells)})
    # Of an operation's rows, one may give the number.
    rows["value"] = rows["value"].fillna(rows.groupby("step")["value"].transform("first"))
    plain = (heading_of(heading).rank("sequence") or 0) <= LABEL or "sequence" in table.header.named
    if reason := _why_no_sequence(rows, options, plain):
        if "sequence" in table.header.named:
            table.problems.append(
                (int(table.rows[0]), f"'{heading}' cannot be used as the sequence: {reason}")
            )
        table.leave_out("sequence", reason)
        return options
    ordered = rows.drop_duplicates().sort_values(["job", "value"], kind="stable")
    visits = ordered["step"][ordered["step"] != ordered["step"].shift()]
    if visits.duplicated().any():
        table.warnings.append(
            f"a part repeats an operation, so the numbers in the column '{heading}' are used as "
            f"the operations' names; {_LEAVE_OUT}"
        )
        labels = map_distinct(rows["value"].to_numpy(), "{:.15g}".format)
        table.remark("operation", f"named by '{heading}'")
        return options._replace(names=(options.names[0], labels, *options.names[2:]))
    if ordered["step"].duplicated().any():
        table.warnings.append(
            f"rows of one operation with different numbers in the column '{heading}' are read as "
            "alternatives; "
            "if they are separate operations, name that column with --column operation=HEADING"
        )
    first = rows.groupby("step")["value"].transform("min")
    return options._replace(position=first.groupby(job).rank(method="dense").to_numpy())


def in_order(table: Table, routing: Routing, options: OptionColumns) -> Routing:
    """The routing with each part's operations by their `position`. Equal ones keep their order."""
    if options.position is None:
        return routing
    ordered = by_position(routing, options.names[0], options.names[1], options.position)
    pairs = enumerate(zip(ordered.operations, routing.operations, strict=True))
    moved = [at for at, (new, old) in pairs if new != old]
    if not moved:
        return routing
    part = routing.parts[_parts(routing)[moved[0]]]
    for field in ("sequence", "predecessor", "successor"):
        if field in table.header.columns and field not in table.header.named:
            table.warnings.append(
                f"the column '{table.heading(field)}' gives the order of operations, so "
                f"{part:.40} has {ordered.operations[moved[0]]:.40} before "
                f"{routing.operations[moved[0]]:.40}; to ignore it, give --column {field}="
            )
            break
    return ordered


def by_position(routing: Routing, parts: Texts, labels: Texts, positions: Floats) -> Routing:
    """The routing with each part's operations sorted by the positions of these rows."""
    position = dict(zip(zip(parts, labels, strict=True), positions.tolist(), strict=True))
    part = _parts(routing)
    own = [position[routing.parts[p], o] for p, o in zip(part, routing.operations, strict=True)]
    order = np.lexsort((own, part))
    option_start, option = repeat_spans(routing.option_start, order)
    by_option = ("option_machine", "option_tool", "option_time", "option_setup", "option_family")
    columns = {name: getattr(routing, name) for name in by_option}
    return replace(
        routing,
        operations=tuple(routing.operations[i] for i in order.tolist()),
        option_start=option_start,
        **{name: cells[option] for name, cells in columns.items() if cells is not None},
    )


def _parts(routing: Routing) -> Ints:
    """By operation."""
    return np.repeat(np.arange(len(routing.parts)), np.diff(routing.part_start))


def _values(cells: np.ndarray) -> Floats:
    """Numbers, or else the ranks of labels such as S1 and S2. NaN for a blank."""
    texts = [text for text in pd.unique(cells) if text]
    try:
        values = {text: number(text, NumberStyle(".,")) for text in texts}
    except CellError:
        values = {}
    # 1.1 beside 1.10 shows that they are section numbers.
    if not values or any(text.endswith(".10") and text[:-1] in values for text in texts):
        keys = {text: natural_key(text) for text in texts}
        alike = len({key[0] for key in keys.values()}) == 1 or all(len(t) == 1 for t in texts)
        ranked = sorted(texts, key=keys.__getitem__) if alike else []
        values = {text: rank for rank, text in enumerate(ranked, 1)}
    return map_distinct(cells, lambda text: values.get(text, np.nan), np.float64)


def _why_no_sequence(rows: pd.DataFrame, options: OptionColumns, plain: bool) -> str:
    """A heading that is not `plain`, such as `Position`, may mean something else."""
    if rows["value"].isna().all():
        return "it contains no numbers"
    if rows["value"].isna().any():
        return f"row {options.rows[rows['value'].isna()][0]} has no number in it"
    distinct = rows.drop_duplicates()
    shared = distinct.duplicated(["job", "value"])
    if shared.any() and (distinct["step"].duplicated().any() or not rows["value"].diff().any()):
        return "it does not distinguish a part's operations"
    counts_rows = np.array_equal(rows["value"], np.arange(1, len(rows) + 1))
    numbered = all(map(str.isdecimal, pd.unique(options.names[1])))
    option = group_numbers(rows["step"].to_numpy(), *options.names[2:])
    has_choices = len(set(option)) == len(rows) > rows["step"].nunique()
    if counts_rows and (has_choices or (numbered and rows["job"].any())):
        return "it only numbers the rows"
    firsts = set(rows.groupby("job")["value"].min())
    if not plain and not (firsts <= {0, 1} or firsts == {10}):
        return "its numbers do not restart for each part; name it with --column if it is a sequence"
    return ""
