"""Numbers as people write them: any digits, either decimal separator, thousands separators."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

_SIGNS = str.maketrans({"\u2212": "-", "\u060c": ",", "\u066c": " ", "\uff0e": ".", "\uff0c": ","})
_PERSIAN_DECIMALS = re.compile(r"(?:\u066b|(?<=[\u0660-\u06f9])/)(\d+)")
_PLAIN = re.compile(r"[+-]?\d{1,300}", re.ASCII)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_STYLES = {
    decimal: re.compile(
        rf"[+-]?(?=[{decimal}]?\d)(\d*|[1-9]\d{{0,2}}([{other}\s'\u2019]\d{{3}})+)"
        rf"([{decimal}]\d*)?([eE][+-]?\d{{1,3}})?"
    )
    for decimal, other in (".,", ",.")
}
# A multiple of 3,600 (the seconds in an hour), of 1,000 and of 7.
_DENOMINATOR = 252_000
_MIN_TRUNCATED_DECIMALS = 8


class CellError(ValueError):
    """What is wrong with a cell, and the remedy. In a message it follows the cell's text."""


class NumberStyle(NamedTuple):
    """A table's decimal separators and thousands separator, which decide what 1,234 means.

    A separator that is in both is read as the decimal separator.
    """

    decimal: str
    thousands: str = ""


def ascii_digits(text: str) -> str:
    """Persian, Arabic and other digits as 0 to 9."""
    return text if text.isascii() else "".join(str(unicodedata.decimal(c, c)) for c in text)


def style_of(texts: Iterable[str], delimiter: str) -> NumberStyle:
    """Infer the style from unambiguous numbers, such as 2,5, or else from the delimiter."""
    usual, other = ",." if delimiter == ";" else ".,"
    plain = list(map(_plain, texts))
    shown = {
        sign
        for text in plain
        for sign, pattern in _STYLES.items()
        if sign in text and pattern.fullmatch(text) and not _AMBIGUOUS.fullmatch(text)
    }
    if not delimiter:
        return _workbook_style(plain, shown)
    if shown == {usual}:
        return NumberStyle(usual, other)
    return NumberStyle(usual if not shown else other if shown == {other} else "")


def _workbook_style(texts: list[str], shown: set[str]) -> NumberStyle:
    """A number cell always has a dot, but a text cell may have either decimal separator."""
    if shown != {","}:
        return NumberStyle("".join(shown | {"."}))
    # The decimals of a number cell never end in 0, so 1.240 was typed as text, like the commas.
    if any("." in text and text.endswith("0") and _AMBIGUOUS.fullmatch(text) for text in texts):
        return NumberStyle(",", ".")
    return NumberStyle(",.", ".")


def is_number(text: str) -> bool:
    plain = _plain(text)
    return any(pattern.fullmatch(plain) for pattern in _STYLES.values())


def has_thousands(text: str, style: NumberStyle) -> bool:
    """Whether an ambiguous number such as 1,234 has the table's thousands separator."""
    ambiguous = _AMBIGUOUS.fullmatch(_plain(text))
    return ambiguous is not None and ambiguous[1] == style.thousands


def number(text: str, style: NumberStyle) -> float:
    """The value of a cell, or `CellError`."""
    if _PLAIN.fullmatch(text):
        return float(text)
    plain = _plain(text)
    signs = ".,"
    if ambiguous := _AMBIGUOUS.fullmatch(plain):
        sign = ambiguous[1]
        if sign not in style.decimal + style.thousands:
            raise CellError(
                f"is ambiguous; write {plain.replace(sign, '')} if '{sign}' separates thousands, "
                f"or {plain}0 if it is the decimal separator"
            )
        signs = sign if sign in style.decimal else signs.replace(sign, "")
    for sign in signs:
        if _STYLES[sign].fullmatch(plain):
            digits = re.sub(rf"[^\d{sign}eE+-]", "", plain).replace(",", ".")
            return _restore_fraction(float(digits), digits)
    raise CellError("is not a number; correct it")


def _plain(text: str) -> str:
    if text.isascii():
        return text
    # Persian has a decimal separator of its own, often typed as a slash. A fourth decimal keeps it
    # from being taken for a thousands separator.
    pointed = _PERSIAN_DECIMALS.sub(lambda decimals: f".{decimals[1]:0<4}", text)
    return ascii_digits(pointed).translate(_SIGNS)


def _restore_fraction(value: float, digits: str) -> float:
    """The fraction that an export truncated: 0.083333333 is a twelfth."""
    mantissa, _, exponent = digits.lower().partition("e")
    decimals = len(mantissa.partition(".")[2]) - int(exponent or 0)
    if decimals < _MIN_TRUNCATED_DECIMALS or abs(value) > 1e9:
        return value
    fraction = round(value * _DENOMINATOR) / _DENOMINATOR
    close = abs(fraction - value) <= max(10.0**-decimals, 1e-13 * abs(value))
    return fraction if close and fraction else value
