"""What a re-plan changed, and what is late, as tables."""

import pandas as pd

from fmssim.analysis.statistics.date_columns import with_dates
from fmssim.experiments.replanning import Move
from fmssim.experiments.result import Result
from fmssim.report import palette

ADDED = "added"
CANCELLED = "cancelled"
NEWLY_LATE = "newly_late"
_IMPORTANCE = ("machine", "tool", "order", "time")

Changes = dict[tuple[str, str], str]  # by part and operation: a move's `change`, or ADDED


def operation_changes(result: Result) -> Changes:
    """The operations that moved, and those of added parts."""
    if (replanning := result.replanning) is None:
        return {}
    added, records = set(replanning.added), result.schedule.operation_records
    new = {(record.part, record.operation): ADDED for record in records if record.part in added}
    return new | {(move.part, move.operation): move.change for move in replanning.moves}


def moved_table(result: Result) -> pd.DataFrame:
    """The moves, those to another machine first; then the added and the cancelled parts."""
    assert result.replanning
    moves = sorted(result.replanning.moves, key=lambda m: (_IMPORTANCE.index(m.change), m.start))
    rows = [move._asdict() for move in moves]
    rows += [{"part": part, "change": ADDED} for part in result.replanning.added]
    rows += [{"part": part, "change": CANCELLED} for part in result.replanning.cancelled]
    table = pd.DataFrame(rows, columns=Move._fields)
    table["later_by"] = (table["start"] - table["old_start"]).astype(float).round(9)
    return with_dates(table, result.scenario.shop.dates)


def in_words(moved: pd.DataFrame) -> pd.DataFrame:
    """The moves with each change as a chart's legend calls it."""
    words = {change: style.label.lower() for change, style in palette.CHANGES.items()}
    return moved.assign(change=[words.get(change, change) for change in moved["change"]])


def late_table(result: Result) -> pd.DataFrame:
    """The late rows of the orders, or else of the parts, the latest first.

    After a re-plan, `newly_late` marks what the old plan had on time, and those rows come first.
    """
    name, table = ("order", result.orders) if len(result.orders) else ("part", result.parts)
    columns = [name, "product", "due", "due_date", "completion", "completion_date", "lateness"]
    late = table[table["lateness"] > 0].filter(columns)
    late = late.sort_values("lateness", ascending=False, kind="stable")
    if result.replanning is None or result.replanning.old_value is None:
        return late
    before = result.parts[result.parts["part"].isin(result.replanning.late_before)][name]
    late[NEWLY_LATE] = ~late[name].isin(before)
    return late.sort_values(NEWLY_LATE, ascending=False, kind="stable")
