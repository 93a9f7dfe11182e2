"""Decode bytes a chunk at a time, since a whole text can take four times the file's size."""

import codecs
from collections.abc import Iterator

CHUNK_BYTES = 2**20


def byte_chunks(content: bytes) -> Iterator[bytes]:
    return (content[start : start + CHUNK_BYTES] for start in range(0, len(content), CHUNK_BYTES))


def decoded_chunks(content: bytes, encoding: str) -> Iterator[str]:
    return codecs.iterdecode(byte_chunks(content), encoding)


def first_undecodable(content: bytes, encoding: str) -> int | None:
    """The position of the first byte that is not valid in the encoding, if there is one."""
    decoder = codecs.getincrementaldecoder(encoding)()
    end = 0
    try:
        for chunk in byte_chunks(content):
            end += len(chunk)
            decoder.decode(chunk, final=end == len(content))
    except UnicodeDecodeError as error:
        return end - len(error.object) + error.start
    return None
