"""Every `sh` and `python` block of the README and the manual runs.

A page's blocks run in order, in a folder in which `fmssim init .` has been run. A block of any
language with `title="name"` is written to that file. A command that is meant to fail ends in a
comment such as `# exits 1`.

A `text` block right after a `sh` block is an excerpt of what that block prints: its lines must
appear in the output, in the same order. A number of seconds may differ.
"""

import os
import re
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from tests.cli.terminal import fmssim

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^( *)```(\w*)(?: title="(.+?)")?\n(.*?)^\1```$', re.MULTILINE | re.DOTALL)
LANGUAGES = {"sh", "python", "text", "console", "toml", "csv", "json"}
NEEDS_A_SHELL = re.compile(r"[|<>;&$*`]")

SECONDS = re.compile(r"[\d.,]+ s\b")


def blocks_of(page):
    """Each block's language, title and text, and whether it comes right after another block."""
    source, end = page.read_text(encoding="utf-8"), 0
    for block in BLOCK.finditer(source):
        _, language, title, text = block.groups()
        yield language, title, textwrap.dedent(text), not source[end : block.start()].strip()
        end = block.end()


def lines_not_printed(excerpt, output):
    """An excerpt from its first line that is missing from the output or out of order."""
    shown, printed = (
        [SECONDS.sub("# s", line.rstrip()) for line in text.splitlines() if line.strip()]
        for text in (excerpt, output)
    )
    remaining = iter(printed)
    return [line for line in shown if line not in remaining]


def run_lines(text):
    """Run a `sh` block and return its output: in this process, unless it needs a real shell."""
    lines = [line for line in text.replace("\\\n", " ").splitlines() if shlex.split(line, True)]
    if any(
        not line.startswith(("fmssim ", "cd "))
        or NEEDS_A_SHELL.search(re.sub(r"'.*?'|\".*?\"| #.*", "", line))
        for line in lines
    ):
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        done = subprocess.run(
            ["sh", "-ec", text],
            env=os.environ | {"PATH": path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stdout
        return done.stdout
    output = ""
    for line in lines:
        program, *words = shlex.split(line, comments=True)
        if program == "cd":
            os.chdir(*words)
        else:
            status = re.search(r"# .*exits (\d)", line)
            output += fmssim(shlex.join(words), int(status[1]) if status else 0).output
    return output


def test_an_excerpt_may_leave_lines_out_and_differ_in_seconds_but_in_nothing_else():
    output = "Makespan  22\nVerified  yes\n\nSearch    20 iterations in 0.4 s\n"
    assert not lines_not_printed("Makespan  22\nSearch    20 iterations in 12 s", output)
    assert lines_not_printed("Makespan  2", output)
    assert lines_not_printed("Verified  yes\nMakespan  22", output)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_block_runs_and_prints_what_the_page_shows(page, tmp_path, monkeypatch):
    if page.name == "exact.md":
        pytest.importorskip("ortools")
    monkeypatch.chdir(tmp_path)
    # On one core nothing starts worker processes, which takes longer than these examples do.
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0}, raising=False)
    fmssim("init .")
    names = {"__name__": "manual"}
    output = None  # of the previous block, if that was a `sh` block
    for language, title, text, adjacent in blocks_of(page):
        previous, output = output, None
        assert language in LANGUAGES, "a block in another language would escape this test"
        if title:
            Path(title).write_text(text, encoding="utf-8")
        elif language == "sh":
            output = run_lines(text)
        elif language == "text" and adjacent and previous is not None:
            assert not lines_not_printed(text, previous), f"the commands print:\n{previous}"
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
