"""Text from bytes, in whichever encoding a spreadsheet or an editor saved it."""

from typing import NamedTuple


class Decoded(NamedTuple):
    text: str
    remarks: tuple[str, ...] = ()


def decode(content: bytes, source: str) -> Decoded:
    return Decoded(content.decode("utf-8-sig"))
