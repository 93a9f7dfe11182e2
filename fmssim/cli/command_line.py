"""The command line that repeats a run or an experiment."""

import re
import shlex
import sys
from collections.abc import Iterable, Iterator
from typing import Any

import click
from click.core import ParameterSource

# These options say where and how the work is done or shown, and change no result.
NOT_RECORDED = ("out", "as_json", "chart_format", "workers", "cluster")
ON_WINDOWS = sys.platform == "win32"
_PLAIN_ON_WINDOWS = re.compile(r"[\w+=:./\\-]+")


def recorded_command(**overrides: object) -> str:
    """The running command as typed, with the values in `overrides` put in. None drops one."""
    context = click.get_current_context()
    given = {name: value for name, value in context.params.items() if was_given(name)} | overrides
    words = ["fmssim", str(context.command.name)]
    for parameter in context.command.params:
        name = str(parameter.name)
        if given.get(name) is not None and name not in NOT_RECORDED:
            words += _words(parameter, given[name])
    return shell_line(words)


def shell_line(words: Iterable[str]) -> str:
    """The words as a line to paste into this system's shell."""
    return " ".join(map(_quoted_for_windows if ON_WINDOWS else shlex.quote, words))


def _quoted_for_windows(word: str) -> str:
    """`subprocess.list2cmdline` is not enough: it leaves the shell's own characters bare.

    A quote is doubled, since cmd and PowerShell do not know the escape by backslash.
    """
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    # Backslashes are literal, except in front of a quote.
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'


def was_given(name: str) -> bool:
    """Whether the running command's parameter is there because the user typed it."""
    return click.get_current_context().get_parameter_source(name) is ParameterSource.COMMANDLINE


def _words(parameter: click.Parameter, value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        value = tuple(f"{name}={text}" for name, text in value.items())
    for each in value if isinstance(value, tuple) else [value]:
        if isinstance(parameter, click.Option):
            yield parameter.opts[0]
        if each is not True:
            yield str(each)
