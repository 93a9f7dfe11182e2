"""Lists of tools in one cell, such as `T1+T2`. A single tool's name may hold the same signs."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from fmssim.formats.text.headings import folded, heading_of

_TOGETHER = re.compile(r"[+&]| and ")
# A list with these signs could also be a choice. A comma between digits is a decimal separator.
_LISTED = re.compile(r";|,(?!\d)|(?<!\d),")
_CHOICE = re.compile(r"[/|]| or ")
_NUMBERS = re.compile(r"\d+(,\d+){2,}")
_CODE = re.compile(r"([^\W\d_]{1,4})[-_]?\d+")
_PLURALS = ("tools", "cutters", "werkzeuge", "outils", "herramientas", "ferramentas", "utensili")


class KitHints(NamedTuple):
    """What a scenario says that bears on how its routing is read.

    `names` have keys of their own, and so are no lists. `has_kits` says that it sets
    `tooling.kits`, and `has_magazines` that it sets slots. `has_orders` says that it has an order
    list. `machines` have keys of their own.
    """

    names: Collection[str] = ()
    has_kits: bool = False
    has_magazines: bool = False
    has_orders: bool = False
    machines: Collection[str] = ()
    objective: str = "makespan"


def means_several(heading: str) -> bool:
    """Whether a heading, such as `Tools` or `Tool list`, says that a cell may hold several."""
    return heading_of(heading).rank("kit") is not None or any(
        word in _PLURALS for word in map(folded, heading.split())
    )


def split_list(cell: str) -> list[str]:
    """The names in a cell that is known to hold a list."""
    if _NUMBERS.fullmatch(cell):
        return cell.split(",")
    pieces = [piece for part in _TOGETHER.split(cell) for piece in _pieces(part, _LISTED)]
    return [name for piece in pieces for name in _codes(piece.split()) or [piece]]


def lists_codes(cell: str) -> bool:
    """Whether a cell holds several codes, as `T1;T2` does."""
    return len(_codes(split_list(cell))) > 1


def listed_kits(names: Sequence[str], heading: str, hints: KitHints) -> dict[str, list[str]]:
    """The names of a routing's tool column that are lists beyond doubt, each with its tools.

    The column must show that its sign separates names: a list holds only codes such as T1, or one
    of its names also stands alone. For `+` it is enough that two lists share a name.
    """
    cells = [name for name in names if name not in hints.names and not _CHOICE.search(name)]
    joined = {name: tools for name in cells if len(tools := _pieces(name, _TOGETHER)) > 1}
    uses = Counter([*names, *(tool for tools in joined.values() for tool in set(tools))])
    shared = any(
        _codes(tools) or (_are_names(tools) and any(uses[tool] > 1 for tool in tools))
        for tools in joined.values()
    )
    kits = joined if shared else {}
    if means_several(heading) or hints.has_magazines:
        lists = {name: tools for name in cells if len(tools := split_list(name)) > 1}
        alone = set(names)
        if heading_of(heading).rank("kit") is not None or any(
            _codes(tools) or (_are_names(tools) and alone.intersection(tools))
            for name, tools in lists.items()
            if tools != joined.get(name)
        ):
            kits = lists
    return {name: list(dict.fromkeys(tools)) for name, tools in kits.items()}


def _pieces(cell: str, sign: re.Pattern[str]) -> list[str]:
    return [piece for piece in map(str.strip, sign.split(cell)) if piece]


def _codes(names: list[str]) -> list[str]:
    """The names, if all are numbers after the same letters; else none."""
    codes = [_CODE.fullmatch(name) for name in names]
    return names if all(codes) and len({code[1] for code in codes if code}) == 1 else []


def _are_names(pieces: list[str]) -> bool:
    """Not so in `End mill, 10 mm`."""
    return all(map(str.isdecimal, pieces)) or not any(piece[0].isdecimal() for piece in pieces)
