"""Names in cells: remove what a spreadsheet adds, and match different spellings of one name."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache

import pandas as pd

from fmssim.formats.text.numerals import ascii_digits
from fmssim.model.ticks import Ints

NameMatcher = Callable[[str], str]

DASHES = frozenset(["-", "--", "---", "\u2013", "\u2014", "\u2212"])

DITTO_MARKS = ('"', "''", '-"-', "\u3003", "\u201d", "\u201e")
_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how exports keep the zeros of 007
_SPACING = re.compile(r"^#|\.$|(?<!\d)-|-(?!\d)|[\s_\u200b-\u200f]")
_ARABIC_AS_PERSIAN = str.maketrans("\u064a\u0643", "\u06cc\u06a9")
_WHOLE = re.compile(r"(\d+)([.,]0+)?")


def escape_formula(name: str) -> str:
    """The name with an apostrophe in front if a spreadsheet would run it as a formula."""
    return f"'{name}" if _FORMULA_START.match(name) else name


def name_in(cell: str, field: str = "") -> str:
    """The name that a cell holds. A dash means no tool, and operations get ASCII digits."""
    if field == "tool" and cell in DASHES:
        return ""
    if field in ("part", "operation") and cell in DITTO_MARKS:
        return ""
    if field == "operation" and cell.isdecimal():
        return ascii_digits(cell)
    if formula := _TEXT_FORMULA.fullmatch(cell):
        return formula[1].strip()
    return cell[1:] if cell.startswith("'") and _FORMULA_START.match(cell) else cell


def quoted_list(names: Sequence[str]) -> str:
    """The first names, in quotes, for a message."""
    return ", ".join(f"'{name:.30}'" for name in names[:20]) + (", ..." if names[20:] else "")


def numbered(prefix: str, numbers: Ints) -> "pd.Categorical[str]":
    """Names such as m1 and m2. Number 0 has the blank name."""
    codes, found = pd.factorize(numbers)
    names = [f"{prefix}{number}" if number else "" for number in found.tolist()]
    return pd.Categorical.from_codes(codes, pd.Index(names, dtype=object))


def normalized_name(name: str) -> str:
    """Equal for names that differ only in case, spacing or the form of their letters."""
    plain = ascii_digits(unicodedata.normalize("NFKC", name)).translate(_ARABIC_AS_PERSIAN)
    if whole := _WHOLE.fullmatch(plain):
        return whole[1].lstrip("0")  # a spreadsheet turns 0010 into 10, and a script 10 into 10.0
    return _SPACING.sub("", plain.casefold())


def name_matcher(known: Iterable[str]) -> NameMatcher:
    """A function that replaces a name by the similar known name, if there is exactly one."""
    exact = set(known)

    @cache
    def alike() -> dict[str, list[str]]:
        return group_similar(exact)

    def match_name(name: str) -> str:
        matches = [name] if name in exact or not name else alike().get(normalized_name(name), [])
        return matches[0] if len(matches) == 1 else name

    return match_name


def group_similar(names: Iterable[str]) -> dict[str, list[str]]:
    """The names, grouped by their `normalized_name`."""
    groups = defaultdict(list)
    for name in names:
        groups[normalized_name(name)].append(name)
    return groups
