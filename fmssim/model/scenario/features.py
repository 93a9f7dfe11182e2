"""The features that a scenario can have beyond machines, single tools and the makespan.

Solvers, moves and the lower bound each list the features that they support. So a feature that is
added here is rejected or left to a more general method until it is added to those lists.
"""

from collections.abc import Sequence
from enum import Enum, unique

# These keys describe the work itself, which every solver handles.
BASIC_KEYS = (
    "name",
    "time_unit",
    "start",
    "orders",
    "parts.*.quantity",
    "parts.*.lot",
    "machines.*.count",
)
_DRIVING = tuple(f"transport.{key}" for key in ("travel", "layout", "speed", "scale", "handling"))


@unique
class Feature(Enum):
    """A feature's name in messages, and the keys that control it. `*` stands for any name."""

    TOOL_COPIES = "tool copies", ("tools.*.copies", "tooling.copies")
    UNLIMITED_COPIES = "unlimited copies", ("tools.*.copies", "tooling.copies")
    KITS = "kits", ("tooling.kits",)
    MAGAZINES = "magazines", ("tooling.slots", "machines.*.slots")
    PRELOADING = "preloaded magazines", ("tooling.preloaded",)
    TOOL_LIFE = "tool life", ("tools.*.life", "tools.*.renew")
    PARTS_STAY = "parts that stay on one machine", ("policy",)
    TOOLS_STAY = "tools that stay on one machine", ("policy",)
    TOOL_CHANGES = "tool changes", ("setup.tool_change", "tools.*.change", "machines.*.tool_change")
    MACHINE_TOOL_CHANGES = "change times that differ by machine", ("machines.*.tool_change",)
    PART_LOADING = "part loading", ("setup.part_load",)
    CHANGEOVERS = (
        "changeovers",
        ("setup.changeover", "setup.changeover_scale", "machines.*.changeover", "parts.*.family"),
    )
    OPERATORS = "operators", ("operators", "machines.*.operator")
    OPERATOR_HOURS = "operators' hours", ("operators",)
    FIXTURES = "fixtures", ("fixtures", "parts.*.fixture")
    PLACES = "the limit on buffer places", ("buffers", "machines.*.places")
    STORE = "the central buffer", ("buffers.store",)
    PART_TRANSPORT = "part transport", _DRIVING
    TOOL_TRANSPORT = (
        "tool transport",
        (*_DRIVING, "transport.tool_travel", "transport.tools_preloaded"),
    )
    RETURN_TRIPS = "return trips", ("transport.return_parts",)
    PART_AGV_LIMIT = "the limit on part AGVs", ("transport.part_agvs",)
    TOOL_AGV_LIMIT = "the limit on tool AGVs", ("transport.tool_agvs",)
    PALLET_LIMIT = "the limit on pallets", ("pallets",)
    RELEASE_DATES = "release dates", ("parts.*.release",)
    MAINTENANCE = "maintenance", ("maintenance",)
    BREAKS = "breaks", ("maintenance", "calendar", "machines.*.open")
    TARDINESS = "the objective tardiness", ("objective", "parts.*.due")
    FLOW_TIME = "the objective flow-time", ("objective",)
    LATE_PARTS = "the objective late-parts", ("objective", "parts.*.due")
    MAX_LATENESS = "the objective max-lateness", ("objective", "parts.*.due")
    WEIGHTS = "weights of parts", ("parts.*.weight",)
    VARIATION = "stochastic times", ("variation",)
    BREAKDOWNS = "breakdowns", ("breakdowns",)
    CONTROL = "the control rules", ("control",)
    INITIAL_STATE = "an initial state", ()

    def __init__(self, label: str, keys: tuple[str, ...]) -> None:
        self.label, self.keys = label, keys

    def has_key(self, path: Sequence[str]) -> bool:
        """Whether the key with this path is one of this feature's, or lies inside one."""
        return any(matches(pattern, path) for pattern in self.keys)


Features = frozenset[Feature]

# Plans are made for nominal times and the default control, so no solver has to model these.
SIMULATION_ONLY: Features = frozenset({Feature.VARIATION, Feature.BREAKDOWNS, Feature.CONTROL})

# The objectives other than the makespan, of which at most one is active.
OBJECTIVE_FEATURES: Features = frozenset(
    {Feature.TARDINESS, Feature.FLOW_TIME, Feature.LATE_PARTS, Feature.MAX_LATENESS}
)

# With any of these, a simulated schedule has tool records.
TOOLING_FEATURES: Features = frozenset(
    {
        Feature.UNLIMITED_COPIES,
        Feature.KITS,
        Feature.MAGAZINES,
        Feature.PRELOADING,
        Feature.TOOL_LIFE,
        Feature.MACHINE_TOOL_CHANGES,
    }
)

# The shop-floor constraints: changeovers, operators, fixtures and buffer places.
FLOOR_FEATURES: Features = frozenset(
    {
        Feature.CHANGEOVERS,
        Feature.OPERATORS,
        Feature.OPERATOR_HOURS,
        Feature.FIXTURES,
        Feature.PLACES,
        Feature.STORE,
    }
)

# What `Scenario.ideal` keeps. It takes away every other feature.
KEPT_WHEN_IDEAL: Features = frozenset(
    {
        Feature.PARTS_STAY,
        Feature.TOOLS_STAY,
        Feature.RELEASE_DATES,
        Feature.MAINTENANCE,
        Feature.BREAKS,
        Feature.TARDINESS,
        Feature.FLOW_TIME,
        Feature.LATE_PARTS,
        Feature.MAX_LATENESS,
        Feature.WEIGHTS,
        Feature.INITIAL_STATE,
    }
)


def matches(pattern: str, path: Sequence[str]) -> bool:
    """Whether a key's path begins with a dotted pattern."""
    pieces = pattern.split(".")
    return len(pieces) <= len(path) and all(
        piece in ("*", name) for piece, name in zip(pieces, path, strict=False)
    )
