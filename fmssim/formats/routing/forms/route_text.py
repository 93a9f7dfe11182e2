"""A route written in one cell: `M1(3) -> M2(4)`, `[(0, 3), (1, 4)]`, or only `M1-M2`."""

import re
from collections.abc import Iterator
from functools import lru_cache

from fmssim.formats.text.durations import is_time

Pair = tuple[str, str]
Route = tuple[tuple[Pair, ...], ...]  # for each step, its choices

MAX_CHARACTERS = 100_000

_MAX_DEPTH = 4
_AS_ASCII = str.maketrans("（）［］【】｛｝，；：、＞", "()[][]{},;:,>")  # noqa: RUF001
_OPENING, _CLOSING = "([{", ")]}"
_ARROW = (
    r"[-=\u2013\u2014]{0,3}>{1,2}|\bthen\b"
    r"|[\u2192\u21d2\u21e8\u2794\u279c\u27a1\u27f6\u25ba\xbb]\ufe0f?"
)
ARROW = re.compile(_ARROW)
_NAME = r"([^()\[\]{},;:=@>\u2192\u21d2]{1,80})"
_TIME = r"(\d[\w.,: ]{0,30})"
_MARKED_PAIRS = (
    re.compile(rf"{_NAME}[(\[{{<] ?([^()\[\]{{}}<>]{{1,80}})[)\]}}>]"),
    re.compile(rf"[(\[{{] ?{_NAME}[;:=] ?{_TIME}[)\]}}]"),
    re.compile(rf"[(\[{{] ?{_NAME},([^()\[\]{{}},]{{1,80}})[)\]}}]"),
    re.compile(rf"[(\[{{] ?(?=\D){_NAME}, ?{_TIME}[)\]}}]"),
    re.compile(rf"[(\[{{] ?{_NAME}[/ ]{_TIME}[)\]}}]"),
    re.compile(rf"[(\[]{_NAME}[)\]] ?{_TIME}"),
    re.compile(rf"{_NAME}[:=@] ?{_TIME}"),
)
_PLAIN_PAIR = re.compile(r"([^\s\W][\w ]{0,40}?) ?[-/,;*\u2013 ] ?(\d[\w.,]{0,30}( ?[^\W\d]+)?)")
_BETWEEN_STEPS = [
    re.compile(sign)
    for sign in (
        _ARROW,
        ";",
        r",\s",
        ",",
        r"(?<=[)\]}])\s*+(?![/|]|or\b)[-\u2013+]?(?=.)",
        r"\s[-\u2013]\s",
        r"[-\u2013]",
        r"\s+",
    )
]
_BETWEEN_CHOICES = [re.compile(sign) for sign in (r"\||\bor\b", "/")]
_BETWEEN_NAMES = [
    re.compile(sign)
    for sign in (_ARROW, ";", r",\s", ",", r"\s[-\u2013]\s", r"\|", r"[-\u2013]", "/", r"\s+")
]


@lru_cache(maxsize=4096)
def route_in(cell: str, plain: bool = False) -> Route | None:
    """The pairs in a cell, each in its own order, or None.

    With `plain`, a pair needs no brackets or colon, so that `M1-3` and `M1 3` count too.
    """
    if len(cell) > MAX_CHARACTERS:
        return None
    text = cell.translate(_AS_ASCII).strip(" ;,")
    return _route(text, False, 0) or (plain and (_route(text, True, 0) or _run(text))) or None


def lists_in(cell: str) -> Iterator[list[str]]:
    """The ways to split a list of names or of times, the likeliest first; then the cell alone."""
    text = cell[:MAX_CHARACTERS].translate(_AS_ASCII).strip(" ;,")
    text = _inside(text) or text
    for sign in _BETWEEN_NAMES:
        pieces = [_bare(piece) for piece in _split(text, sign)]
        if len(pieces) > 1 and all(pieces):
            yield pieces
    yield [_bare(text)]


def _route(text: str, plain: bool, depth: int) -> Route | None:
    if depth > _MAX_DEPTH:
        return None
    if pair := _pair(text, plain):
        return ((pair,),)
    if inside := _inside(text):
        return _route(inside, plain, depth + 1)
    for sign in _BETWEEN_STEPS:
        pieces = _split(text, sign)
        steps = []
        for piece in pieces if pieces[1:] else ():
            if not (step := _choices(piece, plain, depth)):
                break
            steps.append(step)
        if len(steps) == len(pieces):
            return tuple(steps)
    step = _choices(text, plain, depth)
    return (step,) if step else None


def _choices(text: str, plain: bool, depth: int) -> tuple[Pair, ...]:
    if pair := _pair(text, plain):
        return (pair,)
    if inside := _inside(text):
        return tuple(pair for step in _route(inside, plain, depth + 1) or () for pair in step)
    for sign in _BETWEEN_CHOICES:
        pairs = [_pair(piece, plain) for piece in _split(text, sign)]
        if all(pairs):
            return tuple(filter(None, pairs))
    return ()


def _pair(text: str, plain: bool) -> Pair | None:
    for pattern in (*_MARKED_PAIRS, _PLAIN_PAIR) if plain else _MARKED_PAIRS:
        if found := pattern.fullmatch(text):
            first, second = _bare(found[1]), _bare(found[2])
            is_run = pattern is _PLAIN_PAIR and any(map(is_time, first.split()[:-1]))
            is_run |= pattern is _PLAIN_PAIR and len(first.split()) > 2
            has_time = is_time(second) or (pattern in _MARKED_PAIRS[:3] and is_time(first))
            if first and second and has_time and not is_run:
                return first, second
    return None


def _run(text: str) -> Route | None:
    """Machines and times in turn, with one sign between all: `0 3 1 4`."""
    words = re.split(r"[\s,;]+|-", _inside(text) or text)
    if len(words) % 2 or not all(words) or not all(map(is_time, words[1::2])):
        return None
    return tuple((pair,) for pair in zip(words[::2], words[1::2], strict=True))


def _bare(text: str) -> str:
    return text.strip(" '\"")


def _inside(text: str) -> str:
    """The text without the brackets that enclose all of it, or a blank."""
    masked = _masked(text)
    is_enclosed = len(text) > 2 and text[0] in _OPENING and not masked[1:-1].strip("\0")
    return text[1:-1].strip(" ,") if is_enclosed and text[-1] in _CLOSING else ""


@lru_cache(maxsize=64)
def _masked(text: str) -> str:
    """The text with what stands in brackets blanked out."""
    depth, kept = 0, []
    for sign in text:
        depth -= sign in _CLOSING
        kept.append("\0" if depth > 0 else sign)
        depth += sign in _OPENING
    return "".join(kept)


def _split(text: str, sign: re.Pattern[str]) -> list[str]:
    """Split at a sign, but not inside brackets."""
    pieces, start = [], 0
    for found in sign.finditer(_masked(text)):
        pieces.append(text[start : found.start()].strip())
        start = found.end()
    return [*pieces, text[start:].strip()]
