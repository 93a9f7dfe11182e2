"""The scenario argument, and the options that change it or say how to read it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from fmssim.cli.options.declaring import PATH, name_value_pairs, option_group
from fmssim.cli.options.shared import format_option
from fmssim.cli.streams import warn_all
from fmssim.model.errors import InputError

if TYPE_CHECKING:
    from fmssim.formats.scenario.opening import ScenarioData
    from fmssim.model.plan import Plan
    from fmssim.model.record import Record
    from fmssim.model.scenario import Scenario
    from fmssim.model.schedule import Schedule

T = TypeVar("T")
Loaded = TypeVar("Loaded", bound="Plan | Schedule | Record")


@dataclass(frozen=True)
class ScenarioOptions:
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
    orders: str | None = None
    order_columns: dict[str, str] = field(default_factory=dict)
    instance: str | None = None
    form: str | None = None
    zero: str | None = None
    dates: str | None = None

    def load(self) -> "Scenario":
        """Read the scenario, and print its warnings."""
        from fmssim.formats.scenario.assembly import assemble

        scenario = assemble(
            self._opened,
            format=self.format,
            sheet=self.sheet,
            columns=self.columns,
            order_columns=self.order_columns,
        )
        warn_all(scenario.warnings)
        return scenario

    def load_with_table(
        self, read: "Callable[[Scenario, ScenarioOptions], Loaded]"
    ) -> "tuple[Scenario, Loaded]":
        """The scenario, and the plan or schedule that `read` gives. Prints the warnings of both.

        `--sheet` and `--column` apply to whichever of the two files they fit.
        """
        scenario, used = self._with_or_without_table_options(ScenarioOptions.load)
        dated = replace(self, dates=scenario.reading.get("dates"))
        if used is self:
            table, _ = dated._with_or_without_table_options(lambda source: read(scenario, source))
        else:
            table = read(scenario, dated)
        warn_all(table.warnings)
        return scenario, table

    def _with_or_without_table_options(
        self, read: "Callable[[ScenarioOptions], T]"
    ) -> "tuple[T, ScenarioOptions]":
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
        return self._opened.files()

    @cached_property
    def _opened(self) -> "ScenarioData":
        """Kept, since a workbook takes long to open and a pipe can be read only once."""
        from fmssim.formats.scenario.opening import open_scenario

        return open_scenario(self.path, self._values())

    def _values(self) -> dict[str, Any]:
        from fmssim import formats

        shortcuts = {
            "travel": self.travel,
            "part_agvs": self.part_agvs,
            "tool_agvs": self.tool_agvs,
            "policy": self.policy,
            "orders": self.orders,
        }
        short = [f"{key}={text}" for key, text in shortcuts.items() if text is not None]
        values = dict(map(formats.parse_setting, [*self.settings, *short]))
        names = ("instance", "form", "zero", "dates")
        return values | {f"read.{n}": getattr(self, n) for n in names if getattr(self, n)}


scenario_options = option_group(
    "source",
    ScenarioOptions,
    click.argument("path", type=PATH, metavar="SCENARIO"),
    click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="KEY=VALUE",
        help="Set any scenario key, such as setup.tool_change=2. Can be repeated.",
    ),
    click.option(
        "--orders", metavar="FILE", help="The order list: a table of what to make, and when."
    ),
    click.option(
        "--travel",
        metavar="TIME|FILE",
        help="The travel time between any two stations, in the scenario's time unit, or a from-to "
        "table.",
    ),
    click.option(
        "--part-agvs",
        metavar="N",
        help='The number of automated guided vehicles (AGVs) that carry parts, or "unlimited".',
    ),
    click.option(
        "--tool-agvs", metavar="N", help='The number of AGVs that carry tools, or "unlimited".'
    ),
    click.option(
        "--policy",
        type=click.Choice(["dynamic", "part-movement", "tool-movement"]),
        metavar="NAME",
        help="What moves between machines: dynamic (parts and tools), part-movement (only parts) "
        "or tool-movement (only tools).",
    ),
    format_option,
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook to read."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="FIELD=HEADING",
        callback=name_value_pairs,
        help="Read a field from the column with this heading, such as time=Minutes. FIELD= "
        "ignores the field's column. Can be repeated.",
    ),
    click.option(
        "--order-column",
        "order_columns",
        multiple=True,
        metavar="FIELD=HEADING",
        callback=name_value_pairs,
        help="Like --column, for the order list, such as due=Promised.",
    ),
    click.option(
        "--instance",
        metavar="NAME",
        help="The instance to read if the file has several: its name, or its position (1 is the "
        "first).",
    ),
    click.option(
        "--form",
        metavar="NAME",
        help="The layout of the routing table, such as flow-shop, parallel or part-columns.",
    ),
    click.option(
        "--zero",
        type=click.Choice(["time", "cannot"]),
        help="Whether a 0 in the routing is a processing time, or means that the machine cannot "
        "do the operation.  [default: time]",
    ),
    click.option(
        "--dates",
        type=click.Choice(["day-first", "month-first"]),
        help="How to read an ambiguous date such as 03/04/2027.",
    ),
)
