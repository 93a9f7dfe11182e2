"""The word lists that the readers keep in TOML files next to their code."""

import tomllib
from functools import cache
from importlib import resources
from typing import Any


@cache
def vocabulary(package: str, file: str) -> dict[str, Any]:
    """The content of a package's TOML file. All callers share it, so none may change it."""
    return tomllib.loads(resources.files(package).joinpath(file).read_text(encoding="utf-8"))
