"""What a heading, a status or a sheet's name means in an order list."""

import re
from functools import cache, lru_cache, partial

from fmssim.formats.text.headings import AMBIGUOUS_NAME, SYNONYM, folded, heading_of, words_of
from fmssim.formats.text.vocabulary import vocabulary

_words = partial(vocabulary, __package__, "words.toml")
_NAMED_FIELDS = ("order", "line", "part")
_MASS = re.compile(r"(?<![a-z])(kgs?|g|t|lbs?|oz|tons?|tonnes?|net|gross|unit|total)(?![a-z])")


@lru_cache(maxsize=4096)
def rank_of(cell: str, field: str) -> int | None:
    """A heading's rank for a field. The order list's own words come before the general ones."""
    heading, cell = heading_of(cell), cell[:100]
    for text in (cell, cell.partition("(")[0].partition("[")[0], heading.name):
        if ranks := _ranks().get(folded(text)):
            return ranks.get(field, heading.rank(field) if field == "part" else None)
    return heading.rank(field)


def is_mass(heading: str) -> bool:
    """`Weight (kg)` does not say how much an order counts."""
    return _MASS.search(heading.casefold()) is not None


@cache
def statuses(kind: str) -> frozenset[str]:
    """One list of the table `statuses`."""
    return frozenset(_words()["statuses"][kind])


@cache
def folded_statuses(kind: str) -> frozenset[str]:
    return frozenset(map(folded, statuses(kind)))


def sheet_titles() -> list[str]:
    return list(_words()["titles"])


@cache
def _ranks() -> dict[str, dict[str, int]]:
    ranks: dict[str, dict[str, int]] = {}
    for field, entry in _words()["fields"].items():
        ranked = dict.fromkeys(entry.get("ambiguous", ()), AMBIGUOUS_NAME)
        ranked |= dict.fromkeys(entry.get("synonyms", ()), SYNONYM)
        endings = ["", *(words_of("numbers") if field in _NAMED_FIELDS else ())]
        for name, rank in zip(map(folded, ranked), ranked.values(), strict=True):
            for heading in (text for end in endings for text in (name + end, end + name)):
                own = ranks.setdefault(heading, {})
                own[field] = min(rank, own.get(field, rank))
    return ranks
