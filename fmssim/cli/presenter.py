"""The last step of a command that computes something: print the answer, and save it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from fmssim.cli.streams import note, print_json, stdout_console

if TYPE_CHECKING:
    from rich.console import Console

T = TypeVar("T")


@dataclass(frozen=True)
class Presenter(Generic[T]):
    """How one kind of answer becomes JSON, text and a folder, in which `page` is the report."""

    to_data: Callable[[T], Mapping[str, Any]]
    print_text: Callable[[T, "Console"], None]
    save: Callable[[T, Path, str], None]
    page: str

    def print_and_save(self, answer: T, out: Path | None, chart_format: str, as_json: bool) -> None:
        """The files are saved even if printing fails, as it does on a closed pipe."""
        try:
            if as_json:
                print_json(self.to_data(answer))
            else:
                with stdout_console() as console:
                    self.print_text(answer, console)
        finally:
            if out:
                self.save(answer, out, chart_format)
                note(f"Saved in {out}. Open {out / self.page} for the report.")
