"""Held-out instances, generated with a seed that was never used in tuning.

If you tune on any of them, change the seed before you measure again.
"""

import fmssim
from fmssim.experiments.benchmark.instances import Instance
from fmssim.experiments.study.shapes import SHAPES
from tests.benchmarks import floor_shops

SEED = 4711
FLEETS_SETUPS_AND_SHIFTS = {
    "transport": {"travel": 4, "part_agvs": 12, "tool_agvs": 12},
    "setup": {"tool_change": 2, "part_load": 1},
    "maintenance": [{"start": 160, "duration": 80, "every": 240, "pauses": True}],
}


def large_shapes():
    """One instance of each large shape in the paper's Table 4."""
    shapes = [shape for shape in SHAPES.values() if shape.size == "large"]
    return [
        Instance(shape.name, fmssim.generate(shape.notation, seed=SEED + number), None, None)
        for number, shape in enumerate(shapes)
    ]


def floor(kind):
    return [
        Instance(shape, floor_shops.floor_shop(kind, shape, SEED), None, None)
        for shape in floor_shops.SHAPES
    ]


def five_thousand_operations():
    plain = fmssim.generate("p(500)o(10)m(40)l(60)", seed=SEED, options=6)
    return [
        Instance("the paper's assumptions", plain, None, None),
        Instance("fleets, setups and shifts", plain.changed(FLEETS_SETUPS_AND_SHIFTS), None, None),
    ]
