"""Check the size of a text file a chunk at a time, before it is decoded as a whole."""

from collections.abc import Iterable, Iterator

from fmssim.formats import size_limits
from fmssim.model import limits


def whole_lines(chunks: Iterable[str], source: str) -> Iterator[str]:
    """The same text in blocks of whole lines. Rejects too many lines, or too long a line."""
    lines, unfinished = 0, ""
    for chunk in chunks:
        if len(unfinished) + len(chunk.partition("\n")[0]) > size_limits.MAX_LINE_CHARACTERS:
            raise size_limits.line_too_long(source, lines + 1)
        lines += chunk.count("\n")
        limits.check_limit(lines, size_limits.MAX_LINES, "lines", source)
        end = chunk.rfind("\n") + 1
        if end:
            yield unfinished + chunk[:end]
            unfinished = ""
        unfinished += chunk[end:]
    yield unfinished


def check_value_count(chunks: Iterable[str], source: str) -> None:
    """Reject TOML or JSON with too many values, as counted by its commas and brackets."""
    values = containers = 0
    for chunk in chunks:
        values += chunk.count(",")
        containers += chunk.count("[") + chunk.count("{")
        limits.check_limit(values, size_limits.MAX_VALUES, "values", source)
        limits.check_limit(containers, size_limits.MAX_CONTAINERS, "lists and tables", source)
