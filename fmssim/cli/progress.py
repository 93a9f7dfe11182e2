"""Progress bars, which go to stderr and only to a terminal."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING

import click

from fmssim.cli.streams import note

if TYPE_CHECKING:
    from fmssim.planning import Progress

COMPILING = (
    "Compiling the planner for this kind of scenario. Later runs reuse the compiled code, and "
    "compiling does not count towards the time limit."
)
STOPPING = "Stopping as soon as compiling is done. Press Ctrl-C again to stop now, with no plan."


@dataclass
class _Compiler:
    """What Numba's compiler is doing. A kernel that comes from the cache does not count."""

    depth: int = 0
    announced: set[str] = field(default_factory=set)

    def announce(self, message: str) -> None:
        """Print a message once for each command, however many bars the command shows."""
        if message not in self.announced:
            self.announced.add(message)
            note(message)


def _compiler() -> _Compiler:
    context = click.get_current_context(silent=True)
    compiler: _Compiler = (context.meta if context else {}).setdefault(__name__, _Compiler())
    return compiler


def _watching(compiler: _Compiler) -> AbstractContextManager[object]:
    from numba.core import event

    import_module("fmssim.planning.jit.options")  # it tries out the compiler in every run

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            compiler.depth += 1
            compiler.announce(COMPILING)

        def on_end(self, _: object) -> None:
            compiler.depth -= 1

    listening: AbstractContextManager[object] = event.install_listener("numba:compile", Listener())
    return listening


@contextmanager
def _bar(label: str, compiler: _Compiler) -> Iterator[Callable[[str, float, str], None]]:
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

    # Some releases of Rich print an empty line even for a disabled bar.
    with bar if console.is_interactive else nullcontext(), _watching(compiler):
        yield show


@contextmanager
def counting_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with how many are done, and of how many."""
    with _bar(label, _compiler()) as show:
        yield lambda done, total: show(label, done / max(total, 1), f"{done:,} of {total:,}")


@contextmanager
def stage_bar() -> Iterator[Callable[["Progress"], None]]:
    """Gives the `progress` of `solve`, `run` and `execute`."""
    from fmssim.report.text.wording import number

    def report(now: "Progress") -> None:
        if now.stage == "stopping" and compiler.depth:
            compiler.announce(STOPPING)
        best = "" if now.best is None else f"best {number(now.best)}"
        show(now.stage.capitalize().replace("Compiling", "Starting"), now.fraction, best)

    compiler = _compiler()
    with _bar("Starting", compiler) as show:
        yield report
