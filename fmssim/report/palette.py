"""The colours of every chart and page, following Okabe and Ito's set for colour-blind readers."""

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
YELLOW = "#f0e442"

SERIES = (BLUE, ORANGE, GREEN, PURPLE, RED, SKY, INK)
MARKERS = ("o", "s", "^", "D", "v", "P", "X")  # one for each series, for print in grey
HEAT_MAP = "Blues"


class Style(NamedTuple):
    """How a state is named and drawn. The `hatch` distinguishes similar colours."""

    label: str
    colour: str
    hatch: str = ""


# In the order in which states are stacked: work, then lost time, then idle time.
STATES = {
    "processing": Style("Processing", BLUE),
    "attending": Style("Attending", "#143d63"),
    "held": Style("Holding a part", "#5f7f9b"),
    "setup": Style("Setup", ORANGE),
    "changeover": Style("Changeover", "#8c5a14"),
    "loaded": Style("Loaded trip", GREEN),
    "travelling": Style("Travelling", GREEN),
    "empty": Style("Empty trip", "#7fcdb5", "\\"),
    "maintenance": Style("Maintenance or break", "#6b7480", "/"),
    "broken": Style("Breakdown", RED, "x"),
    "waiting-for-part": Style("Waiting for a part", "#a9d6f2"),
    "waiting-for-tool": Style("Waiting for a tool", PURPLE),
    "waiting-for-operator": Style("Waiting for an operator", YELLOW),
    "blocked": Style("Blocked", "#5d3a8e", "\\"),
    "waiting-for-fixture": Style("Waiting for a fixture", "#a3b8ca"),
    "waiting-for-room": Style("Waiting for buffer space", "#8a6bb8"),
    "in-store": Style("In the central buffer", "#cbbbe3", "/"),
    "waiting-for-maintenance": Style("Waiting for maintenance", "#b9bfc8"),
    "waiting": Style("Waiting", "#efe3a1"),
    "idle": Style("Idle", GRID),
    "closed": Style("Closed", "#d6cfc0"),
    "away": Style("Off shift", "#c4cad2", "/"),
    "in-magazine": Style("In the magazine", "#ecd0e1"),
}

# The tool records that a Gantt chart marks.
MARKS = {"in": Style("Tool change", INK), "renewed": Style("Tool renewal", RED)}

# What a re-plan changed about an operation, as a stripe under its bar. The bar has a part's
# colour, so the stripe is black for a new decision and grey for a mere shift in time.
CHANGES = {
    "machine": Style("Different machine", INK),
    "tool": Style("Different tool", INK),
    "order": Style("Resequenced", INK),
    "time": Style("Time shifted", "#a9b1bc"),
    "added": Style("Added", INK),
}
PAST_OPACITY = 0.4  # of a bar that ends before the re-planning time
CLOSED_OPACITY = 0.4  # of the shade behind all lanes while no machine is open

KINDS = {
    "machine": Style("Machines", BLUE),
    "operator": Style("Operators", RED),
    "fixture": Style("Fixtures", MUTED),
    "tool": Style("Tools", PURPLE),
    "part-agv": Style("Part AGVs", GREEN),
    "tool-agv": Style("Tool AGVs", ORANGE),
}
