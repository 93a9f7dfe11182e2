"""The words that other programs use in the headings and names of their schedules."""

from functools import cache, partial

from fmssim.formats.text.date_words import heading_stem
from fmssim.formats.text.headings import heading_of
from fmssim.formats.text.vocabulary import vocabulary

_vocabulary = partial(vocabulary, __package__, "words.toml")


def time_heading(heading: str) -> tuple[str, str]:
    """Whether a heading names the `start`, `end` or `duration`, and if `planned` or `actual`."""
    stems = (heading_stem(heading.replace("(", " ").replace(")", " ")), stem_of(heading))
    return next(filter(None, map(_time_headings().get, stems)), ("", ""))


def stem_of(heading: str) -> str:
    """The heading without its unit, and without its word for date or time."""
    return heading_stem(heading_of(heading).name)


def prefixes(field: str) -> list[str]:
    """What may stand before the number of a part, operation, machine or tool."""
    return ["", *_vocabulary()["prefixes"][field].split()]


@cache
def _time_headings() -> dict[str, tuple[str, str]]:
    def stems(key: str) -> list[str]:
        return [heading_stem(word) for word in _vocabulary()[key].split()]

    kinds = {"": ""} | {word: kind for kind in ("planned", "actual") for word in stems(kind)}
    endings = ["", *stems("neutral")]
    return {
        stem: (field, kind)
        for field in ("start", "end", "duration")
        for word in stems(field)
        for other, kind in kinds.items()
        for ending in endings
        for stem in (other + word + ending, word + ending + other)
    }
