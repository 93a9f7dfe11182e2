"""The colours of every chart and page, after Okabe and Ito's set for colour-blind readers."""

from typing import NamedTuple

INK = "#1b2430"
MUTED = "#5b6675"
GRID = "#e3e7ec"
STRIPE = "#f5f7f9"

BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
RED = "#d55e00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"

SERIES = (BLUE, ORANGE, GREEN, PURPLE, RED, SKY, INK)
MARKERS = ("o", "s", "^", "D", "v", "P", "X")  # one for each series, for print in grey
HEAT_MAP = "Blues"


class Look(NamedTuple):
    """How a state is named and drawn. A `hatch` tells it apart where colour cannot."""

    label: str
    colour: str
    hatch: str = ""


# In the order in which states are stacked: work first, then losses, then nothing to do.
STATES = {
    "processing": Look("Processing", BLUE),
    "setup": Look("Setup", ORANGE),
    "loaded": Look("Loaded trip", GREEN),
    "travelling": Look("Travelling", GREEN),
    "empty": Look("Empty leg", "#7fcdb5", "\\"),
    "maintenance": Look("Maintenance or break", "#6b7480", "/"),
    "broken": Look("Breakdown", RED, "x"),
    "waiting-for-part": Look("Waiting for a part", "#a9d6f2"),
    "waiting-for-tool": Look("Waiting for a tool", PURPLE),
    "waiting-for-maintenance": Look("Waiting for maintenance", "#b9bfc8"),
    "waiting": Look("Waiting", "#efe3a1"),
    "idle": Look("Idle", GRID),
}

KINDS = {
    "machine": Look("Machines", BLUE),
    "tool": Look("Tools", PURPLE),
    "part-agv": Look("Part AGVs", GREEN),
    "tool-agv": Look("Tool AGVs", ORANGE),
}
