"""The Gantt chart's data besides the records: colours, closed hours, lots and re-planned moves."""

from collections.abc import Sequence
from typing import Any

from fmssim.analysis.statistics.open_hours import closed_spans
from fmssim.analysis.statistics.parts import lot_columns
from fmssim.experiments.result import Result
from fmssim.model.scenario.shop import NO_DUE
from fmssim.report import palette
from fmssim.report.changes import operation_changes
from fmssim.report.gantt_colours import COLOURS, Colouring, bar_style, label_colour


def gantt_data(result: Result, colourings: Sequence[Colouring]) -> dict[str, Any]:
    """Colours, `lots` and `due` are indexed by part, and `moves` by operation record."""
    shop = result.scenario.shop
    bars = [bar_style(state) for state in palette.STATES]
    colours = [*COLOURS, *(bar.colour for bar in bars)]
    return {
        "bar_styles": [bar._asdict() for bar in bars],
        "colourings": [_colouring(shop.parts, own) for own in colourings],
        "label_colours": {colour: label_colour(colour) for colour in colours},
        "closed": closed_spans(result.scenario, result.schedule),
        "lots": lot_columns(shop),
        "due": [None if due == NO_DUE else shop.time(due) for due in shop.due.tolist()],
        "moves": _moves(result),
        "changes": {change: style._asdict() for change, style in palette.CHANGES.items()},
        "opacity": {"past": palette.PAST_OPACITY, "closed": palette.CLOSED_OPACITY},
    }


def _colouring(parts: Sequence[str], colouring: Colouring) -> dict[str, Any]:
    """`short` says that a colour and the `#2` at the end of a name identify every part."""
    colours = [colouring.of_part[part] for part in parts]
    numbers = [part.rpartition("#")[2] for part in parts]
    unique = len(set(zip(colours, numbers, strict=True))) == len(parts)
    return {"colours": colours, "short": unique and not colouring.repeats}


def _moves(result: Result) -> dict[int, dict[str, Any]]:
    if result.replanning is None:
        return {}
    changes = operation_changes(result)
    before = {
        (move.part, move.operation): {"machine": move.old_machine, "start": move.old_start}
        for move in result.replanning.moves
    }
    keys = ((record.part, record.operation) for record in result.schedule.operation_records)
    return {
        i: {"change": changes[key], **before.get(key, {})}
        for i, key in enumerate(keys)
        if key in changes
    }
