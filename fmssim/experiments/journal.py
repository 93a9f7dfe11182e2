"""The file of an experiment's finished rows, from which an interrupted run resumes."""

import hashlib
import inspect
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from fmssim import __version__
from fmssim.formats import check_writable
from fmssim.model.errors import InputError
from fmssim.model.plan import OPTIONAL_COLUMNS, Plan
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.initial_state import InitialState
from fmssim.model.scenario.routing import Routing

FINGERPRINT_LENGTH = 12

_FLOOR_COLUMNS = OPTIONAL_COLUMNS[OPTIONAL_COLUMNS.index("fixture") :]


class Journal:
    """Rows by key, each on disk as one line of JSON as soon as it is added.

    The file's name has a fingerprint of the `request`, so the rows of other requests are neither
    mixed in nor lost; `notice` says if the folder has only such rows. `request` may hold plain
    data, scenarios, plans and functions. Without a folder the rows are kept in memory only.
    """

    def __init__(self, folder: str | os.PathLike[str] | None, name: str, request: Any) -> None:
        self.rows: dict[str, dict[str, Any]] = {}
        self.notice: str | None = None
        self.path = None if folder is None else Path(folder, f"{name}-{fingerprint(request)}.jsonl")
        if self.path is None:
            return
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if self.path.exists():
                self._read(self.path)
                return
            check_writable(self.path)
            if journals_in(self.path.parent, name):
                earlier = "earlier" if name == "advice" else "an earlier"
                self.notice = (
                    f"{folder} contains {earlier} {name}, but the scenario, the options or the "
                    "version of fmssim has changed; starting again from the beginning"
                )
        except OSError as error:
            raise self._unusable(error) from None

    def add(self, key: str, row: Mapping[str, Any]) -> dict[str, Any]:
        """Store a row, and return it as a resumed run would read it."""
        line = json.dumps([key, row], default=_as_json)
        if self.path:
            try:
                with self.path.open("a", encoding="utf-8") as file:
                    # The line break comes first, to end a line that a killed process cut off.
                    file.write("\n" + line)
                    file.flush()
                    os.fsync(file.fileno())
            except OSError as error:
                raise self._unusable(error) from None
        self.rows[key] = json.loads(line)[1]
        return self.rows[key]

    def _read(self, path: Path) -> None:
        with path.open("rb") as file:
            # An interrupted first write may have left only a few bytes, or zeros.
            if not b'["'.startswith(file.read(64).lstrip(b"\0\r\n")[:2].rstrip()):
                raise InputError(
                    f"{path}: this file is not a fmssim journal, so it is left unchanged; "
                    "move it, or write somewhere else"
                )
            file.seek(0)
            for line in file:
                with suppress(ValueError, TypeError):
                    key, row = json.loads(line)
                    self.rows[key] = dict(row)

    def _unusable(self, error: OSError) -> InputError:
        return InputError(
            f"{self.path}: {error.strerror or error}; free some disk space or choose another folder"
        )


def journals_in(folder: Path, name: str) -> list[Path]:
    """The journals of one kind of experiment, whatever their requests."""
    return sorted(folder.glob(f"{name}-{'[0-9a-f]' * FINGERPRINT_LENGTH}.jsonl"))


def fingerprint(request: Any) -> str:
    """A short name for a request, which changes with its content and with fmssim's version."""
    text = json.dumps([__version__, request], sort_keys=True, default=_as_json)
    return hashlib.sha256(text.encode()).hexdigest()[:FINGERPRINT_LENGTH]


def _as_json(value: Any) -> Any:
    match value:
        case Scenario():
            data = [value.routing, value.settings.model_dump(exclude_defaults=True)]
            return data if value.initial_state == InitialState() else [*data, value.initial_state]
        case Routing():
            unused = ["option_setup"] if value.option_setup is None else []
            unused += [] if value.families else ["families", "option_family"]
            return {name: column for name, column in vars(value).items() if name not in unused}
        case Plan():
            # Like a routing's, the columns that a plan may lack count only if it has them.
            width = None if set(value.columns) & set(_FLOOR_COLUMNS) else -len(_FLOOR_COLUMNS)
            return [row[:width] for row in value.assignments]
        case np.ndarray() | np.generic():
            return value.tolist()
        case Mapping():
            return dict(value)
        case partial():
            return [value.func, value.args, value.keywords]
        case FunctionType():
            with suppress(OSError, ValueError):
                source, captured = inspect.getsource(value), _captured_scalars(value)
                return [source, captured] if captured else source
    return repr(value)


def _captured_scalars(function: FunctionType) -> list[Any]:
    """Two closures of one source differ in these. Mutable objects may change during the run."""
    captured = [cell.cell_contents for cell in function.__closure__ or ()]
    return [value for value in captured if isinstance(value, str | int | float)]
