"""The columns of a dispatch list, which a planner may fill in and hand back as a record."""

from collections.abc import Sequence

from fmssim.formats.tables.grid import map_distinct
from fmssim.formats.tables.table import Table
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.scenario.shop import Shop


def is_dispatch_list(cells: Sequence[str]) -> bool:
    """Whether this is the header of one of fmssim's own lists by machine."""
    return cells[0] == "machine" and "setup_start" in cells


def use_plain_names(table: Table, shop: Shop) -> None:
    """A kit stands for its tools, `T1#2` for the tool T1, and `F1#2` for the second fixture."""
    header = table.header
    if not is_dispatch_list(header.cells):
        return
    tools, known = table.column("tool"), set(shop.kit_names)
    tools[:] = map_distinct(tools, lambda name: name if name in known else _base(name, known))
    if "kit" in header.cells and "tool" in header.columns:
        kits = table.cells[:, header.columns.setdefault("kit", header.cells.index("kit"))]
        tools[kits.astype(bool)] = kits[kits.astype(bool)]
    kinds = {shop.resources[kind].name for kind in shop.resources_of(ResourceKind.FIXTURE)}
    fixtures = table.column("fixture")
    fixtures[:] = map_distinct(fixtures, lambda name: _fixture_number(name, kinds))


def take_descriptions(table: Table, parts: Sequence[str], shop: Shop) -> None:
    """A column of products or pieces counts as read if it agrees with the scenario."""
    header = table.header
    for name, values in (("product", shop.part_products), ("pieces", shop.part_pieces.tolist())):
        if name in header.cells and header.cells.index(name) not in header.columns.values():
            own = dict(zip(shop.parts, map(str, values), strict=True))
            cells = table.cells[:, header.cells.index(name)]
            if all(own.get(part, cell) == cell for part, cell in zip(parts, cells, strict=True)):
                header.columns[name] = header.cells.index(name)


def _base(name: str, known: set[str]) -> str:
    base = name.rpartition("#")[0]
    return base if base in known else name


def _fixture_number(name: str, kinds: set[str]) -> str:
    base, _, number = name.rpartition("#")
    return "" if name in kinds else number if base in kinds else name
