"""The size of an xls workbook, from its records (BIFF) inside a compound file."""

import struct
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate

from fmssim.formats.tables.workbooks.size import WorkbookSize
from fmssim.model import limits

_LAST_SECTOR = 0xFFFFFFFA  # higher numbers mark the end of a chain, or a free sector
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64  # bytes; small streams are packed into one other stream
_DIRECTORY_ENTRY = struct.Struct("<64s52xII4x")  # name, first sector, length

# Kinds of record.
_SHEET_START, _PASSWORD, _DIMENSIONS, _STRINGS, _CONTINUE = 0x809, 0x2F, 0x200, 0xFC, 0x3C
_STRING_CELL, _NUMBER_RUN = 0xFD, 0xBD
_CELLS = frozenset([_STRING_CELL, _NUMBER_RUN, 0x06, 0xD6, 0x203, 0x204, 0x205, 0x27E])
_TWO_SHORTS = struct.Struct("<HH")


def scan_xls(content: bytes, size: WorkbookSize) -> None:
    """Check the size of all sheets. It is left to calamine to reject a damaged file."""
    with suppress(struct.error, LookupError):
        _scan_records(_workbook_stream(content), size)


def _scan_records(stream: bytes, size: WorkbookSize) -> None:
    lengths: list[int] = []
    rows = columns = 0
    for kind, start, end in _records(stream):
        if kind in _CELLS:
            row, column = _TWO_SHORTS.unpack_from(stream, start)
            if kind == _NUMBER_RUN:
                column += (end - start) // 6 - 2
            if row >= rows or column >= columns:
                rows, columns = max(rows, row + 1), max(columns, column + 1)
                size.extend_to(rows, columns)
            if kind == _STRING_CELL:
                index = int.from_bytes(stream[start + 6 : start + 10], "little")
                size.add_text(lengths[index] if index < len(lengths) else 0)
        elif kind == _SHEET_START:
            size.start_sheet()
            rows = columns = 0
        elif kind == _STRINGS:
            with suppress(struct.error):
                lengths.extend(_string_lengths(stream, start, end))
        elif kind == _DIMENSIONS and end - start == 14:
            # calamine reserves memory for the stated size, and aborts the process if that fails.
            top, bottom, left, right = struct.unpack_from("<IIHH", stream, start)
            stated = max(bottom - top, 0) * max(right - left, 0)
            limits.check_limit(stated, limits.CELLS, "cells", size.source)
        elif kind == _PASSWORD:
            return


def _records(stream: bytes, end: int = 0) -> Iterator[tuple[int, int, int]]:
    """The kind of each record after `end`, and where its data starts and ends."""
    while end + 4 <= len(stream):
        kind, length = _TWO_SHORTS.unpack_from(stream, end)
        end += 4 + length
        yield kind, end - length, end


def _string_lengths(stream: bytes, first: int, last: int) -> Iterator[int]:
    """The length of each shared string. Their table may continue in further records."""
    pieces = [stream[first + 8 : last]]
    for kind, start, end in _records(stream, last):
        if kind != _CONTINUE:
            break
        pieces.append(stream[start:end])
    data, ends = b"".join(pieces), list(accumulate(map(len, pieces)))
    at = 0
    while at < len(data):
        length, flags = struct.unpack_from("<HB", data, at)
        yield length
        # Formatting, in runs of 4 bytes, and phonetic data follow the characters.
        counts = struct.Struct("<" + ("H" if flags & 8 else "") + ("I" if flags & 4 else ""))
        extra = counts.unpack_from(data, at + 3)
        trailing = sum(extra) + (3 * extra[0] if flags & 8 else 0)
        at += 3 + counts.size
        # A string that continues in the next record states again whether it has 2-byte characters.
        while (room := (ends[bisect_right(ends, at - 1)] - at) >> (flags & 1)) < length:
            length -= room
            at = ends[bisect_right(ends, at - 1)] + 1
            (flags,) = struct.unpack_from("B", data, at - 1)
        at += (length << (flags & 1)) + trailing


def _workbook_stream(content: bytes) -> bytes:
    """A compound file is a small file system: each stream is a linked chain of sectors."""
    shift, directory_start, small_table_start, more = struct.unpack_from("<30xH16xI8xI4xI", content)
    width = 1 << shift
    sectors = memoryview(content)[width:]
    table_sectors = _numbers(content[76:512])
    for _ in range(len(content) // width):
        if more > _LAST_SECTOR or len(table_sectors) * width > len(content):
            break
        listed = _numbers(_joined(sectors, width, [more]))
        table_sectors, more = table_sectors + listed[:-1], listed[-1]
    table = _numbers(_joined(sectors, width, table_sectors))

    def read(first: int) -> bytes:
        return _joined(sectors, width, _chain(table, first))

    entries = list(_DIRECTORY_ENTRY.iter_unpack(read(directory_start)))
    streams = {name.decode("utf-16-le", "replace").split("\0")[0]: rest for name, *rest in entries}
    first, length = streams.get("Workbook") or streams["Book"]
    if length >= _SMALL_STREAM:
        return read(first)
    chain = _chain(_numbers(read(small_table_start)), first)
    return _joined(memoryview(read(entries[0][1])), _SMALL_SECTOR, chain)


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(table: Sequence[int], sector: int) -> list[int]:
    chain: dict[int, None] = {}
    while sector < len(table) and sector not in chain:
        chain[sector] = None
        sector = table[sector]
    return list(chain)


def _joined(sectors: memoryview, width: int, chosen: Sequence[int]) -> bytes:
    return b"".join(sectors[number * width : (number + 1) * width] for number in chosen)
