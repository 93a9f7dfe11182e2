"""Guess a file's Windows code page, by scoring its letters against those of each language.

General detectors need prose. A table may hold a single accented letter, and they then often
choose a wrong page.
"""

import re
from itertools import filterfalse, islice, pairwise
from statistics import fmean
from typing import NamedTuple

from fmssim.formats.text.chunks import byte_chunks, first_undecodable
from fmssim.formats.text.vocabulary import vocabulary

_SAMPLE_CHUNKS, _SAMPLE_LINES, _SAMPLE_LINE_BYTES, _SAMPLE_WORDS = 2, 2000, 10_000, 300
_SIGNS = "\xa0°µ±²½¼¾€®©§«»\u2013\u2014\u2018\u2019\u201c\u201d\xd7"
_SIGN, _EVERYDAY, _RARE = 0.9, 0.8, 0.6  # weights, where a common letter has 1


class Language(NamedTuple):
    page: str
    common: str
    rare: str
    latin: bool = False
    everyday: str = ""


def likeliest_page(content: bytes) -> str | None:
    """The code page with the best score, or None if the file is valid in none."""
    table = vocabulary(__package__, "code_pages.toml")
    languages = [Language(**entry) for entry in table["languages"]]
    sample = _non_ascii_lines(content)
    languages.sort(key=lambda language: -_language_score(sample, language))
    pages = dict.fromkeys(language.page for language in languages)
    return next((page for page in pages if first_undecodable(content, page) is None), None)


def _non_ascii_lines(content: bytes) -> bytes:
    """A sample of the distinct lines that hold more than ASCII."""
    lines: dict[bytes, None] = {}
    for chunk in islice(filterfalse(bytes.isascii, byte_chunks(content)), _SAMPLE_CHUNKS):
        lines |= dict.fromkeys(filterfalse(bytes.isascii, chunk.splitlines()))
    return b"\n".join(line[:_SAMPLE_LINE_BYTES] for line in islice(lines, _SAMPLE_LINES))


def _language_score(sample: bytes, language: Language) -> float:
    pieces = re.findall("[A-Za-z\x80-\U0010ffff]+", sample.decode(language.page, "replace"))
    words = [word[:40] for word in dict.fromkeys(pieces) if not word.isascii()][:_SAMPLE_WORDS]
    return fmean([weight for word in words for weight in _weights(word, language)] or [0])


def _weights(word: str, language: Language) -> list[float]:
    """How typical of the language each non-ASCII character of a word is."""
    non_ascii = [letter for letter in word if not letter.isascii()]
    letters = [letter for letter in non_ascii if letter not in _SIGNS]
    if language.latin:
        unlikely = len(letters) > max(1, 0.7 * len(word))
    else:
        unlikely = len(non_ascii) < len(word) and len(letters) < 3
    unlikely |= any(a.islower() and a != "ß" and b.isupper() for a, b in pairwise(word))
    weights = [_weight(letter.lower()[-1], language) for letter in non_ascii]
    return [weight / 3 for weight in weights] if unlikely else weights


def _weight(letter: str, language: Language) -> float:
    if letter in language.common:
        return 1
    if letter in _SIGNS:
        return _SIGN
    code = letter.encode(language.page, "replace").hex()
    if language.everyday and re.match(language.everyday, code):
        return _EVERYDAY
    return _RARE if re.match(f"[{language.rare}]", letter) else 0
