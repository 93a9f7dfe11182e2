"""The option `--form`, which resolves an ambiguous routing table."""

import re

from fmssim.model.errors import InputError, suggest

LAYOUTS = ("long", "wide", "flow-shop", "parallel", "operation-codes")
DIRECTIONS = ("part-rows", "part-columns")
PAIR_ORDERS = ("machine-first", "time-first")
TIME_ORDERS = ("times-by-step", "times-by-machine", "positions")

_GROUPS = (LAYOUTS, DIRECTIONS, PAIR_ORDERS, TIME_ORDERS)
FORMS = tuple(word for group in _GROUPS for word in group)


class FormChoice:
    """The words that were given, at most one of each group, and those that a reader has used."""

    def __init__(self, text: str | None = None, zero: str | None = None) -> None:
        self.words = re.findall(r"[^,;+\s]+", (text or "").lower().replace("_", "-"))
        self.zero = zero
        self._used: set[str] = set()
        for word in self.words:
            if word not in FORMS:
                raise InputError(f"there is no form '{word:.40}'; {suggest(word, FORMS)}")
        for group in _GROUPS:
            given = [word for word in group if word in self.words]
            if given[1:]:
                raise InputError(
                    f"the forms {' and '.join(given)} cannot be combined; give one of them"
                )

    def given(self, group: tuple[str, ...]) -> str:
        """The word of this group, or a blank."""
        return next((word for word in self.words if word in group), "")

    def use(self, group: tuple[str, ...]) -> str:
        """As `given`, by the reader that follows it."""
        self._used.add(self.given(group))
        return self.given(group)

    def unused(self) -> list[str]:
        return [word for word in self.words if word not in self._used]
