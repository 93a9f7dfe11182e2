"""Text from bytes, in whichever encoding a spreadsheet or an editor saved it."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

from fmssim.formats.text.chunks import decoded_chunks, first_undecodable
from fmssim.formats.text.code_pages import likeliest_page
from fmssim.model.errors import InputError

# UTF-32 comes first, since its little-endian byte-order mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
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
_NON_ASCII_WORD = re.compile(r"\w{0,20}[^\0-\x7f]\w{0,20}")


class TextFile:
    """A file in Unicode, with or without a byte-order mark, or else in a Windows code page.

    Its text can be read in chunks, so that a file's size can be checked before it is all decoded.
    `warnings` has an entry if the encoding was guessed.
    """

    def __init__(self, content: bytes, source: str) -> None:
        self.content, self.source = content, source
        self.warnings: tuple[str, ...] = ()
        unicode_form = _unicode_form(content)
        self.encoding = unicode_form or "utf-8"
        bad_byte = first_undecodable(content, self.encoding)
        if bad_byte is None:
            return
        page = None if unicode_form or _partly_utf8(content) else likeliest_page(content)
        if page is None and b"\0" in content and not unicode_form:
            raise _not_text(source)
        if page is None:
            line = content.count(b"\n", 0, bad_byte) + 1
            raise InputError(
                f"{source}: line {line} is damaged, or in another encoding than the rest; "
                "save the file again as UTF-8 text or as a workbook"
            )
        self.encoding = page
        chunk = next(chunk for chunk in decoded_chunks(content, page) if not chunk.isascii())
        example = next(_NON_ASCII_WORD.finditer(chunk))[0]
        self.warnings = (
            f"{source}: read in the code page {page}; "
            f"if '{example}' is garbled, save the file as UTF-8",
        )

    def chunks(self) -> Iterator[str]:
        """The text in pieces, with a line feed for every kind of line ending."""
        held = ""  # carriage returns that may belong to a line feed in the next chunk
        for number, chunk in enumerate(decoded_chunks(self.content, self.encoding)):
            if "\0" in chunk and _BINARY.search(chunk):
                raise _not_text(self.source)
            text = held + (chunk if number else chunk.lstrip("\ufeff")).replace("\0", "")
            held = "\r\r" if text.endswith("\r\r") else "\r" if text.endswith("\r") else ""
            text = text.removesuffix(held)
            if "\r" in text:
                text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
            yield text
        yield "\n" * len(held)

    def head(self) -> str:
        """The beginning of the text, which is enough to tell the kind of file."""
        return _normalized(next(self.chunks()))

    def text(self) -> str:
        return _normalized("".join(self.chunks()))


def _normalized(text: str) -> str:
    return unicodedata.normalize("NFC", text.rstrip("\x1a"))  # old exports end in Ctrl-Z


def _not_text(source: str) -> InputError:
    return InputError(f"{source}: this is neither text nor a workbook; save it as CSV or xlsx")


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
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
