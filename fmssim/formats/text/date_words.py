"""The names of months and weekdays in many languages, and the other words around dates."""

import re
import unicodedata
from functools import cache, lru_cache, partial

from fmssim.formats.text.numerals import ascii_digits
from fmssim.formats.text.vocabulary import vocabulary

_vocabulary = partial(vocabulary, __package__, "date_words.toml")
_LETTERS_WITHOUT_ACCENT = str.maketrans("\u0131\u00f8\u0142\u064a\u0643", "iol\u06cc\u06a9")
_LINKING_WORDS = re.compile(r"\b(of|de|di|del|du|da|do|la)\b|[\W_]+")


def plain_letters(text: str) -> str:
    """The text in lower case, without accents, and with the digits 0 to 9."""
    return text.lower() if text.isascii() else "".join(map(_plain_letter, text))


@lru_cache(maxsize=4096)
def _plain_letter(letter: str) -> str:
    parts = unicodedata.normalize("NFKD", ascii_digits(letter))
    letters = (part for part in parts if not unicodedata.combining(part))
    joined = unicodedata.normalize("NFC", "".join(letters))
    return joined.casefold().translate(_LETTERS_WITHOUT_ACCENT)


def month_named(word: str) -> int | None:
    """The month, from 1, of a word in plain letters."""
    months = _numbers_by_word("months", 3).get(word, set())
    return min(months) + 1 if len(months) == 1 else None


def weekdays_named(word: str) -> frozenset[int]:
    """The weekdays, from 0, that a word may name: `di` is both Dienstag and dimanche."""
    return frozenset(_numbers_by_word("weekdays", 2).get(word, ()))


def is_filler(word: str) -> bool:
    return word in _words("fillers")


def names_a_date(heading: str) -> bool:
    return any(word in plain_letters(heading[:200]) for word in _words("date_headings"))


def heading_stem(heading: str) -> str:
    """What is left of a heading without its word for date or time: `start` of `Start date`."""
    plain = re.sub(r"[(\[].*?[)\]]", "", plain_letters(heading[:200]))
    return _LINKING_WORDS.sub("", _heading_words().sub("", plain))


@cache
def _heading_words() -> re.Pattern[str]:
    words = sorted(_words("date_headings") | _words("time_headings"), key=len, reverse=True)
    return re.compile("|".join(words))


@cache
def _numbers_by_word(key: str, shortest: int) -> dict[str, set[int]]:
    """Each name and each of its beginnings. A whole month overrides the beginning of another."""
    whole: dict[str, set[int]] = {}
    cut: dict[str, set[int]] = {}
    for number, line in enumerate(_vocabulary()[key]):
        for name in plain_letters(line).split():
            whole.setdefault(name, set()).add(number)
            least = 1 if name.endswith(("曜日", "요일")) else shortest
            for length in range(least, len(name) + 1):
                cut.setdefault(name[:length], set()).add(number)
    return cut | whole if key == "months" else cut


@cache
def _words(key: str) -> frozenset[str]:
    return frozenset(plain_letters(_vocabulary()[key]).split())
