"""Help, and terminals that are narrow, closed, interrupted or limited to ASCII."""

import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from fmssim import __version__, planning
from fmssim.cli import options, progress
from fmssim.cli.main import main
from fmssim.cli.options.sections import SECTIONS
from fmssim.formats import FORMATS
from fmssim.report.saving.earlier import CHART_FORMATS
from tests.cli.terminal import answer, fmssim

COMMANDS = main.list_commands(None)
ALL_HELP = """
import sys
from fmssim.cli.options.sections import SECTIONS
from fmssim.cli.main import main

for words in [[], *([name] for name in main.list_commands(None))]:
    main([*words, "--help"], standalone_mode=False)
print(*sys.modules, file=sys.stderr)
"""


def test_help_imports_nothing_that_is_slow():
    done = subprocess.run([sys.executable, "-c", ALL_HELP], capture_output=True, check=True)
    slow = {"numpy", "pandas", "numba", "pydantic", "matplotlib", "rich", "scipy", "simpy"}
    assert slow & set(done.stderr.decode().split()) == set()


def test_the_choices_that_help_lists_are_the_real_ones():
    assert set(options.SOLVERS) == set(planning.SOLVERS)
    assert options.CHART_FORMATS == CHART_FORMATS
    assert all(name in fmssim("run --help").stdout for name in FORMATS)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_help_has_an_example_that_parses(name):
    lines = [line.strip() for line in fmssim(f"{name} --help").stdout.splitlines()]
    examples = [line for line in lines if line.startswith(f"fmssim {name}")]
    assert examples
    for example in examples:
        main.get_command(None, name).make_context(name, shlex.split(example)[2:])


@pytest.mark.parametrize("name", COMMANDS)
def test_help_lists_every_option_and_spells_out_agv(name):
    text = " ".join(fmssim(f"{name} --help").stdout.split())
    for option in main.get_command(None, name).params:
        if option.param_type_name == "option":
            assert option.help and f" {option.opts[0]} " in text
    assert "AGV" not in text.partition("automated guided vehicles")[0]


def test_every_option_under_a_heading_exists():
    flags = {option.opts[0] for command in main.commands.values() for option in command.params}
    assert {flag for section in SECTIONS.values() for flag in section} <= flags


def test_version():
    assert fmssim("--version").stdout == f"fmssim {__version__}\n"


def test_ctrl_c_finishes_the_job_with_the_best_plan_so_far(cell, monkeypatch):
    record = planning.Request.record

    def record_and_interrupt(request, iteration, *values):
        record(request, iteration, *values)
        if iteration == 3:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(planning.Request, "record", record_and_interrupt)
    found = answer("run gearbox-cell.toml --solver ea --iterations 500 --seeds 5")
    assert (found["verified"], found["iterations"], found["seeds"]) == (True, 3, [])
    assert "--iterations 3 " in found["command"]


def test_ctrl_c_elsewhere_exits_quietly(cell, monkeypatch):
    reader = "fmssim.formats.scenario.assembly.assemble"
    monkeypatch.setattr(reader, lambda *_, **__: signal.raise_signal(signal.SIGINT))
    assert fmssim("run paper-example.toml", 130).stderr == "Interrupted.\n"


def test_a_closed_pipe_is_quiet_and_loses_no_file(cell, monkeypatch, capsys):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        with pytest.raises(SystemExit, match="141"):
            main(["simulate", "figure4.csv", "figure4-plan.csv", "--out", "new"])
    assert "Error" not in capsys.readouterr().err
    assert Path("new/report.html").is_file()


@pytest.mark.parametrize("command", ["run names.csv --solver rule", "check names.csv"])
def test_any_name_shows_on_a_narrow_ascii_terminal(command, cell):
    rows = "part,operation,machine,tool,time\nقطعه,1,[red]铣,\x1b[2J,5\n"
    Path("names.csv").write_text(rows, encoding="utf-8")
    narrow = {"COLUMNS": "30", "FORCE_COLOR": "1", "NO_COLOR": "1"}
    shown = fmssim(command, charset="ascii", env=narrow).stdout
    assert "[red]" in shown
    assert "\x1b[2J" not in shown
    assert (
        answer(command.replace("check", "solve --iterations 0"))["plan"]["assignments"][0]["part"]
        == "قطعه"
    )


def test_the_bar_goes_to_a_terminal_and_not_to_a_pipe(cell):
    line = "run gearbox-cell.toml --iterations 1 --json"
    on_terminal = fmssim(line, env={"FORCE_COLOR": "1", "TERM": "xterm"})
    assert "best" in on_terminal.stderr
    assert on_terminal.stdout.startswith("{")
    assert fmssim(line).stderr.replace(progress.COMPILING, "").strip() == ""


def test_compiling_is_announced_once_and_only_when_it_happens(capsys):
    kernels = [numba.njit(lambda: 1), numba.njit(lambda: 2)]
    for expected in (progress.COMPILING + "\n", ""):
        with progress.stage_bar():
            assert [kernel() for kernel in kernels] == [1, 2]
        assert capsys.readouterr().err == expected
