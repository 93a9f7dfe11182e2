"""How each column of a table was read, and a warning for those that were not."""

from collections import defaultdict
from collections.abc import Mapping

from fmssim.formats.tables.table import Table
from fmssim.model.scenario.columns import ColumnUse

_MAX_NAMED = 200  # columns in one warning
_TIMED_FIELDS = ("time", "setup", "usage", "release", "due", "start", "end")


def column_uses(
    table: Table,
    remedy: str = "",
    others: Mapping[int, str] | None = None,
    option: str = "--column",
) -> tuple[ColumnUse, ...]:
    """A use for each column that has a heading or a cell, in the table's order.

    Adds a warning, which ends in `remedy`, that names each column that holds something and is not
    read. Those that the reader left out for a reason are named with it, and those that the user
    left out with `option` are not. `others` has the fields of further columns that were read.
    """
    header = table.header
    fields = {column: field for field, column in header.columns.items()} | table.others
    fields |= others or {}
    left_out = [field for field, heading in header.named.items() if not heading]
    unread: dict[str, list[str]] = defaultdict(list)
    uses = []
    for column, cell in enumerate(header.cells):
        heading, remark = cell or f"column {column + 1}", table.remarks.get(column, "")
        field, known = fields.get(column, ""), table.headings[column]
        if field:
            remark = remark or (f"in {known.unit}" if known.unit and field in _TIMED_FIELDS else "")
        elif not table.cells[:, column].any():
            if not cell:
                continue
            remark = "it is empty"
        elif asked := [name for name in left_out if known.rank(name) is not None]:
            remark = f"as set by {option} {asked[0]}="
        else:
            unread[remark].append(heading)
        uses.append(ColumnUse(table.grid.source, heading, field, remark))
    for reason, headings in sorted(unread.items(), key=lambda item: not item[0]):
        table.warnings.append(_warning(headings, reason, remedy))
    return tuple(uses)


def _warning(headings: list[str], reason: str, remedy: str) -> str:
    listed = ", ".join(f"'{heading:.80}'" for heading in headings[:_MAX_NAMED])
    if headings[_MAX_NAMED:]:
        listed += f" and {len(headings) - _MAX_NAMED:,} more"
    if len(headings) == 1:
        named = f"the column {listed} is ignored"
    else:
        named = f"the columns {listed} are ignored"
    return f"{named}, because {reason}" if reason else "; ".join(filter(None, [named, remedy]))
