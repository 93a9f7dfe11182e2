"""Check the size of a CSV file in a first pass, which keeps none of its cells."""

import csv
import io
from collections.abc import Iterator
from itertools import chain

from fmssim.formats import size_limits
from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.size import whole_lines
from fmssim.model import limits
from fmssim.model.errors import InputError


def check_table_size(file: TextFile, delimiter: str) -> None:
    """Reject too many lines, columns or cells, and too long a line or cell."""
    source = file.source
    lengths: list[int] = []  # of the rows that have ended since the last block was begun
    rows = width = 0
    has_quotes = False

    def count_rows() -> None:
        nonlocal rows, width
        rows, longest = rows + len(lengths), max(lengths, default=0)
        width = max(width, longest)
        limits.check_limit(width, size_limits.MAX_COLUMNS, "columns", source)
        if longest:  # blank lines count only if a row follows them
            blank = next(at for at, length in enumerate(reversed(lengths)) if length)
            limits.check_limit((rows - blank) * width, limits.CELLS, "cells", source)
        lengths.clear()

    def blocks() -> Iterator[io.StringIO]:
        nonlocal has_quotes
        open_row = 0  # characters in a row whose quoted cells go on over many lines
        for block in whole_lines(file.chunks(), source):
            has_quotes |= '"' in block
            yield io.StringIO(block)
            open_row = 0 if lengths else open_row + len(block)
            if open_row > size_limits.MAX_LINE_CHARACTERS:
                raise size_limits.line_too_long(source, rows + 1)
            count_rows()

    reader = csv.reader(chain.from_iterable(blocks()), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            lengths.append(len(row))
    except csv.Error:
        row_number = rows + len(lengths) + 1
        if has_quotes:
            raise unclosed_quote(source, f"row {row_number}") from None
        raise InputError(
            f"{source}: row {row_number}: a cell exceeds the limit of {csv.field_size_limit():,} "
            "characters; shorten it"
        ) from None
    count_rows()


def unclosed_quote(source: str, place: str) -> InputError:
    return InputError(
        f'{source}: {place}: a cell begins with a quote (") that is not closed at its end; '
        "remove the quote, or close it and double the quotes inside"
    )
