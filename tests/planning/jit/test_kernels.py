import ast
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fmssim
from fmssim.planning.jit.kernels import kernel, nonallocating_kernel
from fmssim.planning.jit.options import if_accepted
from fmssim.planning.jit.randomness import below, generator

DOCUMENTED = {"numba", "numba.extending", "numba.core.event"}


def test_random_streams_are_even_and_depend_on_their_keys():
    @kernel
    def draw(state):
        return np.array([below(state, 4) for _ in range(4000)])

    first = draw(generator(1, 0))
    assert (first == draw(generator(1, 0))).all()
    assert (first != draw(generator(1, 1))).any()
    assert np.abs(np.bincount(first) - 1000).max() < 100


def test_indexing_is_as_in_python_and_the_tests_check_its_bounds():
    @nonallocating_kernel
    def read(values, index):
        return values[index]

    assert read(np.arange(3), -1) == 2
    with pytest.raises(IndexError):
        read(np.arange(3), 3)


def test_a_kernel_compiles_again_for_other_types_and_keeps_the_first():
    @kernel
    def first(values):
        return values[0]

    assert [first(np.array(values)) for values in ([2], [0.5], [3])] == [2, 0.5, 3]


def test_an_option_for_speed_is_left_out_if_numba_drops_it():
    assert if_accepted(no_such_option=False) == {}
    assert if_accepted(nogil=True) == {"nogil": True}


def test_only_documented_parts_of_numba_are_imported():
    imported = set()
    for path in Path(fmssim.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module == "numba.core":
                imported |= {f"numba.core.{alias.name}" for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module)
    assert {name for name in imported if name.startswith(("numba", "llvmlite"))} == DOCUMENTED


PLAIN_PYTHON = """
import fmssim
from tests.builders import scenario_of
rows = "a 1 m1 l1 3; a 2 m2 l1 1; b 1 m1 l2 2; b 1 m2 l1 1; b 2 m2 l2 2"
window = {"start": 9, "duration": 1}
for changes in ({}, {"travel": 1, "part_agvs": 2, "tool_agvs": 1, "maintenance": [window]}):
    for options in ({}, {"solver": "ea", "parameters": {"population": 6}}):
        plan = fmssim.solve(scenario_of(rows).changed(changes), iterations=1, **options)
        print(plan.search.iterations, plan.assignments)
"""


def test_with_numba_switched_off_the_solvers_give_the_same_plans(capsys):
    exec(PLAIN_PYTHON)
    plain = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", PLAIN_PYTHON],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        cwd=Path(__file__).parents[3],
        capture_output=True,
        text=True,
    )
    assert (plain.stderr, plain.stdout) == ("", capsys.readouterr().out)
