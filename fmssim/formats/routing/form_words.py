"""What a heading of a matrix stands for: a part, a machine, a step of a route, or a time."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache, partial

from fmssim.formats.text.headings import (
    AMBIGUOUS_NAME,
    folded,
    heading_of,
    is_unrelated,
)
from fmssim.formats.text.names import DASHES
from fmssim.formats.text.numerals import ascii_digits
from fmssim.formats.text.vocabulary import vocabulary

_vocabulary = partial(vocabulary, __package__, "form_words.toml")
_NO_OPTION = DASHES | {"", "m", "x", "n/a", "na", "nan", "inf", "∞"}
_FIELDS = ("part", "operation", "machine", "tool", "time", "setup")
_MAX_CHARACTERS = 80
_WHOLE = re.compile(r"(\d+)([.,]0)?")
_ZERO = re.compile(r"0[0.,:]*( ?[^\W\d]{1,10})?")
_WORD = re.compile(r"[A-Z]+(?![a-zß-ÿ])|[^\W\d_][^\W\d_A-Z]*")
_NUMBERED = re.compile(
    r"(?:第?\d+(?:st|nd|rd|th|\.|[ºª°道])?[ _]?(?P<after>\D+))"
    r"|(?P<before>\D+?)[-_ .#(\[]*\d+[)\]]?|(?P<lettered>.{2,}?)[ _-][A-Z]"
)


def marks_no_option(text: str) -> bool:
    """Whether a cell says that the machine cannot be used, or that there is no such step."""
    return text.casefold() in _NO_OPTION


def machine_number(text: str) -> str:
    """1 for 1.0, which a script writes in a column that has blanks. A name stays as it is."""
    found = _WHOLE.fullmatch(text)
    return ascii_digits(found[1]) if found else text


def is_zero(text: str) -> bool:
    return _ZERO.fullmatch(ascii_digits(text)) is not None


@lru_cache(maxsize=4096)
def kind_of(word: str) -> str:
    """A field or "route" for a word without a number, such as `Job`; else a blank."""
    heading = heading_of(word)
    ranks = {field: rank for field in _FIELDS if (rank := heading.rank(field)) is not None}
    best = min(ranks, key=ranks.__getitem__, default="")
    if best and ranks[best] < AMBIGUOUS_NAME:
        return best
    return _kinds().get(folded(heading.name), best)


@lru_cache(maxsize=4096)
def label_kind(text: str) -> str:
    """The kind of thing that a label such as `J1`, `Machine B` or `2nd step` is one of."""
    found = _NUMBERED.fullmatch(heading_of(text).name) if len(text) <= _MAX_CHARACTERS else None
    return kind_of(found[found.lastgroup or 0]) if found else ""


def common_kind(labels: Iterable[str]) -> str:
    """The kind that all the labels have, or a blank."""
    kinds = {label_kind(label) for label in labels if label}
    return kinds.pop() if len(kinds) == 1 else ""


@lru_cache(maxsize=4096)
def mentioned_kinds(text: str) -> tuple[str, ...]:
    """The kinds in a title or a heading, in order. A single letter counts only before a number."""
    if len(text) > _MAX_CHARACTERS:
        return ()
    if whole := label_kind(text) or (kind_of(text) if len(text) > 1 else ""):
        return (whole,)
    name = heading_of(text).name
    words = [w for w in _WORD.findall(name) if len(w) > 1 or re.search(rf"{w}[-_ ]?\d", name)]
    return tuple(dict.fromkeys(filter(None, map(kind_of, words))))


def machine_name(heading: str) -> str:
    """The machine in a heading such as `Time on M1 (min)` or `Lathe time`."""
    name = heading_of(heading).name
    pieces = list(re.finditer(r"[^ _]+", name))
    for size in (2, 1):
        if len(pieces) > size:
            if _is_time_word(name[: pieces[size - 1].end()]):
                return re.sub(r"^(on|at|auf|sur|en|in)[ _]", "", name[pieces[size].start() :])
            if _is_time_word(name[pieces[-size].start() :]):
                return name[: pieces[-size - 1].end()]
    return name


def is_property(heading: str) -> bool:
    """Whether numbers under this heading are a lot size, a cost or the like, and no machine's."""
    name = heading_of(heading).name
    words = [word.casefold() for word in _WORD.findall(name[:_MAX_CHARACTERS])]
    if not words or name[-1].isdecimal():
        return False
    if words[-1] in _words("last") or words[-1].endswith(tuple(_words("endings"))):
        return True
    is_qualified = len(words) > 1 and (words[0] in _words("first") or "per" in words)
    return is_qualified or is_general_time(heading)


def is_general_time(heading: str) -> bool:
    """Whether it is a time that names no machine, as `Planned hours` is."""
    name, unit = heading_of(heading)[:2]
    words = [word.casefold() for word in _WORD.findall(name[:_MAX_CHARACTERS])]
    rest = [word for word in words if not _is_time_word(word)]
    is_timed = len(rest) < len(words) or bool(unit)
    return is_timed and set(rest) <= _words("general") and not any(map(str.isdecimal, name))


def is_other_field(heading: str) -> bool:
    """Whether the heading is known as something else than a machine or its time."""
    known = heading_of(heading)
    fields = {*known.fields, *dict(known.special)} - {"machine", "tool", "time", "kit", "store"}
    return bool(fields) or is_unrelated(heading) or heading == "#"


def _is_time_word(text: str) -> bool:
    return len(text) > 1 and kind_of(text) == "time"


@cache
def _kinds() -> dict[str, str]:
    kinds = _vocabulary()["kinds"].items()
    return {folded(word): kind for kind, words in kinds for word in words.split()}


@cache
def _words(section: str) -> frozenset[str]:
    return frozenset(_vocabulary()["words"][section].casefold().split())
