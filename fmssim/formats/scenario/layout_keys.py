"""`transport.layout`: a file, or a table in which `paths` and `positions` may name files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fmssim.formats.layout.reading import LayoutFile, read_layout, read_positions
from fmssim.formats.layout.station_names import station_matcher
from fmssim.formats.read_options import ReadOptions
from fmssim.formats.text.names import name_matcher

_WHOLE, _PATHS, _POSITIONS = LAYOUT_KEYS = (
    "transport.layout",
    "transport.layout.paths",
    "transport.layout.positions",
)
LAYOUT_PLACEHOLDER: dict[str, Any] = {"paths": []}  # while the other keys are checked


def read_layout_keys(
    value: Any, files: Mapping[str, Path], machines: Sequence[str], options: ReadOptions
) -> LayoutFile:
    """The layout with its `files` read. The settings reject keys of a wrong type later."""
    if _WHOLE in files:
        return read_layout(files[_WHOLE], machines, options)
    if _PATHS not in files:
        rows = value.get("paths")
        rows = [row for row in rows if _is_list(row)] if _is_list(rows) else []
        names = list(dict.fromkeys(str(name) for row in rows for name in row[:2]))
        read = read_positions(files[_POSITIONS], names, machines)
        return read._replace(table={**read.table, **value, "positions": read.table["positions"]})
    read = read_layout(files[_PATHS], machines, options, files.get(_POSITIONS))
    layout = {**value, **read.table}
    given = value.get("positions")
    if given is not None and _POSITIONS not in files:
        is_table = isinstance(given, Mapping)
        layout["positions"] = {**read.table.get("positions", {}), **given} if is_table else given
    if (given := value.get("stations")) is not None:
        is_table = isinstance(given, Mapping)
        layout["stations"] = _stations(read.table, given, machines) if is_table else given
    return read._replace(table=layout)


def _stations(
    layout: Mapping[str, Any], given: Mapping[str, Any], machines: Sequence[str]
) -> dict[str, Any]:
    """A station of the shop may be given by nodes of the file, or by stations of a LIF file."""
    own, as_station = layout.get("stations", {}), station_matcher(machines)
    known = {*own, *(node for path in layout["paths"] for node in path[:2])}
    as_known = name_matcher(known)

    def match_name(name: object) -> str:
        return str(name) if str(name) in known else as_known(as_station(str(name)))

    named = {
        as_station(station): list(map(match_name, names if _is_list(names) else [names]))
        for station, names in given.items()
    }
    taken = {name for names in named.values() for name in names}
    return {name: nodes for name, nodes in own.items() if name not in taken} | {
        station: [node for name in names for node in own.get(name, [name])]
        for station, names in named.items()
    }


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple)
