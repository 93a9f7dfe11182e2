"""The errors that a user can cause, each carrying a complete message."""

import difflib
from collections.abc import Iterable, Sequence

MAX_PROBLEMS = 10


class FmssimError(Exception):
    """Base of every error whose message is meant for the user."""


class InputError(FmssimError, ValueError):
    """Invalid input or usage. It is a `ValueError`.

    The message names the file, the row or key, the cause and how to fix it.
    """


class NoScheduleError(FmssimError):
    """No schedule exists, or none was found.

    Attributes:
        proved: True if it is proven that no schedule exists.
    """

    def __init__(self, message: str, proved: bool = False) -> None:
        super().__init__(message)
        self.proved = proved

    def __reduce__(self) -> tuple[type["NoScheduleError"], tuple[str, bool]]:
        return type(self), (str(self), self.proved)


def refuse(source: str, problems: Sequence[str], total: int | None = None) -> None:
    """Raise one error that lists a source's first problems; do nothing if there are none."""
    if not problems:
        return
    total = total or len(problems)
    prefix = f"{source}: " if source else ""
    if total == 1:
        raise InputError(prefix + problems[0])
    lines = [f"  {problem}" for problem in problems[:MAX_PROBLEMS]]
    if total > len(lines):
        lines.append(f"  ... and {total - len(lines):,} more")
    raise InputError("\n".join([f"{prefix}{total:,} problems", *lines]))


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the closest known one, or else the first few."""
    names = list(known)
    folded = {name.casefold(): name for name in names}
    close = difflib.get_close_matches(word.casefold(), folded, n=1, cutoff=0.7)
    if close:
        return f"did you mean '{folded[close[0]]}'?"
    if not names:
        return "none is defined, so remove it"
    return "use one of " + ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")
