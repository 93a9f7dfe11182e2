"""Random shops with the rules of the floor that are small enough for brute force."""

import math
import os
import random

from fmssim.model.scenario.features import FLOOR_FEATURES, SIMULATION_ONLY, Feature
from tests import random_floor, random_tooling
from tests.brute_force import choices
from tests.builders import scenario_of
from tests.random_cases import AROUND_THE_FLOOR, TIMES, random_settings

# The operations of each part.
SHAPES = [(2, 2), (2, 2), (2, 1, 1), (2, 2, 1), (3, 2), (1, 1, 1), (1, 1, 1, 1), (3,)]
MAX_ASSIGNMENTS = 12
MAX_STEPS = 12
ALL_RULES = frozenset(Feature) - SIMULATION_ONLY - {Feature.INITIAL_STATE}


def tiny_floors(count, features=ALL_RULES):
    """Shops with some of these features, and at least one of the floor. Some have no schedule.

    BRUTE_FORCE_EXAMPLES replaces `count`, and BRUTE_FORCE_SEED gives other shops.
    """
    rng = random.Random(int(os.environ.get("BRUTE_FORCE_SEED", "1")))
    left = int(os.environ.get("BRUTE_FORCE_EXAMPLES", count))
    while left:
        scenario = _tiny_floor(rng, features)
        operations = range(len(scenario.shop.operations))
        assignments = math.prod(len(list(choices(scenario.shop, i))) for i in operations)
        is_tiny = assignments <= MAX_ASSIGNMENTS and _steps(scenario.shop) <= MAX_STEPS
        if is_tiny and scenario.features & FLOOR_FEATURES:
            left -= 1
            yield scenario


def _steps(shop):
    """About how many steps brute force has to put in order."""
    competing = {Feature.PART_AGV_LIMIT, Feature.TOOL_AGV_LIMIT, Feature.OPERATORS, Feature.STORE}
    kinds = 1 + len(shop.features & competing) + bool(shop.operators and shop.changeovers)
    return kinds * len(shop.operations)


def _tiny_floor(rng, features):
    def share(feature):
        return 0.4 if feature in AROUND_THE_FLOOR else 0.12

    chosen = [f for f in Feature if f in features & ALL_RULES and rng.random() < share(f)]
    machines, shape = ["m1", "m2", "m3"][: rng.choice([1, 2, 2, 2, 3])], rng.choice(SHAPES)
    quantity = 2 if shape[0] == shape[-1] and len(shape) > 1 and rng.random() < 0.4 else 1
    scenario = scenario_of(
        [
            (f"p{part + 1}", str(step + 1), machine, rng.choice([None, None, "l1", "l2"]), time)
            for part, operations in enumerate(shape[: len(shape) + 1 - quantity])
            for step in range(operations)
            for machine, time in {
                rng.choice(machines): rng.choice(TIMES) for _ in range(rng.choice([1, 1, 2]))
            }.items()
        ],
        parts={"p1": {"quantity": quantity}},
    )
    if Feature.KITS in chosen:
        kits = random_tooling.kits(rng, scenario.routing.tools, with_usage=False)
        scenario = scenario.changed({"tooling.kits": kits})
    if Feature.CHANGEOVERS in chosen:
        scenario = random_floor.with_routing_columns(rng, scenario)
    values = random_settings(rng, scenario, chosen)
    if "operators" in values and rng.random() < 0.2:
        shift = {"start": rng.choice([0, 3]), "duration": rng.choice([2, 6, 15])}
        scarce = [[{"count": 0}], [shift], [shift, *values["operators"]]]
        values["operators"] = rng.choice(scarce if Feature.OPERATOR_HOURS in chosen else scarce[:1])
    if Feature.MAINTENANCE in chosen and rng.random() < 0.2:
        values["maintenance"] = [{"start": rng.randint(2, 8), "duration": 1, "every": 5}]
    return scenario.changed(values)
