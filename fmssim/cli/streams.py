"""The two streams: answers go to stdout, and all else to stderr."""

import io
import json
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from rich.console import Console

# A name from a file must not send control codes to the terminal.
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_PADDING = re.compile(r" +$", re.MULTILINE)


def escape_unencodable_text() -> None:
    """Escape the characters that the terminal's encoding lacks, instead of raising an error."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def discard_stdout() -> None:
    """Drop what could not be written, or Python would retry at exit and print an error."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _escaped(text: str) -> str:
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def print_line(text: str) -> None:
    """Print a line of the answer."""
    print(_escaped(text), flush=True)


def note(text: str) -> None:
    """Tell the user something that is not the answer. A closed stderr is ignored."""
    with suppress(OSError):
        print(_escaped(text), file=sys.stderr, flush=True)


def warn(text: str) -> None:
    note(f"Warning: {text}")


def warn_all(warnings: Iterable[str]) -> None:
    for warning in warnings:
        warn(warning)


def print_json(data: Mapping[str, Any]) -> None:
    """Print one object, in ASCII so that every terminal and pipe passes it unchanged."""
    click.echo(json.dumps(data, allow_nan=False))


@contextmanager
def stdout_console() -> Iterator["Console"]:
    """A console for tables. Its text is printed here, since rich exits 1 on a closed pipe."""
    from fmssim.report.text.terminal import new_console

    console = new_console()
    with console.capture() as captured:
        yield console
    print(_PADDING.sub("", captured.get()), end="", flush=True)
