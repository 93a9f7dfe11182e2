"""What a heading of a layout means: the field that it names, and the unit of length it states."""

import re
from functools import cache, lru_cache, partial
from itertools import product
from typing import NamedTuple

from fmssim.formats.text.headings import EXACT_NAME, SYNONYM, folded, heading_of
from fmssim.formats.text.vocabulary import vocabulary

_vocabulary = partial(vocabulary, __package__, "words.toml")
_MAX_HEADING_CHARACTERS = 80
_BRACKETS = re.compile(r"[(\[{\uff08]([^()\[\]{}]*)[)\]}\uff09]")
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LAST_WORD = re.compile(
    r"(.*?)(?:[ _,/:-]+(?:(?:in|en|em|\u0432)[ _])?|(?<=[a-z])(?=[A-Z]))([^\W_]+)\.?"
)
_SPEED = re.compile(r"[^\W\d_]+ ?(/| per ) ?(s|sec|min|minute|h|hour)\b", re.IGNORECASE)


class LayoutHeading(NamedTuple):
    """`field` and `unit` may be blank. An `ambiguous` name counts only if no column is better."""

    field: str
    unit: str = ""
    ambiguous: bool = False


@cache
def words(kind: str) -> frozenset[str]:
    """One list of the vocabulary, folded."""
    return frozenset(map(folded, _vocabulary()[kind]))


def length_unit(word: str) -> str:
    """The short name of a unit of length, or an empty text if the word is not one."""
    return _units().get(folded(word), "")


def metres_in(unit: str) -> float:
    return float(_vocabulary()["units"][unit]["metres"])


@lru_cache(maxsize=4096)
def layout_heading(text: str) -> LayoutHeading:
    """Understands `From node`, `x_to`, `Path length [mm]`, `Metres` and `two-way?`."""
    if len(text) > _MAX_HEADING_CHARACTERS:
        return LayoutHeading("")
    name, unit = _split_unit(text)
    word = folded(_BRACKETS.sub("", name)).removeprefix("is")
    if field := _fields().get(word) or _fields().get(folded(name)):
        return LayoutHeading(field, unit)
    if names_length(name) and not names_time(name):
        return LayoutHeading("length", unit, ambiguous=not _is_of_a_path(name))
    if unit and _is_of_a_path(name):
        return LayoutHeading("length", unit)
    if word in words("length_ambiguous"):
        return LayoutHeading("length", unit, ambiguous=True)
    return LayoutHeading("label" if word in words("label") else "", unit)


def names_length(text: str) -> bool:
    """Whether a heading or title has a word such as "distance"."""
    compounds = tuple(words("length_compounds"))
    return any(
        word in words("length") or word.endswith(compounds) for word in _words_in(text)
    ) or any(
        word in text
        for word in words("length")
        if word >= "\u4e00"  # written with no spaces
    )


def names_time(text: str) -> bool:
    """Whether a heading or title has a word such as "time". "Travel" alone may be a distance."""
    ranks = (heading_of(word).rank("time") for word in _words_in(text))
    return bool(heading_of(text).unit) or any(rank in (EXACT_NAME, SYNONYM) for rank in ranks)


def stated_length_unit(text: str) -> str:
    """The unit in `Distances (m)` or `All lengths in feet`, but not in `Hall M` or `50 m/min`."""
    plain = _SPEED.sub("", text[:500])
    if unit := _split_unit(plain)[1]:
        return unit
    stated = re.findall(r"\b(?:[Ii]n|[Ee]n|[Uu]nits?:) (\w+)", plain)
    return next(filter(None, (length_unit(word) for word in stated if word != "M")), "")


def _is_of_a_path(name: str) -> bool:
    """`Path length` is, and `Load length` may not be."""
    others = set(_words_in(_BRACKETS.sub("", name))) - words("path")
    return len(others) < 2 and all(map(names_length, others))


def _words_in(text: str) -> list[str]:
    return list(map(folded, re.findall(r"[^\W\d_]+", _CAMEL_CASE.sub(" ", text[:500]))))


def _split_unit(text: str) -> tuple[str, str]:
    for bracket in _BRACKETS.finditer(text):
        if unit := length_unit(bracket[1].removeprefix("in ").removeprefix("en ")):
            return text.replace(bracket[0], "").strip(), unit
    if text not in ("M", "in", "In", "IN") and length_unit(text):
        return "", length_unit(text)
    last = _LAST_WORD.fullmatch(text)
    if not last or not length_unit(last[2]):
        return text, ""
    # "Length M" is in metres, but "Hall M" and "Check in" are names.
    if last[2] in ("M", "in", "In", "IN") and not (
        names_length(last[1]) or folded(last[1]) in _fields()
    ):
        return text, ""
    return last[1], length_unit(last[2])


@cache
def _units() -> dict[str, str]:
    units = _vocabulary()["units"].items()
    return {folded(name): unit for unit, entry in units for name in (unit, *entry["names"])}


def _joined(firsts: set[str], seconds: set[str] | frozenset[str]) -> set[str]:
    return {word for a, b in product(firsts, seconds) for word in (a + b, b + a)}


@cache
def _fields() -> dict[str, str]:
    """The field of each folded heading, except for lengths."""
    nodes = set(words("node"))
    fields = dict.fromkeys(nodes | _joined(nodes, words("label")), "node")
    for field, digit, letter in (("from", "1", "a"), ("to", "2", "b")):
        ends = set(words(field))
        worded = {end for end in ends if len(end) > 1 or not end.isascii()}
        names = _joined(worded, nodes) | {node + mark for node in nodes for mark in (digit, letter)}
        names |= worded
        fields |= dict.fromkeys(
            ends | names | {n + w for n in names for w in ("id", "name")}, field
        )
        for axis in "xy":
            fields |= dict.fromkeys(_joined({axis}, names) | {axis + digit}, f"{field} {axis}")
    for axis in "xy":
        fields |= dict.fromkeys(_joined({axis}, {"", "node", *words("axis")}), axis)
    for kind in ("two_way", "one_way", "direction", "unit"):
        fields |= dict.fromkeys(words(kind), kind.replace("_", "-"))
    return fields
