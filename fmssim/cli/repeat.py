"""The command line that repeats a run or an experiment."""

import shlex
from collections.abc import Iterator
from typing import Any

import click
from click.core import ParameterSource

# They say where and how the work is done or shown, and change no figure.
INCIDENTAL = ("out", "as_json", "chart_format", "workers", "cluster")


def typed_command(**instead: object) -> str:
    """The running command as it was given, but for the values in `instead`; None drops one."""
    context = click.get_current_context()
    given = {name: value for name, value in context.params.items() if was_given(name)} | instead
    words = ["fmssim", str(context.command.name)]
    for parameter in context.command.params:
        name = str(parameter.name)
        if given.get(name) is not None and name not in INCIDENTAL:
            words += _words(parameter, given[name])
    return shlex.join(words)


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
