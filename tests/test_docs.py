"""Every `sh` and `python` block of the README and the manual runs.

A page's blocks run in order, in a folder in which `fmssim init .` has been run. A block of any
language with `title="name"` is written to that file. A command that is meant to fail ends in a
comment such as `# exits 1`.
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


def blocks_of(page):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(language, title, textwrap.dedent(text)) for _, language, title, text in found]


def run_lines(text):
    """In this process, which is quicker, unless the block needs a real shell."""
    lines = [line for line in text.replace("\\\n", " ").splitlines() if shlex.split(line, True)]
    if any(
        not line.startswith(("fmssim ", "cd "))
        or NEEDS_A_SHELL.search(re.sub(r"'.*?'|\".*?\"| #.*", "", line))
        for line in lines
    ):
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        subprocess.run(["sh", "-ec", text], env=os.environ | {"PATH": path}, check=True)
        return
    for line in lines:
        program, *words = shlex.split(line, comments=True)
        if program == "cd":
            os.chdir(*words)
        else:
            meant = re.search(r"# .*exits (\d)", line)
            fmssim(shlex.join(words), int(meant[1]) if meant else 0)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_block_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # On one core nothing starts worker processes, which takes longer than these examples do.
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0}, raising=False)
    fmssim("init .")
    names = {"__name__": "manual"}
    for language, title, text in blocks_of(page):
        assert language in LANGUAGES, "a block in another language would escape this test"
        if title:
            Path(title).write_text(text, encoding="utf-8")
        elif language == "sh":
            run_lines(text)
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
