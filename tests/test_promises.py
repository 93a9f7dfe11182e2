"""What was released stays: saved files open, and names, options and JSON keys keep their places.

Never rewrite the files in data/format1 or take a line out of data/promises.txt. A new name, option
or key gets a new line there.
"""

import ast
import importlib
import inspect
import re
import shutil
from pathlib import Path
from typing import get_origin

import pytest

import fmssim
from fmssim.cli.main import main
from fmssim.formats.results.plans import PLAN
from fmssim.formats.results.schedules import SCHEDULE
from fmssim.formats.routing.reading import ROUTING
from fmssim.model.scenario.keys import _section_in
from fmssim.model.scenario.settings import Settings
from tests.builders import DATA
from tests.cli.terminal import answer

SAVED = DATA / "format1"
NOMINAL = {"variation": {}, "breakdowns": {}}
READERS = {
    "scenario.toml": [fmssim.load],
    "plan.json": [fmssim.load_plan],
    "sweep.json": [fmssim.load_sweep],
    "result.json": [
        fmssim.load,
        fmssim.load_plan,
        fmssim.load_result,
        lambda path: fmssim.load_schedule(path, fmssim.load(SAVED / "scenario.toml")),
    ],
}
QUICK = "--iterations 1 --workers 1"
JSON_ANSWERS = {
    "check": "check scenario.toml",
    "run": f"run scenario.toml {QUICK} --seeds 2 --replications 2",
    "solve": f"solve scenario.toml {QUICK}",
    "verify": "verify scenario.toml result.json --set pallets=1",
    "no schedule": "run scenario.toml --part-agvs 0",
    "sweep": f"sweep scenario.toml --vary pallets=1,2 {QUICK} --replications 2",
    "advise": f"advise scenario.toml {QUICK} --replications 2",
    "benchmark": f"benchmark . {QUICK}",
    "replan": f"replan scenario.toml result.json --at 10 {QUICK} --set setup.part_load=2",
    "study": f"study --only small01 {QUICK} --seeds 1",
}
CHART_MODULES = ("gantt", "charts", "progress", "sweep_charts", "advice_charts", "study_charts")
FAILING = ("verify", "no schedule")
# These keys hold the user's own names, the scenario's keys, or a solver's parameters.
OPEN_ENDED = ("scenario", "settings", "parameters")


def test_a_saved_scenario_opens_and_is_the_one_in_the_result():
    scenario = fmssim.load(SAVED / "scenario.toml")
    assert scenario.shop.parts == ("shaft#1", "shaft#2", "cover")
    assert scenario == fmssim.load(SAVED / "result.json")


@pytest.mark.parametrize("name", ["plan.csv", "plan.json", "result.json"])
def test_a_saved_plan_gives_its_makespan(name):
    scenario = fmssim.load(SAVED / "scenario.toml", NOMINAL)
    assert fmssim.simulate(scenario, fmssim.load_plan(SAVED / name)).makespan == 43.5


def test_a_saved_result_opens_verifies_and_draws_the_same_random_numbers_again():
    result = fmssim.load_result(SAVED / "result.json")
    assert (result.verified, result.replications.count) == (True, 4)
    assert result.makespan == pytest.approx(42.3, abs=0.005)
    again = fmssim.simulate(result.scenario, result.plan, seed=result.seed)
    assert again.makespan == pytest.approx(result.makespan)


def test_a_saved_sweep_opens():
    table = fmssim.load_sweep(SAVED / "sweep.json")
    assert table["part_agvs"].tolist() == [0, 1, 2]
    assert table["status"].tolist() == ["none exists", "feasible", "feasible"]


@pytest.mark.parametrize("name", READERS)
def test_a_newer_format_is_refused_by_name(name, tmp_path):
    text = (SAVED / name).read_text(encoding="utf-8")
    (tmp_path / name).write_text(re.sub(r'(format"?(:| =)) 1', r"\1 2", text, count=1))
    for read in READERS[name]:
        with pytest.raises(fmssim.InputError, match=f"{name}.*format 2.*upgrade"):
            read(tmp_path / name)


def test_type_checkers_see_the_public_names():
    stub = ast.parse(Path(fmssim.__file__).with_suffix(".pyi").read_text(encoding="utf-8"))
    imports = [node for node in stub.body if isinstance(node, ast.ImportFrom)]
    assert sorted(alias.asname for node in imports for alias in node.names) == fmssim.__all__


def python_promises():
    for name in fmssim.__all__:
        yield f"python {name}"
        public = getattr(fmssim, name)
        if inspect.isfunction(public):
            for place, argument in enumerate(inspect.signature(public).parameters.values(), 1):
                position = "" if argument.kind is argument.KEYWORD_ONLY else f" at {place}"
                need = ", required" if argument.default is argument.empty else ""
                yield f"python {name}: {argument.name}{position}{need}"


def chart_promises():
    for module in CHART_MODULES:
        members = vars(importlib.import_module(f"fmssim.report.{module}"))
        for name in (name for name in members if name.startswith("plot_")):
            arguments = ", ".join(inspect.signature(members[name]).parameters)
            yield f"chart fmssim.report.{module}.{name}({arguments})"


def command_promises():
    for name, command in main.commands.items():
        yield f"command {name}"
        for parameter in command.params:
            is_option = parameter.param_type_name == "option"
            word = parameter.opts[0] if is_option else parameter.human_readable_name
            yield f"command {name}: {word}"


def key_promises(section=Settings, path=""):
    for name, field in section.model_fields.items():
        yield f"key {path}{name}"
        if inner := _section_in(field.annotation):
            each = "*." if get_origin(field.annotation) in (dict, tuple) else ""
            yield from key_promises(inner, f"{path}{name}.{each}")


def column_promises():
    for schema in (ROUTING, PLAN, SCHEDULE):
        yield from (f"column {schema.kind}: {name}" for name in schema.fields)


def key_paths(node, path=""):
    if isinstance(node, dict):
        for key, value in node.items():
            yield path + key
            if key not in OPEN_ENDED:
                yield from key_paths(value, f"{path}{key}.")
    elif isinstance(node, list):
        for entry in node:
            yield from key_paths(entry, path)


def json_promises():
    shutil.copytree(SAVED, ".", dirs_exist_ok=True)
    Path("bounds.csv").write_text("instance,file,lower,upper\nevery,nominal.toml,1,43.5\n")
    fmssim.save(fmssim.load("scenario.toml", NOMINAL), "nominal.toml")
    for name, line in JSON_ANSWERS.items():
        for path in key_paths(answer(line, int(name in FAILING))):
            yield f"json {name}: {path}"


@pytest.mark.parametrize(
    "promises",
    [
        python_promises,
        chart_promises,
        command_promises,
        json_promises,
        key_promises,
        column_promises,
    ],
)
def test_promises_are_kept_and_new_ones_are_written_down(promises, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    kind = promises.__name__.partition("_")[0]
    lines = (DATA / "promises.txt").read_text(encoding="utf-8").splitlines()
    written, kept = {line for line in lines if line.startswith(kind)}, set(promises())
    assert sorted(written - kept) == [], "these promises are broken"
    assert sorted(kept - written) == [], "add these lines to tests/data/promises.txt"
