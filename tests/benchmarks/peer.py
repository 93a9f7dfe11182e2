"""PyJobShop in an environment of its own, with its schedules checked by our verifier."""

import json
import os
import subprocess
import venv
from pathlib import Path

import numpy as np

from fmssim.analysis import totals, verify
from fmssim.model.errors import InputError
from fmssim.model.scenario.changeovers import UNUSED
from fmssim.model.scenario.features import Feature
from fmssim.model.schedule import OperationRecord, Schedule
from fmssim.planning.least_changeovers import changeover_times

REQUIREMENT = "pyjobshop==0.0.9"
PEER_SCRIPT = Path(__file__).with_name("pyjobshop_side.py")
MODELLED = {Feature.TARDINESS, Feature.WEIGHTS}
MODELLED_ALONE = {Feature.CHANGEOVERS, Feature.OPERATORS, Feature.PLACES}


def peer_python(folder):
    """The interpreter of the environment in `folder`, which is made first if there is none."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    unfinished = folder / "unfinished"
    if not folder.exists() or unfinished.exists():
        folder.mkdir(parents=True, exist_ok=True)
        unfinished.touch()
        venv.create(folder, with_pip=True)
        if subprocess.run([python, "-m", "pip", "install", "-q", REQUIREMENT]).returncode:
            raise InputError(f"{folder}: pip could not install {REQUIREMENT}; see its message")
        unfinished.unlink()
    if not python.exists() or _run([python, "-c", "import pyjobshop"]).returncode:
        raise InputError(
            f"{folder}: this is not an environment with PyJobShop; "
            "name one that is, or a new folder in which to make it"
        )
    return python


def check_comparable(instance):
    """The peer's model has machines, tools and weighted tardiness, or one rule of the floor."""
    if uncovered := _uncovered(instance.scenario.shop):
        raise InputError(
            f"{instance.name}: the peer's model does not cover {uncovered}; "
            "leave this instance out with --only"
        )


def _uncovered(shop):
    if others := shop.features - MODELLED - MODELLED_ALONE:
        return min(feature.label for feature in others)
    if shop.features & MODELLED_ALONE and (len(shop.features) > 1 or shop.tools):
        labels = sorted(feature.label for feature in shop.features) + ["tools"] * bool(shop.tools)
        return f"{' and '.join(labels)} together"
    if shop.places and list(shop.places.capacity.values()) != [1] * len(shop.machines):
        return "places other than 0"
    return None


def peer_request(shop):
    """The shop for the peer, which multiplies all times by `scale`.

    Where parts block machines, each holds its last machine for one scaled unit after it has taken
    the next, which forbids swaps. All those units together are less than one tick.
    """
    columns = (shop.operation_of, shop.option_machine, shop.option_kit, shop.option_time)
    attendance = shop.operators.attendance if shop.operators else ()
    return {
        "machines": len(shop.machines),
        "copies": shop.copies.tolist(),
        "part_start": shop.part_start.tolist(),
        "options": np.column_stack(columns).tolist(),
        "objective": shop.objective,
        "due": np.minimum(shop.due, shop.value_ceiling).tolist(),
        "weight": shop.weight.tolist(),
        "changeovers": list(_changeovers(shop)) if shop.changeovers else [],
        "operators": len(shop.operators.hours) if shop.operators else 0,
        "attended": [machine for machine, own in enumerate(attendance) if own == "always"],
        "horizon": _horizon(shop) if shop.features & MODELLED_ALONE else None,
        "blocks": bool(shop.places),
        "scale": len(shop.operations) - len(shop.parts) + 1 if shop.places else 1,
    }


def _horizon(shop):
    """The parts end by then if they run one after the other. It narrows the peer's domains."""
    work = np.maximum.reduceat(shop.option_time, shop.option_start[:-1])
    return int((work + (shop.changeovers.longest if shop.changeovers else 0)).sum()) + 1


def _changeovers(shop):
    """Each machine, its operations, and the times between them, with a last row for the first."""
    for machine in range(len(shop.machines)):
        own = np.flatnonzero(shop.option_machine == machine)
        times = changeover_times(shop, np.append(own, UNUSED)[:, None], own)
        yield machine, shop.operation_of[own].tolist(), times.tolist()


def run_peer(python, scenario, seconds, workers, seed):
    """The peer's verified value and its times. The value is None if it gave no schedule."""
    request = peer_request(scenario.shop) | {"seconds": seconds, "workers": workers, "seed": seed}
    finished = _run([python, PEER_SCRIPT], json.dumps(request))
    if finished.returncode:
        cause = (finished.stderr.strip().splitlines() or [f"status {finished.returncode}"])[-1]
        return {"value": None, "reason": f"the peer failed: {cause}"}
    answer = json.loads(finished.stdout)
    tasks = answer.pop("tasks")
    return answer | verified_value(scenario, tasks)


def verified_value(scenario, tasks):
    """The objective's value for (option, start, end) triples, if our verifier accepts them."""
    if not tasks:
        return {"value": None, "reason": "the peer found no schedule"}
    shop = scenario.shop
    records = [
        OperationRecord(
            part=shop.parts[shop.part_of[shop.operation_of[option]]],
            operation=shop.operations[shop.operation_of[option]],
            machine=shop.machines[shop.option_machine[option]],
            tool=(*shop.kit_names, None)[shop.option_kit[option]],
            copy=None,
            setup_start=None,
            start=start,
            end=end,
        )
        for option, start, end in tasks
    ]
    schedule = Schedule(shop.resolution, tuple(records))
    if violations := verify(scenario, schedule):
        return {"value": None, "reason": f"the peer's schedule breaks a rule: {violations[0]}"}
    return {"value": totals(scenario, schedule)["value"], "reason": ""}


def _run(command, text=""):
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8")
