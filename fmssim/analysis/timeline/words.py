"""Lists, counts and spans of time, as messages give them."""

from collections.abc import Sequence

from fmssim.model.dates import DateScale

MAX_NAMED = 5  # in one list of a message


def listed(names: Sequence[str], total: int = 0, word: str = "and") -> str:
    """Such as `a, b and c`. A long list is cut short; `total` is its length if it already was."""
    total = max(total, len(names))
    if total > MAX_NAMED + 1:
        names = [*names[:MAX_NAMED], f"{total - MAX_NAMED:,} more"]
    return f" {word} ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def counted(count: int, one: str, many: str = "") -> str:
    """Such as `1 copy` or `2 copies`."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def span_texts(start: float, end: float, dates: DateScale | None) -> list[str]:
    """The span in numbers, and then in dates if there are any. A day is named only once."""
    if dates is None:
        return [f"{start}-{end}"]
    first, last = dates.text(start), dates.text(end)
    day, _, _ = first.rpartition(" ")
    return [f"{start}-{end}", f"{first} to {last.removeprefix(f'{day} ')}"]
