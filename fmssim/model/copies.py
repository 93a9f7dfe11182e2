"""The copies of a kit's tools, as plans and schedules give them."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator

_ENTRY = re.compile(r"-|0*[1-9][0-9]{0,8}")


def parse_copies(text: str) -> tuple[int | None, ...] | None:
    """The copies that `copies_text` gave, or None for a blank."""
    entries = text.split()
    if not all(map(_ENTRY.fullmatch, entries)):
        raise ValueError(
            f"'{text:.40}' is not a list of copies; for each tool of the kit, give a copy number "
            "(1 or more) or - for any copy, such as '2 - 1'"
        )
    return tuple(None if entry == "-" else int(entry) for entry in entries) or None


def _from_document(value: Any) -> Any:
    if isinstance(value, list):
        value = " ".join("-" if copy is None else str(copy) for copy in value)
    return value if isinstance(value, tuple) else parse_copies(str(value)) or ()


# A copy for each tool in the kit's order, from 1. None is an open or an unlimited copy.
Copies = Annotated[tuple[int | None, ...], BeforeValidator(_from_document)]


def copies_text(copies: Copies | None) -> str | None:
    """As tables and JSON have them: `2 - 1`."""
    return " ".join("-" if copy is None else str(copy) for copy in copies) if copies else None
