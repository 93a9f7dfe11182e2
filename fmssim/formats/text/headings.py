"""What a column's heading means: the field that it names, and the unit of time that it states."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib import resources
from typing import Any, NamedTuple

from fmssim.model.time_units import TIME_UNITS

HEADER_ROWS = 100  # a header must be among the first rows that are not empty

# A heading's rank for a field. The lowest wins.
EXACT_NAME, SYNONYM, LABEL, AMBIGUOUS_NAME = range(4)

_MAX_HEADING_CHARACTERS = 80
_NAMED_FIELDS = (
    "part",
    "operation",
    "machine",
    "tool",
    "kit",
    "copy",
    "pallet",
    "priority",
    "family",
)
_ARABIC_AS_PERSIAN = str.maketrans("\u064a\u0643", "\u06cc\u06a9")
_NOT_WORD = re.compile(r"[\W_]+")
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*")
_RATE = re.compile(r"/|[ _]per[ _]", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[{\uff08]([^()\[\]{}]*)[)\]}\uff09]")
_CLOCK = re.compile(r"\b(h+:m+(:s+)?|m+:s+)\b", re.IGNORECASE)
_PER_PIECE = re.compile(
    r"\s*(/|[ _]per[ _])\s*(pcs?|piece|part|unit|ea|stk|op)\b\.?", re.IGNORECASE
)
_TITLE_UNIT = re.compile(r"[(\[](\w+)\.?[)\]]|(?:\b[Ii]n|[Uu]nits?:) (\w+)")
_LAST_WORD = re.compile(r"(.*?)(?:[ _,/-]+(?:in[ _])?|(?<=[a-z])(?=[A-Z]))([^\W\d_]+)\.?")


class Heading(NamedTuple):
    """`name` is the heading without its unit. `ranks` go with `fields`.

    `special` has the ranks for fields that only one kind of table has.
    """

    name: str
    unit: str
    fields: tuple[str, ...] = ()
    ranks: tuple[int, ...] = ()
    special: tuple[tuple[str, int], ...] = ()

    def rank(self, field: str) -> int | None:
        if field in self.fields:
            return self.ranks[self.fields.index(field)]
        return dict(self.special).get(field)


def folded(text: str) -> str:
    """The text without case, spaces and punctuation."""
    plain = unicodedata.normalize("NFKC", text).casefold().translate(_ARABIC_AS_PERSIAN)
    return _NOT_WORD.sub("", plain)


def unit_of(word: str) -> str:
    """The short name of a unit of time, or an empty text if the word is not one."""
    return _units().get(folded(word), "")


def unit_in_title(title: str) -> str:
    """The unit in `Travel (min)` or `All times in seconds`, but not in `Cell (D)`."""
    words = ("".join(groups) for groups in _TITLE_UNIT.findall(title[:500]))
    return next(filter(None, (unit_of(word) for word in words if word not in ("D", "H", "S"))), "")


def seconds_in(unit: str) -> float | None:
    """The length of a unit of time, if it is a known one."""
    known = unit_of(unit)
    return float(TIME_UNITS[known].seconds) if known else None


@lru_cache(maxsize=4096)
def heading_of(text: str) -> Heading:
    """Understands `Work Center`, `part_id`, `Run time [min]` and `Minutes`."""
    if len(text) > _MAX_HEADING_CHARACTERS:
        return Heading(text, "")
    name, unit = _split_unit(_PER_PIECE.sub("", text))
    word = folded(_BRACKETS.sub("", name)) or folded(name)
    ranks = _names().get(word, {"time": SYNONYM} if unit and not word else {})
    special = _names("special_fields").get(word, {})
    return Heading(name, unit, tuple(ranks), tuple(ranks.values()), tuple(special.items()))


def mentioned_fields(text: str) -> set[str]:
    """The fields that an unknown heading ends in, as `Primary work center` does."""
    heading = heading_of(text)
    words = _WORDS.findall(_BRACKETS.sub("", heading.name)[:_MAX_HEADING_CHARACTERS])
    if heading.fields or _RATE.search(heading.name):
        return set()
    endings = [_names().get(folded("".join(words[at:])), {}) for at in range(1, len(words))]
    fields = {field for ranks in endings for field, rank in ranks.items() if rank < AMBIGUOUS_NAME}
    return fields or ({"time"} if heading.unit else set())


def is_unrelated(text: str) -> bool:
    """Whether a heading is about something other than processing, as `Queue hours` does."""
    return any(word.casefold() in _vocabulary()["unrelated_words"] for word in _WORDS.findall(text))


def _split_unit(text: str) -> tuple[str, str]:
    if clock := _CLOCK.search(text):
        unit = "h" if clock[0][0] in "hH" else "min"
        return _BRACKETS.sub("", text.replace(clock[0], "")).strip(), unit
    for bracket in _BRACKETS.finditer(text):
        if unit := unit_of(bracket[1].removeprefix("in ")):
            return text.replace(bracket[0], "").strip(), unit
    if len(text) > 1 and unit_of(text):
        return "", unit_of(text)
    last = _LAST_WORD.fullmatch(text)
    if not last or not unit_of(last[2]):
        return text, ""
    # "Time/h" is in hours, but "Pieces/hour" is a rate and "Mill H" a name.
    ambiguous = len(last[2]) == 1 or _RATE.search(text)
    if ambiguous and "time" not in _names().get(folded(last[1]), {}):
        return text, ""
    return last[1], unit_of(last[2])


@cache
def _vocabulary() -> dict[str, Any]:
    return tomllib.loads(
        resources.files(__package__).joinpath("headings.toml").read_text(encoding="utf-8")
    )


@cache
def _units() -> dict[str, str]:
    units = TIME_UNITS.items()
    return {folded(name): unit for unit, entry in units for name in (unit, *entry.names.split())}


@cache
def _names(section: str = "fields") -> dict[str, dict[str, int]]:
    """For each folded heading, the fields that it may name and its rank for each."""
    words = _vocabulary()
    endings = dict.fromkeys(["", *words["numbers"]], EXACT_NAME) | dict.fromkeys(
        words["labels"], LABEL
    )
    names: dict[str, dict[str, int]] = {}
    for field, entry in words[section].items():
        ranked = dict.fromkeys(entry.get("ambiguous", ()), AMBIGUOUS_NAME)
        ranked |= dict.fromkeys(entry.get("synonyms", ()), SYNONYM) | {field: EXACT_NAME}
        named = field in _NAMED_FIELDS
        for name, rank in ranked.items():
            for ending, least in endings.items() if named else [("", EXACT_NAME)]:
                for heading in map(folded, (name + ending, ending + name)):
                    ranks = names.setdefault(heading, {})
                    ranks[field] = min(max(rank, least), ranks.get(field, AMBIGUOUS_NAME))
    return names
