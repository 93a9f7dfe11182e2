"""The `fmssim` command: it lists the subcommands, and turns errors into exit statuses."""

import warnings
from typing import Any

import click

from fmssim import __version__
from fmssim.cli import status
from fmssim.cli.commands.advise import advise
from fmssim.cli.commands.benchmark import benchmark
from fmssim.cli.commands.check import check
from fmssim.cli.commands.generate import generate
from fmssim.cli.commands.init import init
from fmssim.cli.commands.replan import replan
from fmssim.cli.commands.report import report
from fmssim.cli.commands.run import run
from fmssim.cli.commands.simulate import simulate
from fmssim.cli.commands.solve import solve
from fmssim.cli.commands.study import study
from fmssim.cli.commands.sweep import sweep
from fmssim.cli.commands.verify import verify
from fmssim.cli.options import WANTS_JSON, example
from fmssim.cli.streams import discard_stdout, escape_unencodable_text, note, print_json, warn
from fmssim.model.errors import FmssimError, NoScheduleError

COMMANDS = (
    init,
    check,
    run,
    solve,
    simulate,
    verify,
    replan,
    report,
    sweep,
    advise,
    generate,
    benchmark,
    study,
)


class MainGroup(click.Group):
    """Lists its commands in the order in which they are first needed."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        escape_unencodable_text()
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: warn(str(message))
                return super().invoke(ctx)
        except NoScheduleError as error:
            _report_no_schedule(error, ctx.meta.get(WANTS_JSON, False))
            ctx.exit(status.NO_VALID_SCHEDULE)
        except FmssimError as error:
            note(f"Error: {error}")
            ctx.exit(status.BAD_INPUT)
        except KeyboardInterrupt:
            note("Interrupted.")
            ctx.exit(status.INTERRUPTED)
        except BrokenPipeError:
            discard_stdout()
            ctx.exit(status.CLOSED_PIPE)
        except OSError as error:
            discard_stdout()
            note(f"Error: {error.filename or 'output'}: {error.strerror or error}")
            ctx.exit(status.BAD_INPUT)


def _report_no_schedule(error: NoScheduleError, as_json: bool) -> None:
    from fmssim.formats import FORMAT

    note(f"Error: {error}")
    if as_json:
        outcome = "none exists" if error.proved else "none found"
        print_json({"format": FORMAT, "status": outcome, "reason": str(error)})


@click.group(
    "fmssim",
    cls=MainGroup,
    commands=COMMANDS,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=example("fmssim init cell", "fmssim run cell/scenario.toml --out results"),
)
@click.version_option(__version__, prog_name="fmssim", message="%(prog)s %(version)s")
def main() -> None:
    """Plan, simulate and verify schedules for a flexible manufacturing system (FMS) with machines,
    tools and automated guided vehicles (AGVs).

    Run "fmssim COMMAND --help" for the options of a command. The exit status is 0 on success, 1 if
    there is no schedule or it violates a constraint, and 2 for invalid input.
    """
