"""Warnings about names in a routing that are probably typing or export errors."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice, pairwise

from fmssim.formats.routing.tool_lists import lists_codes
from fmssim.formats.text.names import group_similar, normalized_name
from fmssim.model.errors import MAX_PROBLEMS
from fmssim.model.scenario.routing import Routing

_LIST = re.compile(r"\s*(?:[,;/|+&]| or | and )\s*")
_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NV|#+)")
_ANY_MACHINE = ("any", "all", "anymachine", "allmachines", "*", "alle", "beliebig", "任意")
_NO_TOOL = ("none", "notool", "n/a", "null", "nil", "\\n")


def name_warnings(
    routing: Routing, kits: Collection[str] = (), machines: Collection[str] = ()
) -> tuple[str, ...]:
    """The first few warnings. The names of `kits` and `machines` may look like lists."""
    return tuple(islice(_warnings(routing, kits, machines), MAX_PROBLEMS))


def spelling_warnings(kind: str, names: Sequence[str]) -> Iterator[str]:
    """Names that differ only in case, spacing or punctuation, or are spreadsheet errors."""
    yield from _lookalikes("families" if kind == "family" else f"{kind}s", names)
    for name in filter(_ERROR.fullmatch, names):
        yield f"the {kind} '{name}' looks like a spreadsheet error, but is read as a name"


def _warnings(routing: Routing, kits: Collection[str], machines: Collection[str]) -> Iterator[str]:
    kinds = {"part": routing.parts, "machine": routing.machines, "tool": routing.tools}
    for kind, names in kinds.items():
        yield from spelling_warnings(kind, names)
    yield from spelling_warnings("family", routing.families)
    if any(_lookalikes("", set(routing.operations))):
        for part, (first, last) in zip(routing.parts, pairwise(routing.part_start), strict=True):
            yield from _lookalikes(f"{part} operations", routing.operations[first:last])
    for kind in ("machine", "tool"):
        known = set(kinds[kind])
        for name in kinds[kind]:
            pieces = _LIST.split(name[:200])
            is_list = len(pieces) > 1 and all(pieces) and (known & set(pieces) or ", " in name)
            warning = f"'{name}' is read as one {kind}; for alternatives, give each its own row"
            if kind == "machine" and is_list and name not in machines:
                yield warning
            elif kind == "tool" and name not in kits and (is_list or lists_codes(name[:200])):
                yield warning + ", and for a kit, join them with + in a table, or set tooling.kits"
    for name in routing.machines:
        if normalized_name(name) in _ANY_MACHINE and name not in machines:
            yield (
                f"'{name}' is read as one machine; for alternatives, list the machines in the cell"
            )
    for name in routing.tools:
        if normalized_name(name) in _NO_TOOL:
            yield f"'{name}' is read as a tool with one copy; leave the cell blank for no tool"


def _lookalikes(kind: str, names: Iterable[str]) -> Iterator[str]:
    for first, *others in group_similar(names).values():
        if others:
            yield (
                f"the {kind} '{first}' and '{others[0]}' differ only in case, spacing or "
                "punctuation, but are read as different; if they are the same, use one spelling"
            )
