"""The objects of a VDMA LIF file that bear on travel, under their names in versions 1 and 2."""

from typing import Annotated, Any

from pydantic import (
    AliasChoices,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)
from pydantic.alias_generators import to_camel

from fmssim.formats.layout.lengths import MAX_LENGTH
from fmssim.model.errors import MAX_PROBLEMS, refuse


def _not_a_truth_value(value: Any) -> Any:
    return str(value) if isinstance(value, bool) else value


def _named(*names: str) -> Any:
    return Field(default=None, validation_alias=AliasChoices(*names))


Metres = Annotated[float, BeforeValidator(_not_a_truth_value), Field(ge=-MAX_LENGTH, le=MAX_LENGTH)]


class LifObject(BaseModel):
    """Exports write numbers as text, ids as numbers, and null for what they leave out."""

    model_config = ConfigDict(
        alias_generator=to_camel, coerce_numbers_to_str=True, allow_inf_nan=False, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value not in (None, "")}


class Point(LifObject):
    x: Metres
    y: Metres


class Series(LifObject):
    manufacturer: str = ""
    series_name: str


class LoadRestriction(LifObject):
    unloaded: bool = True
    loaded: bool = True
    load_set_names: list[str] = Field(default_factory=list)


class Trajectory(LifObject):
    control_points: list[Point] = Field(default_factory=list)


class GuideLine(LifObject):
    length: float | None = None


class TypeProperty(LifObject):
    """What holds on a node or edge for some types of vehicle."""

    type_id: str | None = _named("vehicleTypeId", "mobileRobotTypeId")
    mobile_robot_type_ids: list[str] = Field(default_factory=list)
    mobile_robot_types: list[Series] = Field(default_factory=list)
    load_restriction: LoadRestriction | None = None
    max_speed: float | None = _named("maxSpeed", "maximumSpeed")
    trajectory: Trajectory | None = None
    physical_line_guided_property: GuideLine | None = None
    rotation_at_start_node_allowed: str = "BOTH"
    rotation_at_end_node_allowed: str = "BOTH"

    @property
    def types(self) -> list[str]:
        series = [f"{s.manufacturer}.{s.series_name}".lstrip(".") for s in self.mobile_robot_types]
        return [*filter(None, [self.type_id]), *self.mobile_robot_type_ids, *series]


class Node(LifObject):
    node_id: str
    node_name: str = ""
    node_position: Point
    properties: list[TypeProperty] | None = _named(
        "vehicleTypeNodeProperties", "mobileRobotTypeNodeProperties"
    )


class Edge(LifObject):
    edge_id: str = ""
    start_node_id: str
    end_node_id: str
    properties: list[TypeProperty] | None = _named(
        "vehicleTypeEdgeProperties", "mobileRobotTypeEdgeProperties"
    )


class Station(LifObject):
    station_id: str
    station_name: str = ""
    interaction_node_ids: list[str] = Field(default_factory=list)


class Layout(LifObject):
    layout_level_id: str = ""
    nodes: list[Node] = Field(default_factory=list)
    edges: list[Edge] = Field(default_factory=list)
    stations: list[Station] = Field(default_factory=list)


class Origin(LifObject):
    origin_id: str = ""
    layouts: list[Layout]


class MetaInformation(LifObject):
    lif_version: str = ""


class LifDocument(LifObject):
    """Version 1 has `layouts`, and version 2 has them within `origins`."""

    meta_information: MetaInformation | None = None
    layouts: list[Layout] = Field(default_factory=list)
    origins: list[Origin] = Field(default_factory=list)

    def levels(self) -> list[tuple[tuple[str, str], Layout]]:
        """Each layout, after its origin and level."""
        origins = [("", self.layouts), *((one.origin_id, one.layouts) for one in self.origins)]
        return [((name, one.layout_level_id), one) for name, own in origins for one in own]


def parse_lif(data: dict[str, Any], source: str) -> LifDocument:
    try:
        return LifDocument.model_validate(data)
    except ValidationError as error:
        details = error.errors()
    problems = [
        f"{'.'.join(map(str, detail['loc']))}: "
        + {
            "missing": "this key is required; add it",
            "model_type": "this must be an object; correct it",
        }.get(detail["type"], f"{detail['msg'].lower()}; correct it")
        for detail in details[:MAX_PROBLEMS]
    ]
    refuse(source, problems, len(details))
    raise AssertionError(details)
