"""The record of an experiment's finished rows, from which a killed run resumes."""

import hashlib
import inspect
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fmssim import __version__
from fmssim.model.errors import InputError
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.routing import Routing


class Journal:
    """Rows by key, each on disk as one line of JSON as soon as it is added.

    The file's name carries a fingerprint of what was `asked`, so rows of another request are never
    mixed in and never lost; `notice` says when there are such. `asked` may hold plain data,
    scenarios, plans and functions. Without a folder the rows are kept in memory only.
    """

    def __init__(self, folder: str | os.PathLike[str] | None, name: str, asked: Any) -> None:
        self.rows: dict[str, dict[str, Any]] = {}
        self.notice: str | None = None
        self.path = None if folder is None else Path(folder, f"{name}-{fingerprint(asked)}.jsonl")
        if self.path is None:
            return
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if self.path.exists():
                self._read(self.path)
            elif any(self.path.parent.glob(f"{name}-*.jsonl")):
                self.notice = (
                    f"{folder} holds an earlier {name}, but the scenario, the options or the "
                    "version of fmssim changed since; starting afresh, with none of its rows"
                )
        except OSError as error:
            raise self._unusable(error) from None

    def add(self, key: str, row: Mapping[str, Any]) -> dict[str, Any]:
        """Keep a row, and give it back just as a resumed run would read it."""
        line = json.dumps([key, row], default=_plain)
        if self.path:
            try:
                with self.path.open("a", encoding="utf-8") as file:
                    # The break comes first, to end any line that a kill left unfinished.
                    file.write("\n" + line)
                    file.flush()
                    os.fsync(file.fileno())
            except OSError as error:
                raise self._unusable(error) from None
        self.rows[key] = json.loads(line)[1]
        return self.rows[key]

    def _read(self, path: Path) -> None:
        with path.open("rb") as file:
            for line in file:
                with suppress(ValueError, TypeError):
                    key, row = json.loads(line)
                    self.rows[key] = dict(row)

    def _unusable(self, error: OSError) -> InputError:
        return InputError(
            f"{self.path}: {error.strerror or error}; free some space or choose another folder"
        )


def fingerprint(asked: Any) -> str:
    """A short name for a request, which changes with its content and with fmssim's version."""
    text = json.dumps([__version__, asked], sort_keys=True, default=_plain)
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def _plain(value: Any) -> Any:
    match value:
        case Scenario():
            return [value.routing, value.settings.model_dump(exclude_defaults=True)]
        case Routing():
            return vars(value)
        case Plan():
            return value.assignments
        case np.ndarray() | np.generic():
            return value.tolist()
        case Mapping():
            return dict(value)
        case partial():
            return [value.func, value.args, value.keywords]
    if inspect.isfunction(value):
        with suppress(OSError):
            return inspect.getsource(value)
    return repr(value)
