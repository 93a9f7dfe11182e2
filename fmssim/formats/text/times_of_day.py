"""Times of day as people type them: 14:30, 2:30 pm, 14h30, 14.30 Uhr or 14時30分."""

import datetime
import re
from collections.abc import Iterator

from fmssim.formats.text.date_words import plain_letters

_LEAD = 4  # the characters that a time may have before the last digit of its hour
_MORNING = ("a", "上午", "午前", "오전")
_HALF_BEFORE = r"(?:(?P<before>上午|下午|午前|午後|오전|오후) ?)?"
_HALF_AFTER = r"(?: ?(?P<half>[ap])\.? ?m\b\.?| ?(?:uhr|uur|hrs?|h)\b\.?)?"
_ZONE = (
    r"(?P<zone> ?(?:z|utc|gmt|[a-z]{1,3}[sd]t|[cew]et|mes?z|msk)\b(?: ?[+-]\d\d?(?::?\d\d)?)?"
    r"| ?[+-]\d\d(?::?\d\d)?(?![\d:]))?(?(zone)(?: ?\(.*\)|\[.*\])?)"
)
_SECONDS = r"(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?"
_IN_WORDS = r" ?[时時点시](?: ?(?P<minute>\d\d?) ?[分분]?(?: ?(?P<second>\d\d?) ?[秒초])?)?"
# A point separates the parts of a date too, and bare digits may be a year. So these two forms are
# tried last, and only where a whole date is left.
_FORMS = [
    (
        re.compile(rf"\d{sign}"),
        re.compile(rf"{_HALF_BEFORE}{start}(?P<hour>\d\d?){rest}{_HALF_AFTER}{_ZONE}"),
    )
    for sign, start, rest in (
        (":", r"(?<!\d)", rf":(?P<minute>\d\d)(?::{_SECONDS})?(?!\d)"),
        (" ?h", r"(?<![\d.])", r" ?h ?(?P<minute>\d\d)?\b"),
        (" ?[apu]", r"(?<![\d.])", r"(?= ?(?:[ap]\.? ?m|uhr|uur)\b)"),
        (" ?[时時点시]", r"(?<!\d)", _IN_WORDS),
        (r"\.", r"(?<![^ t])", rf"\.(?P<minute>\d\d)(?:\.{_SECONDS})?(?![\d.])"),
        (
            r"\d",
            r"(?<![^ t_])(?=\d{4}(?:\d\d)?(?!\d))",
            rf"(?P<minute>\d\d)(?:{_SECONDS})?(?![\d./])",
        ),
    )
]


def time_of_day(text: str) -> datetime.timedelta | None:
    """The time since midnight, if the text is a time of day and nothing else. 24:00 is one."""
    plain = plain_letters(text[:80])
    found = next(filter(None, (form.fullmatch(plain) for _, form in _FORMS)), None)
    return since_midnight(found) if found else None


def times_within(plain: str) -> Iterator[re.Match[str]]:
    """What may be the time of day in a text in plain letters, the clearest first."""
    for sign, form in _FORMS:
        first = sign.search(plain)
        at = max(first.start() - _LEAD, 0) if first else len(plain)
        while found := form.search(plain, at):
            yield found
            at = found.start() + 1


def since_midnight(found: re.Match[str]) -> datetime.timedelta | None:
    """The time that one of the `times_within` a text is, or None if no clock shows it."""
    parts = found.groupdict()
    hour, minute = int(parts["hour"]), int(parts.get("minute") or 0)
    second = float(f"{parts.get('second') or 0}.{parts.get('fraction') or 0}")
    if half := parts["half"] or parts["before"]:
        if hour > 12 and half in _MORNING:
            return None
        if hour <= 12:
            hour = hour % 12 + (0 if half in _MORNING else 12)
    seconds = (hour * 60 + minute) * 60 + second
    if minute > 59 or second >= 60 or seconds > 24 * 3600:
        return None
    return datetime.timedelta(seconds=seconds)
