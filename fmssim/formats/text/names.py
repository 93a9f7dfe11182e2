"""Names stay as typed. What a spreadsheet adds comes off, and likely slips get a warning."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice, pairwise

import pandas as pd

from fmssim.formats.text.numerals import ascii_digits
from fmssim.model.errors import MAX_PROBLEMS
from fmssim.model.scenario.routing import Routing
from fmssim.model.ticks import Ints

Speller = Callable[[str], str]

DASHES = frozenset(["-", "--", "---", "\u2013", "\u2014", "\u2212"])

_DITTO_MARKS = ('"', "''", '-"-', "\u3003", "\u201d", "\u201e")
_RUNNABLE = re.compile(r"'*[=+\-@\t\r]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how exports keep the zeros of 007
_SPACING = re.compile(r"^#|\.$|(?<!\d)-|-(?!\d)|[\s_\u200b-\u200f]")
_ARABIC_AS_PERSIAN = str.maketrans("\u064a\u0643", "\u06cc\u06a9")
_WHOLE = re.compile(r"(\d+)([.,]0+)?")
_LIST = re.compile(r"\s*(?:[,;/|+&]| or | and )\s*")
_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NV|#+)")
_NO_TOOL = ("none", "notool", "n/a", "null", "nil", "\\n")


def guarded(name: str) -> str:
    """The name with an apostrophe in front if a spreadsheet would run it as a formula."""
    return f"'{name}" if _RUNNABLE.match(name) else name


def name_in(cell: str, field: str = "") -> str:
    """The name that a cell holds. A dash is no tool, and an operation's number has plain digits."""
    if field == "tool" and cell in DASHES:
        return ""
    if field in ("part", "operation") and cell in _DITTO_MARKS:
        return ""
    if field == "operation" and cell.isdecimal():
        return ascii_digits(cell)
    if formula := _TEXT_FORMULA.fullmatch(cell):
        return formula[1].strip()
    return cell[1:] if cell.startswith("'") and _RUNNABLE.match(cell) else cell


def quoted_list(names: Sequence[str]) -> str:
    """The first names, in quotes, for a message."""
    return ", ".join(f"'{name:.30}'" for name in names[:20]) + (", ..." if names[20:] else "")


def numbered(prefix: str, numbers: Ints) -> "pd.Categorical[str]":
    """Names such as m1 and m2. Number 0 has the blank name."""
    codes, found = pd.factorize(numbers)
    names = [f"{prefix}{number}" if number else "" for number in found.tolist()]
    return pd.Categorical.from_codes(codes, pd.Index(names, dtype=object))


def likeness(name: str) -> str:
    """Equal for names that differ only in case, spacing or the form of their letters."""
    plain = ascii_digits(unicodedata.normalize("NFKC", name)).translate(_ARABIC_AS_PERSIAN)
    if whole := _WHOLE.fullmatch(plain):
        return whole[1].lstrip("0")  # a spreadsheet turns 0010 into 10, and a script 10 into 10.0
    return _SPACING.sub("", plain.casefold())


def speller(known: Iterable[str]) -> Speller:
    """Spells a name as the known one that it is like, if there is just one."""
    exact = set(known)

    @cache
    def alike() -> dict[str, list[str]]:
        return _by_likeness(exact)

    def spell(name: str) -> str:
        matches = [name] if name in exact or not name else alike().get(likeness(name), [])
        return matches[0] if len(matches) == 1 else name

    return spell


def slips(routing: Routing) -> tuple[str, ...]:
    """Warnings of names that are probably not what was meant."""
    return tuple(islice(_slips(routing), MAX_PROBLEMS))


def _slips(routing: Routing) -> Iterator[str]:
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
        if likeness(name) in _NO_TOOL:
            yield f"'{name}' is read as a tool with one copy; leave the cell blank for no tool"


def _by_likeness(names: Iterable[str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for name in names:
        groups[likeness(name)].append(name)
    return groups


def _lookalikes(kind: str, names: Iterable[str]) -> Iterator[str]:
    for first, *others in _by_likeness(names).values():
        if others:
            yield (
                f"the {kind} '{first}' and '{others[0]}' differ only in case or spacing, "
                "and count as two; spell them alike if they are one"
            )
