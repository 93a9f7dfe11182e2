import os
import signal

import click
import numba
from numba.core import event

from fmssim.cli import progress
from fmssim.planning import solve
from tests.builders import listed_plan, paper_example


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
