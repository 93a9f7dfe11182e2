"""What a column's heading means: the field that it names, and the unit of time that it states."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache, partial
from typing import NamedTuple

from fmssim.formats.text.vocabulary import vocabulary
from fmssim.model.time_units import TIME_UNITS

_vocabulary = partial(vocabulary, __package__, "headings.toml")
HEADER_ROWS = 100  # a header must be among the first rows that are not empty

# A heading's rank for a field. The lowest wins.
EXACT_NAME, SYNONYM, LABEL, AMBIGUOUS_NAME, WEAK_NAME = range(5)
_RANKS = {"weak": WEAK_NAME, "ambiguous": AMBIGUOUS_NAME, "synonyms": SYNONYM}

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
_NUMBERED_FIELDS = ("order", "sequence", "predecessor", "successor", "revision")
_QUALIFIED_FIELDS = ("quantity", "release", "due", "weight", "lot", "setup")
_ARABIC_AS_PERSIAN = str.maketrans("\u064a\u0643", "\u06cc\u06a9")
_TIMED_FIELDS = {"time", "setup", "release", "due"}
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_ACCENTS = re.compile("(?<=[a-z\u0435])[\u0300-\u036f]+")
_NOT_WORD = re.compile(r"[\W_]+")
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*")
_RATE = re.compile(r"/|[ _]per[ _]", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[{\uff08]([^()\[\]{}]*)[)\]}\uff09]")
_CLOCK = re.compile(r"\b(h+:m+(:s+)?|m+:s+)\b", re.IGNORECASE)
_PER_PIECE = re.compile(
    r"(?:\s*/|[ _](?:per|pro|je|par|por|на)[ _]|(?-i:(?<=[a-z])Per(?=[A-Z\d]))|^per[ _-])\s*"
    r"(\d[\d,.]*)?[ _]?((?-i:[^\W\d_][^\W\d_A-Z]+)|[^\W\d_]*)\.?",
    re.IGNORECASE,
)
_TITLE_UNIT = re.compile(r"[(\[](\w+)\.?[)\]]|(?:\b[Ii]n|[Uu]nits?:) (\w+)")
_LAST_CAPITAL = re.compile(r"(.*[a-z])([A-Z][a-z]+)")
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
    """The text without case, accents, spaces and punctuation."""
    if text.isascii():
        return _NOT_WORD.sub("", text.lower())
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return _NOT_WORD.sub("", unicodedata.normalize("NFC", plain).translate(_ARABIC_AS_PERSIAN))


def unit_of(word: str) -> str:
    """The short name of a unit of time, or an empty text if the word is not one."""
    return _units().get(folded(word), "")


def unit_of_code(word: str) -> str:
    """As `unit_of`, where a unit of time is expected: there `Std` is hours."""
    return _units(with_codes=True).get(folded(word), "")


def without_pieces(text: str) -> tuple[str, int]:
    """`min/100 pcs` as `min` and 100. The number is 1 for `min/pc`, and else 0."""
    for found in _PER_PIECE.finditer(text):
        digits = re.sub(r"\D", "", found[1] or "")[:9]
        counted = folded(found[2]) in words_of("pieces") + (() if digits else words_of("lots"))
        if counted or (not found[2] and int(digits or 0) >= 10):
            return (text[: found.start()] + text[found.end() :]).strip(" _-"), int(digits or 1)
    return text, 0


def unit_among_words(text: str) -> str:
    """The unit in an unknown heading such as `Sec/cycle`, but not in `Min time` or `Std time`."""
    words = [word.lower() for word in _WORDS.findall(text[:_MAX_HEADING_CHARACTERS])]
    if words[:1] in (["min"], ["second"], ["day"]) and not _RATE.search(text):
        del words[0]
    units = {unit_of(word) for word in words if len(word) > 1} - {""}
    if words[-2:] == ["in", "std"]:
        units.add("h")
    return units.pop() if len(units) == 1 else ""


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
    name, unit = _split_unit(without_pieces(text)[0])
    word = folded(_BRACKETS.sub("", name)) or folded(name)
    ranks = _ranks(word) or ({"time": SYNONYM} if unit and not word else {})
    special = _ranks(word, "special_fields")
    return Heading(name, unit, tuple(ranks), tuple(ranks.values()), tuple(special.items()))


def mentioned_fields(text: str) -> set[str]:
    """The fields that an unknown heading ends in, as `Primary work center` does."""
    heading = heading_of(text)
    words = _WORDS.findall(_BRACKETS.sub("", heading.name)[:_MAX_HEADING_CHARACTERS])
    if heading.fields or _RATE.search(heading.name):
        return set()
    endings = [_ranks(folded("".join(words[at:]))) for at in range(1, len(words))]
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
        word = bracket[1].removeprefix("in ")
        if unit := unit_of(word) or ("h" if word.rstrip(".") in ("Std", "ore", "時間") else ""):
            return text.replace(bracket[0], "").strip(), unit
    if len(text) > 1 and unit_of(text):
        return "", unit_of(text)
    last = _LAST_WORD.fullmatch(text)
    if last and not unit_of(last[2]):
        last = _LAST_CAPITAL.fullmatch(text)
    if not last or not unit_of(last[2]):
        return text, ""
    # "Time/h" is in hours, but "Pieces/hour" is a rate and "Mill H" a name.
    ambiguous = len(last[2]) == 1 or _RATE.search(text)
    stem = folded(last[1])
    if ambiguous and not _TIMED_FIELDS & {*_ranks(stem), *_ranks(stem, "special_fields")}:
        return text, ""
    return last[1], unit_of(last[2])


@cache
def _units(with_codes: bool = False) -> dict[str, str]:
    words = _vocabulary()
    lists = [{unit: [unit, *entry.names.split()] for unit, entry in TIME_UNITS.items()}]
    lists += [words["units"], words["unit_codes"] if with_codes else {}]
    return {folded(name): unit for names in lists for unit in names for name in names[unit]}


@cache
def words_of(key: str) -> tuple[str, ...]:
    """One of the vocabulary's plain lists, folded."""
    return tuple(dict.fromkeys(map(folded, _vocabulary()[key])))


@cache
def _names(section: str) -> dict[str, dict[str, int]]:
    """For each folded name, the fields that it may name and its rank for each."""
    names: dict[str, dict[str, int]] = {}
    for field, entry in _vocabulary()[section].items():
        for key, rank in _RANKS.items():
            for name in entry.get(key, ()):
                for spelling in (name, name.translate(_UMLAUTS)):
                    names.setdefault(folded(spelling), {})[field] = rank
        names.setdefault(folded(field), {})[field] = EXACT_NAME
    return names


def _ranks(word: str, section: str = "fields") -> dict[str, int]:
    """The fields that a folded heading may name, alone or with a word before or after it."""
    names = _names(section)
    ranks = dict(names.get(word, {}))
    if SYNONYM in map(_names("special_fields").get(word, {}).get, ("quantity", "count")):
        return ranks  # "Num machines" is no machine's number
    for stem, fields, least in _stems(word):
        for field, rank in names.get(stem, {}).items():
            if field in fields:
                ranks[field] = min(max(rank, least), ranks.get(field, WEAK_NAME))
    return ranks


def _stems(word: str) -> Iterator[tuple[str, tuple[str, ...], int]]:
    """The word without an addition, the fields that allow it, and the best rank that it leaves."""
    for additions, fields, least in (
        (words_of("numbers"), _NAMED_FIELDS + _NUMBERED_FIELDS, EXACT_NAME),
        (words_of("labels"), _NAMED_FIELDS, LABEL),
        (("name",), _NUMBERED_FIELDS, LABEL),
    ):
        if word.endswith(additions) or word.startswith(additions):
            for addition in additions:
                for stem in {word.removesuffix(addition), word.removeprefix(addition)} - {word}:
                    yield stem, fields, least
    for first in filter(word.startswith, words_of("qualifiers")):
        rest = word.removeprefix(first)
        for second in ("", *filter(rest.startswith, words_of("qualifiers"))):
            yield rest.removeprefix(second), _QUALIFIED_FIELDS, LABEL
