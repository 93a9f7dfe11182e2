"""The examples in the README and the manual run, and print what the pages say.

A page's blocks run in order, in a folder in which `fmssim init .` has been run.
docs/contributing.md says what is checked for each kind of block. With `UPDATE_DOCS=1`, the output
shown on the pages is first rewritten from the real output.
"""

import io
import os
import re
import shlex
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

import click
import pytest

from fmssim.cli.main import main
from tests.cli.terminal import fmssim
from tests.doc_blocks import blocks_of, lines_not_printed, numbers_not_shown, updated, with_texts

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
LANGUAGES = {"sh", "python", "text", "console", "diagram", "toml", "csv", "json"}
NEEDS_A_SHELL = re.compile(r"[|<>;&$*`]")
NOT_RUN = re.compile(r"<!-- not run: .+ -->\s*$")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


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


def run_page(source):
    """Run a page's blocks. Returns each output block with what the example before it printed."""
    names, printed, outputs = {"__name__": "manual"}, "", {}
    blocks = blocks_of(source)
    for block, following in zip(blocks, [*blocks[1:], None], strict=False):
        if block.title:
            Path(block.title).write_text(block.text, encoding="utf-8")
        elif block.language == "sh":
            printed = run_lines(block.text)
        elif block.language == "python":
            with redirect_stdout(io.StringIO()) as stream:
                exec(compile(block.text, "the manual", "exec"), names)
            printed = stream.getvalue()
            is_shown = following is not None and following.is_output
            assert is_shown or not printed, f"show this output in a `text` block:\n{printed}"
        elif block.is_output:
            outputs[block] = printed
    return outputs


def unknown_words(command):
    """The command or options that fmssim does not have, of a command line that is not run."""
    _, name, *words = shlex.split(command, comments=True)
    context = click.Context(main)
    if (found := main.get_command(context, name)) is None:
        return [name]
    known = {option for parameter in found.get_params(context) for option in parameter.opts}
    return [word for word in words if word.startswith("--") and word not in known]


@each_page
def test_every_block_runs_and_prints_what_the_page_shows(page, tmp_path, monkeypatch):
    if page.name == "prove-optimum.md":
        pytest.importorskip("ortools")
    monkeypatch.chdir(tmp_path)
    # On one core nothing starts worker processes, which takes longer than these examples do.
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0}, raising=False)
    fmssim("init .")
    source = page.read_text(encoding="utf-8")
    outputs = run_page(source)
    excerpts = {block: block.text for block in outputs}
    if os.environ.get("UPDATE_DOCS") == "1":
        excerpts = {block: updated(block.text, printed) for block, printed in outputs.items()}
        assert page.read_text(encoding="utf-8") == source, "the page was edited during the run"
        page.write_text(with_texts(source, excerpts), encoding="utf-8", newline="\n")
    for block, printed in outputs.items():
        assert excerpts[block].strip(), "an empty `text` block; `make update-docs` fills it"
        missing = lines_not_printed(excerpts[block], printed)
        assert not missing, (
            f"{missing[0]!r} is not in the output (see `make update-docs`):\n{printed}"
        )


@each_page
def test_a_command_that_is_not_run_has_a_reason_and_only_known_options(page):
    for block in blocks_of(page.read_text(encoding="utf-8")):
        assert block.language in LANGUAGES, "a block in another language would not be checked"
        if block.language == "console":
            commands = re.findall(r"^(?:\$ )?(fmssim .*)", block.text.replace("\\\n", " "), re.M)
            if commands:
                assert NOT_RUN.search(block.before), "use `sh`, or add <!-- not run: REASON -->"
            assert not [word for command in commands for word in unknown_words(command)]


@each_page
def test_the_numbers_that_a_page_quotes_from_output_are_in_its_blocks(page):
    """They are in the paragraph after an output block, or in the tutorial the whole section."""
    blocks = blocks_of(page.read_text(encoding="utf-8"))
    end = "\n#" if page.name == "tutorial.md" else "\n\n"
    for index, block in enumerate(blocks):
        if block.is_output and not (prose := block.after.strip()).startswith(("#", "|")):
            quoted = prose.split(end)[0]
            assert not numbers_not_shown(quoted, blocks[: index + 1]), quoted


def test_an_excerpt_may_leave_lines_out_and_differ_in_seconds_but_in_nothing_else():
    output = "Makespan  22\nVerified  yes\n\nSearch    20 iterations in 0.4 s\n"
    assert not lines_not_printed("Makespan  22\nSearch    20 iterations in 12 s", output)
    assert lines_not_printed("Makespan  2", output)
    assert lines_not_printed("Verified  yes\nMakespan  22", output)


def test_an_update_replaces_the_shown_lines_and_adds_none():
    output = "A cell\n\nMakespan    23\nBound       19\nVerified    yes\nSearch      in 0.4 s\n"
    shown = "A cell\n\nMakespan  22\nVerified  no\nSearch      in 9 s\n"
    assert (
        updated(shown, output) == "A cell\n\nMakespan    23\nVerified    yes\nSearch      in 9 s\n"
    )
    assert updated("", output) == output
    assert updated("Tardy  7\n", output) == "Tardy  7\n"


def test_an_update_keeps_the_rest_of_the_page_and_the_indentation():
    page = "1. Run:\n\n    ```text\n    old\n    ```\n\nDone.\n"
    assert with_texts(page, {blocks_of(page)[0]: "a\nb\n"}) == page.replace("old", "a\n    b")


def test_output_that_is_not_shown_or_has_no_command_is_noticed():
    with pytest.raises(AssertionError, match="show this output"):
        run_page("```python\nprint(7)\n```\n")
    assert list(run_page("```text\n7\n```\n").values()) == [""]
    assert list(run_page("```python\nprint(7)\n```\nSo:\n```text\n8\n```\n").values()) == ["7\n"]


def test_a_number_that_no_block_shows_and_an_unknown_option_are_noticed():
    blocks = blocks_of("```text\n2  130.5\n3  125.0\n```\n")
    assert numbers_not_shown("With 3 it takes 125, not 130 or `7`.", blocks) == [130]
    assert unknown_words("fmssim run a.toml --seed 1 --sed 2  # --why") == ["--sed"]
    assert unknown_words("fmssim ran a.toml") == ["ran"]
