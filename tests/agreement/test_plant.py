"""Orders, lots and calendars, in random combination with the other rules."""

from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario.features import SIMULATION_ONLY, Feature
from fmssim.planning import solve
from tests.agreement.assertions import assert_decoder_agrees
from tests.agreement.examples import ALL_FEATURES, run_examples
from tests.random_cases import random_scenario

FEATURES = ALL_FEATURES - SIMULATION_ONLY - {Feature.INITIAL_STATE}
HOURS = ["00:00-00:20, 00:25-24:00", "Mon-Fri 00:05-00:45", "Mon 00:00-00:30, 00:33-02:00"]


def order_lines(rng, products):
    return [
        {
            "order": f"W{rng.randrange(3)}",
            "part": rng.choice(products),
            "quantity": rng.randint(1, 4),
            "lot": rng.choice([2, 3, "all"]),
            "due": rng.choice([5, "2027-03-01T00:20", "2027-03-01"]),
        }
        for _ in range(rng.randint(1, 3))
    ]


def orders_in_lots(rng, features):
    scenario = random_scenario(rng, features)
    keys = {
        "start": "2027-03-01T00:00",
        "time_unit": "min",
        "orders": order_lines(rng, scenario.routing.parts),
        "parts": {
            name: own.model_dump(include={"family", "fixture", "weight", "release"})
            for name, own in scenario.settings.parts.items()
        },
        rng.choice(["calendar.open", f"machines.{scenario.routing.machines[0]}.open"]): rng.choice(
            HOURS
        ),
        "calendar.closed": rng.choice([[], ["2027-03-02"]]),
    }
    scenario = scenario.changed(keys)
    try:
        plan = solve(scenario, solver="rule", workers=1)
    except NoScheduleError:  # a lot may outlast a tool, a gap or the operators' hours
        assert scenario.features & {Feature.TOOL_LIFE, Feature.MAINTENANCE, Feature.OPERATOR_HOURS}
        return None
    assert_decoder_agrees(scenario, plan)
    assert plan.search.lower_bound <= plan.search.value
    return scenario


def test_decoder_simulation_verifier_and_bound_agree_on_orders_in_lots_with_a_calendar():
    run_examples(orders_in_lots, 80, FEATURES, in_pairs=False)
