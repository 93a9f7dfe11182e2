"""How near a short re-plan comes to a long one, on cells of 1,000 operations.

    python -m tests.benchmarks.replanning --seeds 3

Each cell is planned, and re-planned after a tenth of its makespan: once with its busiest machine
down for a quarter of the makespan, and once with a rush order of five parts.
"""

import random
from statistics import mean

import click

import fmssim
from tests.benchmarks.floor_shops import changeovers
from tests.builders import scenario_of

PARTS, OPERATIONS, MACHINES, TOOLS, RUSH_PARTS = 100, 10, 12, 40, 5


def routing_rows(rng, parts, with_tools):
    """An operation can choose from up to three machines, on which it takes a similar time."""
    machines = [f"m{number + 1}" for number in range(MACHINES)]
    for part in parts:
        for step in range(OPERATIONS):
            time, tool = rng.randint(5, 40), f"t{rng.randrange(TOOLS)}" if with_tools else None
            for machine in rng.sample(machines, rng.choice([1, 2, 2, 3, 3])):
                yield part, str(step + 1), machine, tool, round(time * rng.uniform(1, 1.3))


def agvs(rng, routing):
    stations = ["LU", *routing.machines]
    spots = [(rng.randrange(8), rng.randrange(5)) for _ in stations]
    times = [[abs(x - u) + abs(y - v) for u, v in spots] for x, y in spots]
    travel = {"stations": stations, "times": times}
    return {"transport": {"travel": travel, "part_agvs": 4, "tool_agvs": 4}}


def due_dates(rng, routing):
    parts = {name: {"due": rng.randint(300, 1900)} for name in routing.parts[:PARTS]}
    parts |= {name: {"due": 600, "weight": 3} for name in routing.parts[PARTS:]}
    return {"objective": "tardiness", "parts": parts}


def floor(rng, routing):
    return {
        "start": "2027-03-01T06:00",
        "time_unit": "min",
        "calendar.open": ["Mon-Fri 06:00-22:00"],
        "transport": {"travel": 2, "part_agvs": 3, "return_parts": True},
        "setup": {"part_load": 2, "changeover": 6},
        "parts": {name: {"family": f"f{n % 5}"} for n, name in enumerate(routing.parts)},
        "operators": [{"count": 4}],
        "buffers.places": 3,
        "pallets": 40,
    }


# For each kind of cell, whether it has tools, and its settings.
KINDS = {
    "plain": (False, lambda rng, routing: {}),
    "changeovers": (False, changeovers),
    "due-dates": (False, due_dates),
    "agvs": (True, agvs),
    "floor": (False, floor),
}


def cell(kind, draw, rush=0):
    (with_tools, settings), seed = KINDS[kind], f"{kind}{draw or ''}"
    parts = [*(f"p{n + 1}" for n in range(PARTS)), *(f"rush{n + 1}" for n in range(rush))]
    scenario = scenario_of(list(routing_rows(random.Random(seed), parts, with_tools)))
    return scenario.changed(settings(random.Random(seed), scenario.routing))


def events(kind, draw, first):
    """The changed scenarios by name, and the re-planning time."""
    at, machines = first.makespan // 10, first.utilization.query("kind == 'machine'")
    busiest = machines.loc[machines["utilization"].idxmax(), "name"]
    down = {"maintenance": [{"machine": busiest, "start": at, "duration": first.makespan // 4}]}
    return {"down": cell(kind, draw).changed(down), "rush": cell(kind, draw, RUSH_PARTS)}, at


@click.command()
@click.option("--kind", "kinds", multiple=True, type=click.Choice(list(KINDS)))
@click.option("--draw", default=0, help="Which random cells. Those of 0 were used in tuning.")
@click.option("--seeds", default=3)
@click.option("--long-seeds", default=3)
@click.option("--short", default=2.0, help="Seconds.")
@click.option("--long", default=30.0, help="Seconds.")
@click.option("--first", default=10.0, help="Seconds for the first plan.")
def main(kinds, draw, seeds, long_seeds, short, long, first):
    for kind in kinds or KINDS:
        planned = fmssim.run(cell(kind, draw), time_limit=first)
        scenarios, at = events(kind, draw, planned)
        for event, scenario in scenarios.items():
            runs = [
                [
                    fmssim.replan(scenario, planned, at, time_limit=limit, seed=s)
                    for s in range(count)
                ]
                for limit, count in ((short, seeds), (long, long_seeds))
            ]
            assert all(result.verified for own in runs for result in own)
            quick, slow = (mean(result.value for result in own) for own in runs)
            moves = [move for result in runs[0] for move in result.replanning.moves]
            kept = runs[0][0].replanning.kept_value
            click.echo(
                f"{kind} {event}: planned {planned.value}, kept {kept}, "
                f"{short:g} s {quick:.1f}, {long:g} s {slow:.1f}, gap {quick / slow - 1:.2%}; "
                f"{sum(move.change != 'time' for move in moves) / seeds:.0f} operations moved"
            )


if __name__ == "__main__":
    main()
