"""A scenario as the command line names it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from fmssim.cli.streams import warn
from fmssim.model.errors import InputError

if TYPE_CHECKING:
    from fmssim.model.scenario import Scenario

T = TypeVar("T")


@dataclass(frozen=True)
class Source:
    """A file, the KEY=VALUE settings that change it, and how to read it."""

    path: Path
    settings: tuple[str, ...]
    travel: str | None
    part_agvs: str | None
    tool_agvs: str | None
    policy: str | None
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

    def load_with(self, read: "Callable[[Scenario, Source], T]") -> "tuple[Scenario, T]":
        """The scenario and a second table. `--sheet` and `--column` serve whichever they fit."""
        scenario, used = self._either_way(Source.load)
        if used is not self:
            return scenario, read(scenario, self)
        return scenario, self._either_way(lambda source: read(scenario, source))[0]

    def _either_way(self, read: "Callable[[Source], T]") -> "tuple[T, Source]":
        try:
            return read(self), self
        except InputError as error:
            plain = replace(self, sheet=None, columns={})
            if plain == self:
                raise
            try:
                return read(plain), plain
            except InputError:
                raise error from None

    def files(self) -> list[Path]:
        """The files that are read, which no output may replace."""
        from fmssim import formats

        return formats.input_files(self.path, self._values())

    def _values(self) -> dict[str, Any]:
        from fmssim import formats

        shortcuts = {
            "travel": self.travel,
            "part_agvs": self.part_agvs,
            "tool_agvs": self.tool_agvs,
            "policy": self.policy,
        }
        short = [f"{key}={text}" for key, text in shortcuts.items() if text is not None]
        return dict(map(formats.parse_setting, [*self.settings, *short]))
