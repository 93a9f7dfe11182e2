import os
import signal
from pathlib import Path

import click
import numba
from numba.core import event

from fmssim.cli import progress
from fmssim.planning import solve
from tests.builders import listed_plan, paper_example
from tests.cli.terminal import fmssim


def test_compiling_is_announced_once_for_a_command_with_two_bars(capsys):
    with click.Context(click.Command("advise")):
        for bar in (progress.stage_bar(), progress.counting_bar("Runs")):
            with bar:
                assert numba.njit(lambda: 1)() == 1
    assert capsys.readouterr().err == progress.COMPILING + "\n"


def test_ctrl_c_while_compiling_is_answered_at_once(capsys):
    def solver(request):
        with event.trigger_event("numba:compile"):
            os.kill(os.getpid(), signal.SIGINT)
            shown.append(capsys.readouterr().err)
        return listed_plan(request.scenario)

    shown = []
    with progress.stage_bar() as report:
        plan = solve(paper_example(), solver=solver, progress=report)
    assert shown == [f"{progress.COMPILING}\n{progress.STOPPING}\n"]
    assert plan.search.interrupted


def test_a_start_that_cannot_be_used_gets_a_plain_warning(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    header = "part,operation,machine,tool"
    Path("cell.csv").write_text(f"{header},time\na,1,m1,t,1\na,2,m2,t,1\na,2,m1,t,5\n")
    Path("plan.csv").write_text(f"{header},priority\na,1,m1,t,1\na,2,m2,t,2\n")
    no_agv = "--travel 1 --tool-agvs 0 --set transport.tools_preloaded=true"
    shown = fmssim(f"run cell.csv {no_agv} --start plan.csv --iterations 1").stderr
    assert "Warning: plan.csv: the plan cannot be carried out" in shown
    assert "UserWarning" not in shown
