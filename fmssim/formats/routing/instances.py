"""Choose one of the instances that a file holds."""

from collections.abc import Sequence

from fmssim.model.errors import InputError, suggest

_LISTED = 100


def choose_instance(names: Sequence[str], wanted: str | int | None, source: str) -> int:
    """The position of the instance with this name, or this number from 1. Names may be blank."""
    if wanted is None:
        if len(names) == 1:
            return 0
        raise InputError(
            f"{source}: the file contains {len(names):,} instances{_listed(names)}; "
            f"choose one with --instance, {_choices(names)}"
        )
    word = str(wanted).strip().casefold()
    named = [at for at, name in enumerate(names) if name and name.casefold() == word]
    if len(named) > 1:
        numbers = " or ".join(str(at + 1) for at in named[:10])
        raise InputError(f"{source}: several instances are named '{wanted}'; give {numbers}")
    if named:
        return named[0]
    if word.isascii() and word.isdecimal() and len(word) < 10 and 1 <= int(word) <= len(names):
        return int(word) - 1
    if len(names) == 1:
        remedy = f"the file contains only one{_listed(names)}, so remove --instance"
    elif any(names) and not word.isdecimal():
        remedy = suggest(word, filter(None, names))
    else:
        remedy = f"choose one {_choices(names)}"
    raise InputError(f"{source}: there is no instance '{word:.40}'; {remedy}")


def _listed(names: Sequence[str]) -> str:
    if not any(names):
        return ""
    shown = [f"{name:.30}" or str(number) for number, name in enumerate(names[:_LISTED], 1)]
    return f" ({', '.join(shown)}{', ...' if names[_LISTED:] else ''})"


def _choices(names: Sequence[str]) -> str:
    return f"{'by its name or ' if any(names) else ''}by its number from 1 to {len(names)}"
