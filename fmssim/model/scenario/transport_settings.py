"""The keys of `[transport]`."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fmssim.model import limits
from fmssim.model.scenario.values import Count, Flag, Name, Section, Signed, Span, Time


def _node_name(given: Any) -> Any:
    return str(given) if type(given) is int else given


def _as_list(given: Any) -> Any:
    return [given] if isinstance(given, str | int) else given


Node = Annotated[Name, BeforeValidator(_node_name)]
Nodes = Annotated[tuple[Node, ...], BeforeValidator(_as_list), Field(min_length=1)]


class TravelTable(Section):
    """`times[a][b]` is the drive from `stations[a]` to `stations[b]`.

    Unless the table says what it `holds`, it has distances if a speed is set and no layout is.
    """

    stations: tuple[str, ...]
    times: tuple[tuple[Time, ...], ...]
    holds: Literal["times", "distances"] | None = None

    @model_validator(mode="after")
    def _square(self) -> Self:
        size = len(self.stations)
        if len(set(self.stations)) < size:
            raise ValueError("a station is listed twice; keep one")
        if len(self.times) != size or any(len(row) != size for row in self.times):
            raise ValueError(f"{size} stations need {size} rows of {size} times")
        return self


class Layout(Section):
    """One-way `paths` of from, to and length, between nodes that may have `positions`.

    A station is the node of its own name, unless `stations` lists the nodes that reach it.
    """

    paths: Annotated[tuple[tuple[Node, Node, Time], ...], Field(max_length=limits.PATHS)]
    positions: dict[str, tuple[Signed, Signed]] = {}
    stations: dict[str, Nodes] = {}


class Transport(Section):
    travel: Time | TravelTable = 0
    tool_travel: Time | TravelTable | None = None
    layout: Layout | None = None
    speed: Span | None = None
    scale: Time = 1
    handling: Time = 0
    part_agvs: Count = "unlimited"
    tool_agvs: Count = "unlimited"
    return_parts: Flag = False
    tools_preloaded: Flag = False

    def has_distances(self, table: object) -> bool:
        """Whether the value of `travel` or `tool_travel` is to be divided by the speed."""
        if not isinstance(table, TravelTable):
            return False
        return table.holds == "distances" if table.holds else bool(self.speed and not self.layout)
