"""The code blocks of a page of the manual, and the excerpts of output that they show."""

import re
import textwrap
from difflib import SequenceMatcher
from functools import cache
from typing import NamedTuple

BLOCK = re.compile(r'^( *)```(\w*)(?: title="(.+?)")?\n(.*?)^\1```$', re.MULTILINE | re.DOTALL)
SECONDS = re.compile(r"[\d.,]+ s\b")
NUMBER = re.compile(r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?")
NOT_PROSE = re.compile(r"`[^`]*`|\]\([^)]*\)|<!--.*?-->|^[ *]*\d+\. ", re.MULTILINE | re.DOTALL)
LEAST_SIMILARITY = 0.3  # below this, a printed line is not a new version of a shown one


class Block(NamedTuple):
    """A fenced block. `span` is where its text is in the page; `before` and `after` are prose."""

    language: str
    title: str | None
    text: str
    indent: str
    span: tuple[int, int]
    before: str
    after: str

    @property
    def is_output(self):
        return self.language == "text" and not self.title


def blocks_of(source):
    found = list(BLOCK.finditer(source))
    ends, starts = [0, *(m.end() for m in found)], [*(m.start() for m in found), len(source)]
    prose = [source[end:start] for end, start in zip(ends, starts, strict=True)]
    return [
        Block(m[2], m[3], textwrap.dedent(m[4]), m[1], m.span(4), prose[i], prose[i + 1])
        for i, m in enumerate(found)
    ]


def with_texts(source, texts):
    """The page with new texts in some of its blocks."""
    for block in sorted(texts, key=lambda block: block.span, reverse=True):
        start, end = block.span
        source = source[:start] + textwrap.indent(texts[block], block.indent) + source[end:]
    return source


def _comparable(line):
    return SECONDS.sub("# s", line.rstrip())


def lines_not_printed(excerpt, output):
    """An excerpt from its first line that is missing from the output or out of order."""
    shown, printed = (
        [_comparable(line) for line in text.splitlines() if line.strip()]
        for text in (excerpt, output)
    )
    remaining = iter(printed)
    return [line for line in shown if line not in remaining]


def updated(excerpt, output):
    """The excerpt with each line replaced by the most similar printed one, in the same order.

    A line that has no counterpart is kept, so that the test still fails on it. An empty excerpt
    becomes the whole output.
    """
    if not excerpt.strip():
        return "".join(line.rstrip() + "\n" for line in output.strip("\n").splitlines())
    shown = excerpt.splitlines()
    printed = [line.rstrip() for line in output.splitlines() if line.strip()]

    @cache
    def best(i, j):
        """The total similarity and the lines for `shown[i:]`, taken from `printed[j:]`."""
        if i == len(shown):
            return 0, ()
        score, rest = best(i + 1, j)
        choices = [(score, (shown[i], *rest))]
        for k in range(j, len(printed) if shown[i].strip() else 0):
            if (similarity := _similarity(shown[i], printed[k])) >= LEAST_SIMILARITY:
                score, rest = best(i + 1, k + 1)
                same = _comparable(shown[i]) == _comparable(printed[k])
                choices.append((score + similarity, (shown[i] if same else printed[k], *rest)))
        return max(choices, key=lambda choice: choice[0])

    return "".join(line + "\n" for line in best(0, 0)[1])


@cache
def _similarity(old, new):
    """From 0 to 1. A line's first word is usually its label, so it counts for much."""
    words = SequenceMatcher(None, " ".join(old.split()), " ".join(new.split())).ratio()
    return 0.7 * words + 0.3 * (old.split()[0] == new.split()[0])


def numbers_not_shown(prose, blocks):
    """The numbers in some prose, outside code and links, that none of these blocks contains."""

    def numbers(text):
        return {float(number.replace(",", "")) for number in NUMBER.findall(text)}

    shown = {number for block in blocks for number in numbers(block.text)}
    shown |= {number for block in blocks for number in numbers(block.text.replace(",", " "))}
    shown |= {number for block in blocks for number in numbers(block.text.replace("..", " "))}
    return sorted(numbers(NOT_PROSE.sub(" ", prose)) - shown)
