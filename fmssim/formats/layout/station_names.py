"""Match the stations of a travel table or layout to the routing's machines, LU and the crib."""

import re
from collections.abc import Sequence
from functools import cache

from fmssim.formats.text.headings import folded
from fmssim.formats.text.names import NameMatcher, name_in, name_matcher
from fmssim.model.scenario.shop import CRIB, LOAD_UNLOAD

_TWO_NUMBERS = re.compile(r"\d[\s_]+\d")
_OTHER_NAMES = {"lu": LOAD_UNLOAD, "loadunload": LOAD_UNLOAD, "crib": CRIB, "toolcrib": CRIB}


def station_matcher(machines: Sequence[str]) -> NameMatcher:
    """Matches `M1` to the routing's `m1`, if the match is unique, and `L/U` to LU."""
    as_machine, known = name_matcher(machines), set(machines)

    def match_name(cell: str) -> str:
        name = as_machine(name_in(cell))
        if name in known:
            return name if numbers_apart(name) == numbers_apart(cell) else name_in(cell)
        group, _, number = name.rpartition("#")
        if number.isdecimal() and as_machine(group.strip()) in known:
            return f"{as_machine(group.strip())}#{number}"
        return _OTHER_NAMES.get(folded(name), name)

    return cache(match_name)


def numbers_apart(name: str) -> int:
    """Spacing does not tell names apart, but between digits it does: `m1_1` is not `m11`."""
    return len(_TWO_NUMBERS.findall(name))


def is_station(name: str, machines: set[str]) -> bool:
    """Whether a matched name is LU, the crib, a machine, or one of several such as `mill#2`."""
    return name in (LOAD_UNLOAD, CRIB) or name in machines or name.rpartition("#")[0] in machines
