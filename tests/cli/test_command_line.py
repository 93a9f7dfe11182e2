"""The recorded command can be pasted into the user's shell."""

from pathlib import Path

import pytest

from fmssim.cli import command_line
from tests.cli.terminal import answer, fmssim

QUICK = "--iterations 1 --workers 1"


@pytest.fixture
def on_windows(monkeypatch):
    monkeypatch.setattr(command_line, "ON_WINDOWS", True)


@pytest.fixture
def shared_tool(tmp_path, monkeypatch):
    """Two parts take 5 each on machines of their own, and need a tool with = in its name."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(command_line, "ON_WINDOWS", False)
    Path("cell.csv").write_text("part,operation,machine,tool,time\na,1,m1,D=8,5\nb,1,m2,D=8,5\n")


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        (r"C:\cells\gearbox.toml", r"C:\cells\gearbox.toml"),
        (r"my cells\a.toml", r'"my cells\a.toml"'),
        ("my cells\\", r'"my cells\\"'),
        ("R&D.toml", '"R&D.toml"'),
        ("travel=1,2", '"travel=1,2"'),
        ('tools."D=8".copies=2', '"tools.""D=8"".copies=2"'),
        (r"name=a\"b", r'"name=a\\""b"'),
        ("", '""'),
    ],
)
def test_words_are_quoted_for_windows(word, typed, on_windows):
    assert command_line.shell_line(["fmssim", word]) == f"fmssim {typed}"


def test_commands_record_and_suggest_lines_for_windows(shared_tool, on_windows):
    recorded = answer(f"run cell.csv --set 'name=My cell' {QUICK}")["command"]
    assert recorded.startswith('fmssim run cell.csv --set "name=My cell" --solver')
    assert 'fmssim run "new cell' in fmssim("init 'new cell'").stderr


def test_set_takes_an_equals_sign_inside_quotes(shared_tool):
    first = answer(f"""run cell.csv --set 'tools."D=8".copies=2' {QUICK}""")
    assert first["makespan"] == 5
    assert """--set 'tools."D=8".copies=2'""" in first["command"]
    assert answer(first["command"].removeprefix("fmssim "))["scenario"] == first["scenario"]


def test_vary_takes_an_equals_sign_inside_quotes(shared_tool):
    found = answer(f"""sweep cell.csv --vary 'tools."D=8".copies=1,2' {QUICK}""")
    assert [row["makespan"] for row in found["rows"]] == [10, 5]
    assert """--vary 'tools."D=8".copies=1,2'""" in found["command"]
