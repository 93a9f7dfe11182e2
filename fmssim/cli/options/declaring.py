"""Types, callbacks and decorators with which options are declared."""

import functools
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any, cast

import click

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

PATH = click.Path(path_type=Path, readable=False)


def count_from(minimum: int) -> Callable[[str], int]:
    """The option type of a whole number of at least `minimum`."""

    def count(text: str) -> int:
        if not str(text).isdecimal() or int(text) < minimum:
            raise click.BadParameter(
                f"'{text}' is not allowed; give a whole number of {minimum} or more"
            )
        return int(text)

    return count


def example(*lines: str) -> str:
    """A command's epilog. The backspace keeps click from rewrapping the lines."""
    heading = "Examples:" if len(lines) > 1 else "Example:"
    return "\n".join(["\b", heading, *(f"  {line}" for line in lines)])


def option_group(name: str, record: type, *decorators: Decorator) -> Decorator:
    """Options that reach the command as one dataclass, whose fields have their names."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def call(**given: Any) -> Any:
            group = record(*(given.pop(field.name) for field in fields(record)))
            return command(**{name: group}, **given)

        return functools.reduce(lambda c, add: add(c), reversed(decorators), cast(Command, call))

    return decorate


def name_value_pairs(
    _: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, str]:
    """The callback of a repeatable option of the form NAME=VALUE."""
    found = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not (equals and name.strip()):
            raise click.BadParameter(f"'{text}' does not have the form {option.metavar}")
        found[name.strip()] = value.strip()
    return found
