"""Late orders and a re-plan's changes, as text for the terminal, the page and the workbook."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fmssim.experiments.replanning import Replanning
from fmssim.experiments.result import Result
from fmssim.report.changes import NEWLY_LATE, late_table
from fmssim.report.text.wording import Headline, counted, duration, printable

MAX_NAMES = 3  # in a headline; a line has twice as many
NAME_WIDTH = 30
MOVES = {
    "machine": "to another machine",
    "tool": "to another tool",
    "order": "resequenced on the same machine",
    "time": "only shifted in time",
}


def late_orders(result: Result) -> Iterator[Headline]:
    """How many orders are late, and the latest. Nothing if none has a due date."""
    if not any(result.scenario.shop.part_orders):
        return
    if due := result.orders.dropna(subset="due")["order"].nunique():
        late, unit = late_table(result), result.scenario.settings.time_unit
        latest = late.groupby("order", sort=False)["lateness"].max()
        latest = latest.sort_values(ascending=False, kind="stable")
        names = [f"{_name(order)} by {duration(time, unit)}" for order, time in latest.items()]
        remark = _some(names, MAX_NAMES) or "all orders are on time"
        yield Headline(
            "Late orders", f"{len(names):,} of {due:,}", remark, "bad" if names else "good"
        )


def replan_facts(result: Result) -> dict[str, str]:
    """The re-planning time, the objective before and after, what moved and what is late."""
    if (replanning := result.replanning) is None:
        return {}
    dates = result.scenario.shop.dates
    at = duration(replanning.at, result.scenario.settings.time_unit)
    facts = {
        "Re-planned at": f"{f'{dates.text(replanning.at)} ({at})' if dates else at}, "
        f"with {counted(replanning.done, 'operation')} done "
        f"and {replanning.under_way:,} in progress",
        "Before and after": _values(result, replanning),
    }
    if replanning.old_value is not None:
        counts = Counter[str](move.change for move in replanning.moves)
        moves = [f"{counts[change]:,} {words}" for change, words in MOVES.items() if counts[change]]
        total = counted(counts.total(), "operation")
        facts["Moved"] = f"{total}: {', '.join(moves)}" if moves else "nothing"
    for label, parts in (("Added", replanning.added), ("Cancelled", replanning.cancelled)):
        if parts:
            facts[label] = f"{counted(len(parts), 'part')}: {_some(list(map(_name, parts)))}"
    if result.parts["due"].notna().any():
        facts["Now late"] = _late(result)
    return facts


def replan_sentence(result: Result) -> Iterator[str]:
    """The re-plan in one line."""
    if (replanning := result.replanning) is None:
        return
    dates, findings = result.scenario.shop.dates, []
    if replanning.old_value is not None:
        findings.append(f"{counted(len(replanning.moves), 'operation')} moved")
    if NEWLY_LATE in (late := late_table(result)) and result.parts["due"].notna().any():
        noun = late.columns[0]
        findings.append(f"{counted(late[late[NEWLY_LATE]][noun].nunique(), noun)} newly late")
    unit = result.scenario.settings.time_unit
    at = dates.text(replanning.at) if dates else duration(replanning.at, unit)
    yield f"Re-planned at {at}{': ' * bool(findings)}{', '.join(findings)}."


def _values(result: Result, replanning: Replanning) -> str:
    scenario = result.scenario
    values = (
        (replanning.old_value, "in the old plan"),
        (replanning.kept_value, "if that plan is kept"),
        (result.value, "in the new plan"),
    )
    known = [f"{duration(v, scenario.value_unit)} {words}" for v, words in values if v is not None]
    remark = "; the progress record has no old plan to compare with" * (
        replanning.old_value is None
    )
    return f"{scenario.objective_label} {', '.join(known)}{remark}"


def _late(result: Result) -> str:
    late = late_table(result)
    noun = late.columns[0]
    late = late.drop_duplicates(noun)
    if late.empty:
        return f"no {noun}"
    if NEWLY_LATE not in late:
        return f"{counted(len(late), noun)}: {_some(list(map(_name, late[noun])))}"
    groups = (("newly late", late[late[NEWLY_LATE]]), ("already late", late[~late[NEWLY_LATE]]))
    lists = [
        f"{words}: {_some(list(map(_name, rows[noun])))}" for words, rows in groups if len(rows)
    ]
    return "; ".join([counted(len(late), noun), *lists])


def _name(name: object) -> str:
    return printable(name, NAME_WIDTH)


def _some(texts: Sequence[str], limit: int = 2 * MAX_NAMES) -> str:
    more = f" and {len(texts) - limit:,} more" if len(texts) > limit else ""
    return ", ".join(texts[:limit]) + more
