"""Warnings about names in a routing that are probably typing or export errors."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from fmssim.formats.text.names import group_similar, normalized_name
from fmssim.model.errors import MAX_PROBLEMS
from fmssim.model.scenario.routing import Routing

_LIST = re.compile(r"\s*(?:[,;/|+&]| or | and )\s*")
_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NV|#+)")
_NO_TOOL = ("none", "notool", "n/a", "null", "nil", "\\n")


def name_warnings(routing: Routing) -> tuple[str, ...]:
    """The first few warnings."""
    return tuple(islice(_warnings(routing), MAX_PROBLEMS))


def _warnings(routing: Routing) -> Iterator[str]:
    kinds = {"part": routing.parts, "machine": routing.machines, "tool": routing.tools}
    for kind, names in kinds.items():
        yield from _lookalikes(f"{kind}s", names)
        for name in filter(_ERROR.fullmatch, names):
            yield f"the {kind} '{name}' looks like a spreadsheet's error; it is read as a name"
    if any(_lookalikes("", set(routing.operations))):
        for part, (first, last) in zip(routing.parts, pairwise(routing.part_start), strict=True):
            yield from _lookalikes(f"{part} operations", routing.operations[first:last])
    for kind in ("machine", "tool"):
        known = set(kinds[kind])
        for name in kinds[kind]:
            pieces = _LIST.split(name[:200])
            if len(pieces) > 1 and all(pieces) and (known & set(pieces) or ", " in name):
                yield f"'{name}' is read as one {kind}; for a choice, give each its own row"
    for name in routing.tools:
        if normalized_name(name) in _NO_TOOL:
            yield f"'{name}' is read as a tool with one copy; leave the cell blank for no tool"


def _lookalikes(kind: str, names: Iterable[str]) -> Iterator[str]:
    for first, *others in group_similar(names).values():
        if others:
            yield (
                f"the {kind} '{first}' and '{others[0]}' differ only in case or spacing, "
                "and count as two; spell them alike if they are one"
            )
