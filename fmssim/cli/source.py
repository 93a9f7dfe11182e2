"""A scenario as the command line names it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fmssim.cli.streams import warn

if TYPE_CHECKING:
    from fmssim.model.scenario import Scenario


@dataclass(frozen=True)
class Source:
    """A file, the KEY=VALUE settings that change it, and how to read it."""

    path: Path
    settings: tuple[str, ...]
    format: str | None
    sheet: str | None
    columns: dict[str, str]

    def load(self) -> "Scenario":
        """Read the scenario, and print its warnings."""
        from fmssim import formats

        scenario = formats.load(
            self.path, self._values(), format=self.format, sheet=self.sheet, columns=self.columns
        )
        for warning in scenario.warnings:
            warn(warning)
        return scenario

    def files(self) -> list[Path]:
        """The files that are read, which no output may replace."""
        from fmssim import formats

        return formats.input_files(self.path, self._values())

    def arguments(self) -> list[str]:
        """The words that name this scenario in a command."""
        words = [str(self.path)]
        for setting in self.settings:
            words += ["--set", setting]
        for flag, value in (("--format", self.format), ("--sheet", self.sheet)):
            words += [flag, value] if value else []
        for role, header in self.columns.items():
            words += ["--column", f"{role}={header}"]
        return words

    def _values(self) -> dict[str, Any]:
        from fmssim import formats

        return dict(map(formats.parse_setting, self.settings))
