"""Numbers as people write them: any digits, either decimal sign, thousands set apart."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

_SIGNS = str.maketrans({"\u2212": "-", "\u060c": ",", "\u066c": " ", "\uff0e": ".", "\uff0c": ","})
_PERSIAN_DECIMALS = re.compile(r"(?:\u066b|(?<=[\u0660-\u06f9])/)(\d+)")
_PLAIN = re.compile(r"[+-]?\d{1,300}", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_STYLES = {
    decimal: re.compile(
        rf"[+-]?(?=[{decimal}]?\d)(\d*|[1-9]\d{{0,2}}([{other}\s'\u2019]\d{{3}})+)"
        rf"([{decimal}]\d*)?([eE][+-]?\d{{1,3}})?"
    )
    for decimal, other in (".,", ",.")
}
# Holds the seconds of an hour, thousandths and sevenths.
_FRACTIONS = 252_000
_CUT_DECIMALS = 8


class Unreadable(ValueError):
    """A cell's fault and its remedy, worded to follow the cell's text."""


class Style(NamedTuple):
    """How a table means a number such as 1,234: the signs known as decimal, and for thousands."""

    decimal: str
    thousands: str = ""


def ascii_digits(text: str) -> str:
    """Persian, Arabic and other digits as 0 to 9."""
    return text if text.isascii() else "".join(str(unicodedata.decimal(c, c)) for c in text)


def style_of(texts: Iterable[str], delimiter: str) -> Style:
    """Go by the table's clear numbers, such as 2,5, and else by its delimiter."""
    usual, other = ",." if delimiter == ";" else ".,"
    shown = {
        sign
        for text in map(_plain, texts)
        for sign, pattern in _STYLES.items()
        if sign in text and pattern.fullmatch(text) and not _EITHER.fullmatch(text)
    }
    if not delimiter:
        return Style("".join(shown | {"."}))  # a workbook's own numbers always have a point
    if shown == {usual}:
        return Style(usual, other)
    return Style(usual if not shown else other if shown == {other} else "")


def is_number(text: str) -> bool:
    plain = _plain(text)
    return any(pattern.fullmatch(plain) for pattern in _STYLES.values())


def has_thousands(text: str, style: Style) -> bool:
    """Whether a number that could mean two things is read as the larger."""
    either = _EITHER.fullmatch(_plain(text))
    return either is not None and either[1] == style.thousands


def number(text: str, style: Style) -> float:
    """The value of a cell, or Unreadable."""
    if _PLAIN.fullmatch(text):
        return float(text)
    plain = _plain(text)
    signs = ".,"
    if either := _EITHER.fullmatch(plain):
        sign = either[1]
        if sign not in style.decimal + style.thousands:
            raise Unreadable(
                f"could mean two things; write {plain.replace(sign, '')} if it is thousands, "
                f"or {plain}0 if '{sign}' is the decimal sign"
            )
        signs = sign if sign in style.decimal else signs.replace(sign, "")
    for sign in signs:
        if _STYLES[sign].fullmatch(plain):
            digits = re.sub(rf"[^\d{sign}eE+-]", "", plain).replace(",", ".")
            return _restored(float(digits), digits)
    raise Unreadable("is not a number; correct it")


def _plain(text: str) -> str:
    if text.isascii():
        return text
    # Persian has a decimal sign of its own, often typed as a slash. A fourth decimal keeps it
    # from being taken for a sign of thousands.
    pointed = _PERSIAN_DECIMALS.sub(lambda decimals: f".{decimals[1]:0<4}", text)
    return ascii_digits(pointed).translate(_SIGNS)


def _restored(value: float, digits: str) -> float:
    """The fraction that an export cut short: 0.083333333 is a twelfth."""
    mantissa, _, exponent = digits.lower().partition("e")
    decimals = len(mantissa.partition(".")[2]) - int(exponent or 0)
    if decimals < _CUT_DECIMALS or abs(value) > 1e9:
        return value
    fraction = round(value * _FRACTIONS) / _FRACTIONS
    close = abs(fraction - value) <= max(10.0**-decimals, 1e-13 * abs(value))
    return fraction if close and fraction else value
