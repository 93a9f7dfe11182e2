"""PyJobShop in an environment of its own, with its schedules checked by our verifier."""

import json
import os
import re
import subprocess
import venv
from functools import partial
from pathlib import Path

import numpy as np

from fmssim.analysis import totals, verify
from fmssim.model.errors import InputError
from fmssim.model.scenario.changeovers import UNUSED
from fmssim.model.scenario.features import Feature
from fmssim.model.schedule import OperationRecord, Schedule, TripRecord
from fmssim.planning.least_changeovers import changeover_times

REQUIREMENT = "pyjobshop==0.0.9"
PEER_SCRIPT = Path(__file__).with_name("pyjobshop_side.py")
MODELLED = {Feature.TARDINESS, Feature.WEIGHTS}
PART_FLEET = {Feature.PART_TRANSPORT, Feature.PART_AGV_LIMIT}
BOTH_FLEETS = PART_FLEET | {Feature.TOOL_TRANSPORT, Feature.TOOL_AGV_LIMIT}
# Each of these has a model of its own, for the makespan.
WITHOUT_TOOLS = [{Feature.CHANGEOVERS}, {Feature.OPERATORS}, {Feature.PLACES}, PART_FLEET]
WITH_TOOLS = [{Feature.TOOL_CHANGES}, BOTH_FLEETS]
MAX_ARCS = 250_000
NO_SCHEDULE = "the peer found no schedule"
NEW_SOLUTION = re.compile(r"^#\d+ +([\d.]+)s +best:(\S+)", re.MULTILINE)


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
    if reason := why_not_comparable(instance.scenario.shop):
        raise InputError(f"{instance.name}: {reason}; leave this instance out with --only")


def why_not_comparable(shop):
    """Why the peer cannot run this shop, or None if it can."""
    if uncovered := _uncovered(shop):
        return f"the peer's model does not cover {uncovered}"
    if (arcs := sequence_arcs(shop)) > MAX_ARCS:
        return f"the peer's model would have {arcs:,} sequencing arcs, more than {MAX_ARCS:,}"
    return None


def _uncovered(shop):
    features = set(shop.features)
    if others := features.difference(MODELLED, *WITHOUT_TOOLS, *WITH_TOOLS):
        return min(feature.label for feature in others)
    if any(fleet.size is None for fleet in _fleets(shop).values()):
        return "an unlimited fleet"
    if features - MODELLED and features not in (WITH_TOOLS if shop.tools else WITHOUT_TOOLS):
        labels = sorted(feature.label for feature in features) + ["tools"] * bool(shop.tools)
        return f"{' and '.join(labels)} together"
    if features == BOTH_FLEETS and (shop.tools_preloaded or shop.option_kit.min() < 0):
        return "tool transport with preloaded tools, or with operations that need no tool"
    if shop.places and list(shop.places.capacity.values()) != [1] * len(shop.machines):
        return "places other than 0"
    if Feature.TOOL_CHANGES in features and not _has_identical_machines(shop):
        return "tool changes, unless each part is one operation with one tool and one time anywhere"
    return None


def _has_identical_machines(shop):
    parts, machines = len(shop.parts), len(shop.machines)
    if len(shop.operations) != parts or len(shop.option_time) != parts * machines:
        return False
    columns = np.reshape([shop.option_kit, shop.option_time], (2, parts, machines))
    return shop.option_kit.min() >= 0 and (columns == columns[..., :1]).all()


def sequence_arcs(shop):
    """The Boolean variables of PyJobShop's setup times: one for each two tasks on a machine."""
    arcs = int((np.bincount(shop.option_machine) ** 2).sum()) if shop.changeovers else 0
    if Feature.PART_TRANSPORT in shop.features:
        visits = [set(own) for own in np.split(shop.option_machine, shop.option_start[1:-1])]
        firsts = set(shop.part_start.tolist())
        trips = sum(
            len(own) if i in firsts else sum(len(own - {origin}) for origin in visits[i - 1])
            for i, own in enumerate(visits)
        )
        arcs += shop.part_fleet.size * trips**2
    if Feature.TOOL_TRANSPORT in shop.features:
        uses = [shop.option_machine[shop.option_kit == tool] for tool in range(len(shop.tools))]
        trips = sum(len(own) * len(set(own)) for own in uses)
        visits = sum((len(own) * (len(set(own)) + 1)) ** 2 for own in uses)
        arcs += shop.tool_fleet.size * trips**2 + visits
    return arcs


def _fleets(shop):
    """The fleets that make trips, by name."""
    fleets = {"part": shop.part_fleet} if Feature.PART_TRANSPORT in shop.features else {}
    return fleets | ({"tool": shop.tool_fleet} if Feature.TOOL_TRANSPORT in shop.features else {})


def peer_request(shop):
    """The shop for the peer, which multiplies all times by `scale`.

    Where parts block machines, each holds its last machine for one scaled unit after it has taken
    the next, which forbids swaps. All those units together are less than one tick.
    """
    columns = (shop.operation_of, shop.option_machine, shop.option_kit, shop.option_time)
    attendance = shop.operators.attendance if shop.operators else ()
    return {
        "machines": len(shop.machines),
        "tool_change": shop.tool_change.tolist(),
        "fleets": {name: _fleet(fleet) for name, fleet in _fleets(shop).items()},
        "part_start": shop.part_start.tolist(),
        "options": np.column_stack(columns).tolist(),
        "objective": shop.objective,
        "due": np.minimum(shop.due, shop.value_ceiling).tolist(),
        "weight": shop.weight.tolist(),
        "changeovers": list(_changeovers(shop)) if shop.changeovers else [],
        "operators": len(shop.operators.hours) if shop.operators else 0,
        "attended": [machine for machine, own in enumerate(attendance) if own == "always"],
        "horizon": _horizon(shop),
        "blocks": bool(shop.places),
        "scale": len(shop.operations) - len(shop.parts) + 1 if shop.places else 1,
    }


def _horizon(shop):
    """The parts end by then if they run one after the other. It narrows the peer's domains."""
    work = np.maximum.reduceat(shop.option_time, shop.option_start[:-1])
    setup = shop.changeovers.longest if shop.changeovers else shop.tool_change.max(initial=0)
    trips = sum(2 * (fleet.travel.max() + fleet.handling) for fleet in _fleets(shop).values())
    return int((work + setup + trips).sum()) + 1


def _fleet(fleet):
    data = {name: int(getattr(fleet, name)) for name in ("size", "home", "handling")}
    return data | {"travel": fleet.travel.tolist()}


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
    log, _, last_line = finished.stdout.rstrip().rpartition("\n")
    answer = json.loads(last_line)
    tasks, trips = answer.pop("tasks"), answer.pop("trips")
    answer |= verified_value(scenario, tasks, trips)
    history = logged_history(log, scenario.shop, request["scale"])
    return answer | {"history": [] if answer["value"] is None else history}


def logged_history(log, shop, scale):
    """The time and the value of each new solution in CP-SAT's log."""
    found = NEW_SOLUTION.findall(log)
    return [(float(seconds), shop.value(int(float(best)) // scale)) for seconds, best in found]


def verified_value(scenario, tasks, trips=()):
    """The objective value for (option, start, end) triples, if our verifier accepts them."""
    if not tasks:
        return {"value": None, "reason": NO_SCHEDULE}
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
    schedule = Schedule(shop.resolution, tuple(records), tuple(_trip_records(shop, trips)) or None)
    if violations := verify(scenario, schedule):
        return {"value": None, "reason": f"the peer's schedule is infeasible: {violations[0]}"}
    return {"value": totals(scenario, schedule)["value"], "reason": ""}


def _trip_records(shop, trips):
    """Records for (fleet, item, vehicle, origin, destination, start), with the empty trips."""
    fleets, last_stop = _fleets(shop), {}
    for name, item, vehicle, origin, destination, start in sorted(trips, key=lambda own: own[-1]):
        fleet, record = fleets[name], partial(TripRecord, name, vehicle + 1)
        at, free = last_stop.get((name, vehicle), (fleet.home, 0))
        here, pickup, drop_off = (shop.stations[s] for s in (at, origin, destination))
        if at != origin:
            yield record(None, here, pickup, free, free + int(fleet.travel[at, origin]))
        end = start + int(fleet.travel[origin, destination]) + 2 * fleet.handling
        load, copy = (shop.parts[item], None) if name == "part" else (shop.tools[item], 1)
        yield record(load, pickup, drop_off, start, end, copy)
        last_stop[name, vehicle] = destination, end


def _run(command, text=""):
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8")
