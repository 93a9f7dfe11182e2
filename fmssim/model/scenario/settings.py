"""Every scenario key but the routing, with its type and default. Times are in the user's unit."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from fmssim.model import limits
from fmssim.model.dates import DateScale
from fmssim.model.scenario.kit_tools import KitTools
from fmssim.model.scenario.objectives import Objective
from fmssim.model.scenario.transport_settings import Transport as Transport
from fmssim.model.scenario.transport_settings import TravelTable as TravelTable
from fmssim.model.scenario.values import (
    Count,
    Date,
    Days,
    DueDate,
    Flag,
    LotSize,
    Name,
    Price,
    Quantity,
    Section,
    Span,
    Time,
    TimeOrDate,
    Weight,
)
from fmssim.model.scenario.weekly_hours import WeeklyHours
from fmssim.model.time_units import unit_seconds

Policy = Literal["dynamic", "part-movement", "tool-movement"]
Attendance = Literal["setup", "always", "never"]

# The widest spread at which each distribution still gives no negative time.
WIDEST_CV = {"uniform": 1 / math.sqrt(3), "triangular": 1 / math.sqrt(6)}


class ChangeoverTable(Section):
    """`times[a][b]` is from `families[a]` to `families[b]`. `first` is for an unused machine."""

    families: tuple[str, ...]
    times: tuple[tuple[Time, ...], ...]
    first: tuple[Time, ...] | None = None

    @model_validator(mode="after")
    def _square(self) -> Self:
        size = len(self.families)
        if not size:
            raise ValueError("the table has no families; list them, or give one time")
        if len(set(self.families)) < size:
            raise ValueError("a family is listed twice; keep one")
        if len(self.times) != size or any(len(row) != size for row in self.times):
            raise ValueError(f"{size} families need {size} rows of {size} times")
        if self.first is not None and len(self.first) != size:
            raise ValueError(f"{size} families need {size} times in `first`")
        return self


# pydantic puts these into the location of an error, where they are no key.
AS_TIME, AS_TABLE = UNION_TAGS = "<a time>", "<a table>"
Changeover = Annotated[
    Annotated[Time, Tag(AS_TIME)] | Annotated[ChangeoverTable, Tag(AS_TABLE)],
    Discriminator(lambda given: AS_TABLE if isinstance(given, Mapping | Section) else AS_TIME),
]


class Amount(Section):
    """How many pieces are wanted, and when."""

    quantity: Quantity = 1
    release: TimeOrDate = 0
    due: DueDate | None = None
    weight: Weight = 1
    lot: LotSize = 1


class Part(Amount):
    family: Name | None = None
    fixture: Name | None = None


class OrderLine(Amount):
    """`part` is a product of the routing."""

    order: Name
    part: Name


class Calendar(Section):
    open: WeeklyHours | None = None
    closed: Days = ()


class Tool(Section):
    copies: Count | None = None
    change: Time | None = None
    life: Span | None = None
    renew: Time | None = None


class Tooling(Section):
    kits: dict[str, KitTools] = {}
    copies: Count = 1
    slots: Count | None = None
    preloaded: Flag = False

    def kit(self, name: str) -> dict[str, float | None]:
        """The tools that a name in the routing stands for, each with its usage if one is given."""
        tools = self.kits.get(name, (name,))
        if isinstance(tools, tuple):
            return dict.fromkeys(tools)
        return {tool: None if isinstance(time, str) else time for tool, time in tools.items()}


class Machine(Section):
    count: Quantity = 1
    slots: Count | None = None
    tool_change: Time | None = None
    changeover: Changeover | None = None
    operator: Attendance | None = None
    places: Count | None = None
    open: WeeklyHours | None = None


class Setup(Section):
    tool_change: Time = 0
    part_load: Time = 0
    changeover: Changeover = 0
    changeover_scale: Time = 1


class OperatorGroup(Section):
    """Operators who work in the weekly hours `open`, or from `start` for `duration`.

    `every` is the period with which that shift repeats.
    """

    count: Annotated[int, Field(ge=0, strict=True)] = 1
    start: TimeOrDate = 0
    duration: Span | None = None
    every: Span | None = None
    open: WeeklyHours | None = None

    @model_validator(mode="after")
    def _repeats(self) -> Self:
        if self.open and (self.start or self.duration or self.every):
            raise ValueError(
                "the working hours are given twice; "
                "use either `open`, or `start`, `duration` and `every`"
            )
        if self.every is not None and self.duration is None:
            raise ValueError("`every` needs a `duration`; give the length of the shift")
        if self.every is not None and self.duration is not None and self.every < self.duration:
            raise ValueError(
                f"shifts of {self.duration:g} every {self.every:g} overlap; "
                "`every` is measured from start to start, so make it at least `duration`"
            )
        return self


class Buffers(Section):
    places: Count = "unlimited"
    store: Flag = True


class Maintenance(Section):
    machine: str | None = None
    start: TimeOrDate
    duration: Span
    every: Span | None = None
    pauses: Flag = False

    @model_validator(mode="after")
    def _leaves_a_gap(self) -> Self:
        if self.every is not None and self.every <= self.duration:
            raise ValueError(
                f"a duration of {self.duration:g} every {self.every:g} leaves no time to work; "
                "`every` is measured from start to start, so make it longer than `duration`"
            )
        return self


class Spread(Section):
    distribution: Literal["lognormal", "gamma", "uniform", "triangular"] = "lognormal"
    cv: Annotated[float, Field(ge=0, le=10, strict=True)]

    @model_validator(mode="after")
    def _never_negative(self) -> Self:
        widest = WIDEST_CV.get(self.distribution, math.inf)
        if self.cv > widest:
            raise ValueError(
                f"a {self.distribution} time with cv {self.cv:g} could be negative; "
                f"keep cv at {widest:.3f} or less, or use lognormal or gamma"
            )
        return self


class Variation(Section):
    processing: Spread | None = None
    travel: Spread | None = None


class Reliability(Section):
    mtbf: Span | None = None
    mttr: Time | None = None


class Breakdowns(Reliability):
    machines: dict[str, Reliability] = {}

    def of(self, machine: str) -> Reliability:
        """A machine's own values, filled up with the general ones."""
        own = self.machines.get(machine, self)
        return Reliability(
            mtbf=self.mtbf if own.mtbf is None else own.mtbf,
            mttr=self.mttr if own.mttr is None else own.mttr,
        )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        for machine in self.machines or [""]:
            values = self.of(machine)
            if (values.mtbf is None) != (values.mttr is None):
                whose = f" for {machine}" if machine else ""
                raise ValueError(
                    "only one of mtbf (mean time between failures) and mttr (mean time to repair) "
                    f"is set; give both{whose}"
                )
        return self


class Control(Section):
    sequence: Literal["strict", "priority"] = "strict"
    vehicles: Literal["plan", "fifo", "nearest"] = "plan"


class Prices(Section):
    """The price of one additional unit of each resource."""

    part_agv: Price | None = None
    tool_agv: Price | None = None
    pallet: Price | None = None
    operator: Price | None = None
    place: Price | None = None
    slot: Price | None = None
    tools: dict[str, Price] = {}
    machines: dict[str, Price] = {}
    fixtures: dict[str, Price] = {}


class Settings(Section):
    """The defaults are the paper's assumptions."""

    name: str = ""
    time_unit: str = ""
    start: Date | None = None
    policy: Policy = "dynamic"
    objective: Objective = "makespan"
    pallets: Count = "unlimited"
    calendar: Calendar = Calendar()
    orders: Annotated[tuple[OrderLine, ...], Field(max_length=limits.ORDERS)] = ()
    parts: dict[str, Part] = {}
    machines: dict[str, Machine] = {}
    tooling: Tooling = Tooling()
    tools: dict[str, Tool] = {}
    transport: Transport = Transport()
    setup: Setup = Setup()
    operators: Annotated[tuple[OperatorGroup, ...], Field(max_length=limits.OPERATORS)] = ()
    fixtures: dict[str, Count] = {}
    buffers: Buffers = Buffers()
    maintenance: Annotated[tuple[Maintenance, ...], Field(max_length=limits.WINDOWS)] = ()
    variation: Variation = Variation()
    breakdowns: Breakdowns = Breakdowns()
    control: Control = Control()
    prices: Prices = Prices()

    @model_validator(mode="after")
    def _keys_override_orders(self) -> Self:
        """The keys of a product, and then those of an order, go into the order's lines."""
        if self.orders and self.parts:
            given = {
                name: {
                    key: getattr(part, key)
                    for key in Amount.model_fields
                    if key in part.model_fields_set
                }
                for name, part in self.parts.items()
            }
            changes = (given.get(o.part, {}) | given.get(o.order, {}) for o in self.orders)
            lines = (o.model_copy(update=own) for o, own in zip(self.orders, changes, strict=True))
            vars(self)["orders"] = tuple(lines)
        return self

    def given(self) -> dict[str, Any]:
        """The keys that differ from their defaults, and those that override the order list."""
        data = self.model_dump(exclude_defaults=True)
        if self.orders and self.parts:
            data["parts"] = {n: own.model_dump(exclude_unset=True) for n, own in self.parts.items()}
        return data

    @property
    def dates(self) -> DateScale | None:
        """None without `start` and a unit of known length."""
        unit = unit_seconds(self.time_unit) if self.start else None
        return DateScale(self.start, unit) if self.start and unit else None

    @property
    def amounts(self) -> tuple[Amount, ...]:
        """The order lines, or without an order list the parts that have keys."""
        return self.orders or tuple(self.parts.values())

    def copies_of(self, tool: str) -> int | Literal["unlimited"]:
        """A tool's own number of copies, or else that of every tool."""
        own = self.tools[tool].copies if tool in self.tools else None
        return self.tooling.copies if own is None else own
