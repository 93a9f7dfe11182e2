"""Text from bytes, in whichever encoding a spreadsheet or an editor saved it."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from fmssim.formats.text.code_pages import likeliest_page
from fmssim.model.errors import InputError

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SAMPLE_BYTES = 2**20
_BINARY = re.compile("[\1-\10]")
_UNDECODED = re.compile("[\udc80-\udcff]")
_DECODED = re.compile("[^\0-\x7f\udc80-\udcff]")
_FOREIGN_WORD = re.compile(r"\w{0,20}[^\0-\x7f]\w{0,20}")


class Decoded(NamedTuple):
    """Text whose lines end in a line feed, and a warning if its encoding was a guess."""

    text: str
    warnings: tuple[str, ...]


def decode(content: bytes, source: str) -> Decoded:
    """Unicode with or without a mark, or else the Windows code page that reads best."""
    encoding = _unicode_form(content)
    warnings: tuple[str, ...] = ()
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        page = None if encoding or _partly_utf8(content) else likeliest_page(content)
        if page is None and b"\0" in content and not encoding:
            raise _not_text(source) from None
        if page is None:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{source}: line {line} is damaged, or in another encoding than the rest; "
                "save the file again as UTF-8 text or as a workbook"
            ) from None
        text = content.decode(page)
        example = next(_FOREIGN_WORD.finditer(text))[0]
        warnings = (
            f"{source}: read in the code page {page}; "
            f"if '{example}' is garbled, save the file as UTF-8",
        )
    if "\0" in text and _BINARY.search(text):
        raise _not_text(source)
    text = text.lstrip("\ufeff").replace("\0", "").rstrip("\x1a")  # old exports pad, and end so
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Decoded(unicodedata.normalize("NFC", text), warnings)


def _not_text(source: str) -> InputError:
    return InputError(f"{source}: this is neither text nor a workbook; save it as CSV or xlsx")


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:4000].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 16, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _partly_utf8(content: bytes) -> bool:
    """Whether two encodings were pasted together, which would give one name two spellings."""
    text = content[:_SAMPLE_BYTES].decode("utf-8", "surrogateescape")
    pasted = re.search("[a-z][\xc0-\xff][a-z]", text) and re.search(
        "[a-z][\udc80-\udcff][a-z]", text
    )
    return bool(pasted) or len(_DECODED.findall(text)) > 3 * len(_UNDECODED.findall(text))
