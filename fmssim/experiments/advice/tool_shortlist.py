"""Select the tools to test, if there are too many to test each or they are used in kits."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from fmssim import analysis
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import TOOLING_FEATURES
from fmssim.model.schedule import Schedule

MAX_TOOLS_WITHOUT_SHORTLIST = 100
MAX_ALONE = 6
MAX_SETS = 4
BUSY_SHARE = 0.5  # a tool in use for this fraction of the makespan may limit it without any wait

ToolSet = frozenset[str]


def needs_shortlist(scenario: Scenario) -> bool:
    many = len(scenario.shop.tools) > MAX_TOOLS_WITHOUT_SHORTLIST
    return many or bool(scenario.features & TOOLING_FEATURES)


def limited_tools(scenario: Scenario) -> dict[str, int]:
    """The copies of each tool, unless every machine has its own."""
    shop = scenario.shop
    counts = zip(shop.tools, shop.copies.tolist(), shop.tooling.unlimited.tolist(), strict=True)
    return {tool: copies for tool, copies, unlimited in counts if not unlimited}


class ToolShortlist:
    """Ranks the tools that have a limited number of copies, based on some good schedules.

    `lost` is roughly the time that one more copy of each could save.
    """

    def __init__(self, scenario: Scenario, schedules: Sequence[Schedule]) -> None:
        self._scenario, self._copies = scenario, limited_tools(scenario)
        self.lost: dict[str, float] = defaultdict(float)
        self._awaited: dict[ToolSet, float] = defaultdict(float)
        self._kits: dict[str, set[ToolSet]] = defaultdict(set)
        self._held = [analysis.held_copies(scenario, schedule) for schedule in schedules]
        for schedule, held in zip(schedules, self._held, strict=True):
            limited = [[copy for copy in own if copy[0] in self._copies] for own in held]
            for tool, time in self._lost_times(schedule, limited):
                self.lost[tool] += time
            for tools, time in _waits(schedule, limited):
                self._awaited[tools] += time
            for kit in {frozenset(tool for tool, _ in own) for own in limited}:
                for tool in kit:
                    self._kits[tool].add(kit)

    def to_add(self) -> list[ToolSet]:
        """Single tools, and then sets of tools that share a kit; the most promising first."""
        # Two operations that need one tool can run in parallel only with an extra copy of every
        # tool that is always used with it. Only one tool of such a group is tested alone.
        alone: dict[ToolSet, str] = {}
        for tool in sorted(self.lost, key=lambda tool: -self.lost[tool]):
            if self.lost[tool] > 0 and len(alone) < MAX_ALONE:
                alone.setdefault(frozenset.intersection(*self._kits[tool]), tool)
        together = [tools for tools in alone if len(tools) > 1][: MAX_SETS // 2]
        together += sorted(self._awaited, key=lambda tools: -self._awaited[tools])
        sets = dict.fromkeys(tools for tools in [*together, *alone] if len(tools) > 1)
        return [*(frozenset([tool]) for tool in alone.values()), *list(sets)[:MAX_SETS]]

    def spare(self) -> dict[str, int]:
        """The tools with several copies or no use, and the last copy's uses in one schedule."""
        uses = Counter(copy for own in self._held[0] for copy in own)
        return {
            tool: uses[tool, copies]
            for tool, copies in self._copies.items()
            if copies > 1 or (copies and not uses[tool, copies])
        }

    def to_remove(self) -> list[ToolSet]:
        """The spare tools whose last copy is used least. If many, the unused form one set."""
        spare = self.spare()
        unused = frozenset(tool for tool in spare if len(spare) > MAX_ALONE and not spare[tool])
        alone = sorted((tool for tool in spare if tool not in unused), key=spare.__getitem__)
        return [*filter(None, [unused]), *(frozenset([tool]) for tool in alone[:MAX_ALONE])]

    def _lost_times(
        self, schedule: Schedule, held: list[list[tuple[str, int]]]
    ) -> Iterator[tuple[str, float]]:
        """For each tool, roughly the time that one more copy could save."""
        shop = self._scenario.shop
        busy: dict[str, float] = defaultdict(float)
        for record, own in zip(schedule.operation_records, held, strict=True):
            held_for = schedule.time(record.end - (record.setup_start or 0))
            for tool, _ in own:
                busy[tool] += held_for / self._copies[tool]
        for number, figures in enumerate(analysis.tool_figures(self._scenario, schedule)):
            if figures.tool in busy and figures.operations > 1:
                # An extra copy saves changes only if the tool moves, and at most one renewal.
                ticks = min(figures.moves, figures.changes) * shop.tooling.change[:, number].max()
                ticks += min(figures.renewals, 1) * shop.tooling.renew[:, number].max()
                overload = max(busy[figures.tool] - BUSY_SHARE * schedule.makespan, 0)
                yield figures.tool, figures.waited_for + shop.time(int(ticks)) + overload


def _waits(
    schedule: Schedule, held: list[list[tuple[str, int]]]
) -> Iterator[tuple[ToolSet, float]]:
    """Each wait of a machine and a part for copies that were still in use, with all their tools."""
    machine_free: dict[str, float] = {}
    part_free: dict[str, float] = {}
    copy_free: dict[tuple[str, int], float] = {}
    operations = zip(schedule.operation_records, held, strict=True)
    for record, own in sorted(operations, key=lambda pair: (pair[0].setup_start, pair[0].end)):
        ready = max(machine_free.get(record.machine, 0), part_free.get(record.part, 0))
        if late := {copy[0]: copy_free[copy] for copy in own if copy_free.get(copy, 0) > ready}:
            yield frozenset(late), max(late.values()) - ready
        machine_free[record.machine] = part_free[record.part] = record.end
        copy_free |= dict.fromkeys(own, record.end)
