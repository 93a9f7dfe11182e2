"""Progress bars, which go to stderr and only to a terminal."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING

from fmssim.cli.streams import note

if TYPE_CHECKING:
    from fmssim.planning import Progress

COMPILING = "Compiling the planner. This happens once, and is not counted in the time limit."


def _compile_notice() -> AbstractContextManager[object]:
    """Says so when a kernel is really compiled, and not when it comes from the cache."""
    from numba.core import event

    class Notice(event.Listener):
        said = False

        def on_start(self, _: object) -> None:
            if not self.said:
                self.said = True
                note(COMPILING)

        def on_end(self, _: object) -> None:
            pass

    listening: AbstractContextManager[object] = event.install_listener("numba:compile", Notice())
    return listening


@contextmanager
def _bar(label: str) -> Iterator[Callable[[str, float, str], None]]:
    """Gives a function to call with the label, the fraction that is done, and a detail."""
    from rich import progress

    from fmssim.report.text.terminal import new_console

    console = new_console(stderr=True)
    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TextColumn("{task.fields[detail]}", markup=False),
        progress.TimeElapsedColumn(),
        console=console,
        transient=True,
        refresh_per_second=5,
        redirect_stdout=False,
        disable=not console.is_interactive,
    )
    task = bar.add_task(label, total=None, detail="")

    def show(label: str, fraction: float, detail: str) -> None:
        # Rich stops its clock at a full bar, and another stage may follow.
        done = min(fraction, 0.999)
        bar.update(task, description=label, completed=done, total=1, detail=detail)

    with bar, _compile_notice():
        yield show


@contextmanager
def counting_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with how many are done, and of how many."""
    with _bar(label) as show:
        yield lambda done, total: show(label, done / max(total, 1), f"{done:,} of {total:,}")


@contextmanager
def stage_bar() -> Iterator[Callable[["Progress"], None]]:
    """Gives the `progress` of `solve`, `run` and `execute`."""
    from fmssim.report.text.wording import number

    with _bar("Starting") as show:
        yield lambda now: show(
            now.stage.capitalize().replace("Compiling", "Starting"),
            now.fraction,
            "" if now.best is None else f"best {number(now.best)}",
        )
