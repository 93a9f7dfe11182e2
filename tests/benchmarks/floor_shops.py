"""Write larger shops with changeovers, with operators and with blocking.

    python -m tests.benchmarks.floor_shops FOLDER

FOLDER gets a benchmark folder for each kind, with two job shops and a flexible one.
"""

import random
from pathlib import Path

import click

import fmssim
from tests.builders import scenario_of

# Parts, machines, and the most machines that an operation can choose from.
SHAPES = {"job-20x10": (20, 10, 1), "flexible-30x15": (30, 15, 3), "job-50x20": (50, 20, 1)}
FAMILIES = 8
OPERATORS_PER_MACHINE = 0.8


def routing_rows(rng, parts, machines, options):
    """Each part visits every machine once, or does that operation on another in a similar time."""
    names = [f"m{number + 1}" for number in range(machines)]
    for part in range(parts):
        for step, machine in enumerate(rng.sample(names, machines)):
            time, others = rng.randint(1, 99), [name for name in names if name != machine]
            yield f"p{part + 1}", str(step + 1), machine, None, time
            for other in rng.sample(others, rng.randrange(options)):
                yield f"p{part + 1}", str(step + 1), other, None, round(time * rng.uniform(1, 1.3))


def changeovers(rng, routing):
    """One table for all machines. It need not obey the triangle inequality."""
    families = [f"f{number + 1}" for number in range(FAMILIES)]
    table = {
        "families": families,
        "first": [rng.randint(10, 50) for _ in families],
        "times": [[0 if a == b else rng.randint(10, 50) for b in families] for a in families],
    }
    parts = {name: {"family": families[n % FAMILIES]} for n, name in enumerate(routing.parts)}
    return {"setup.changeover": table, "parts": parts}


def operators(rng, routing):
    return {
        "operators": [{"count": round(OPERATORS_PER_MACHINE * len(routing.machines))}],
        "machines": {name: {"operator": "always"} for name in routing.machines},
    }


def blocking(rng, routing):
    return {"buffers": {"places": 0, "store": False}}


KINDS = {"changeovers": changeovers, "operators": operators, "blocking": blocking}


def floor_shop(kind, shape, seed):
    rng = random.Random(f"{kind}/{shape}/{seed}")
    scenario = scenario_of(list(routing_rows(rng, *SHAPES[shape])))
    return scenario.changed(KINDS[kind](rng, scenario.routing))


def write_shops(folder, seed):
    for kind in KINDS:
        (folder / kind).mkdir(parents=True, exist_ok=True)
        for shape in SHAPES:
            fmssim.save(floor_shop(kind, shape, seed), folder / kind / f"{shape}.toml")
        rows = ["instance,file,lower,upper", *(f"{shape},{shape}.toml,," for shape in SHAPES)]
        (folder / kind / "bounds.csv").write_text("\n".join(rows) + "\n")


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--seed", type=int, default=1, show_default=True)
def main(folder, seed):
    write_shops(folder, seed)


if __name__ == "__main__":
    main()
