"""Which tool and which copies each operation of a record held."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import count

from fmssim.analysis.facts.conflicts import until_text
from fmssim.analysis.facts.draft import Draft, begin_of, key_of, name_of
from fmssim.analysis.timeline.reading import options_of, recorded_copies
from fmssim.analysis.timeline.spans import Span
from fmssim.analysis.timeline.words import counted
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import Kit
from fmssim.model.schedule import OperationRecord


def named_copies(shop: Shop, record: OperationRecord, kit: Kit) -> list[int | None]:
    """Those that the record names. Of an unlimited tool, the machine's own."""
    return [
        shop.machines.index(record.machine) + 1 if shop.tooling.unlimited[tool] else copy or None
        for tool, copy in zip(kit.tools, recorded_copies(shop, record, kit), strict=True)
    ]


class Copies:
    """Hands out the copies in order of time. Tools are numbers in `shop.tools`."""

    def __init__(self, draft: Draft) -> None:
        self.assumed = False  # whether any choice was open
        self._draft, self._shop = draft, draft.shop
        self._kits: dict[str | None, Kit] = {kit.name: kit for kit in draft.shop.kits}
        self._last: dict[int, dict[int, OperationRecord]] = defaultdict(dict)  # by tool and copy
        self._named: dict[tuple[int, int], list[Span]] = defaultdict(list)
        # A simulated run names no copy only where there was one of each tool.
        self._is_simulated = draft.given.downtime_records is not None and all(
            one.setup_start is not None for one in draft.operations
        )

    def hand_out(self) -> None:
        """Give each operation its tool and copies, or add a problem."""
        operations = self._draft.operations
        order = sorted(range(len(operations)), key=lambda i: _span(operations[i]))
        for record in map(operations.__getitem__, order):
            if kit := self._kits.get(record.tool):
                for tool, copy in zip(
                    kit.tools, named_copies(self._shop, record, kit), strict=True
                ):
                    self._named[tool, copy or 0].append(_span(record))
        for i in order:
            if kit := self._kit(operations[i]):
                operations[i] = self._with_copies(operations[i]._replace(tool=kit.name), kit)

    def _kit(self, record: OperationRecord) -> Kit | None:
        """If the record names none: of the options whose tools are free, the closest in time."""
        if record.tool:
            return self._kits[record.tool]
        shop, draft = self._shop, self._draft
        options = options_of(shop, shop.operation_index[record.part, record.operation])
        if (record.machine, None) in options:
            return None
        taken = 0 if key_of(record) in draft.open_ends else record.end - record.start
        misfit = {
            self._kits[tool]: abs(shop.option_time.item(option) * draft.scale - taken)
            for (machine, tool), option in options.items()
            if machine == record.machine
        }
        if len(misfit) > 1:
            self.assumed = True
            draft.note(
                "If the record lists no tool, the free tool whose time fits best is assumed."
            )
        return min(misfit, key=lambda kit: (not self._is_free(record, kit), misfit[kit]))

    def _is_free(self, record: OperationRecord, kit: Kit) -> bool:
        limited = (tool for tool in kit.tools if not self._shop.tooling.unlimited[tool])
        return all(self._free_copies(record, tool) for tool in limited)

    def _with_copies(self, record: OperationRecord, kit: Kit) -> OperationRecord:
        shop, named = self._shop, named_copies(self._shop, record, kit)
        held = [self._take(record, *one) for one in zip(kit.tools, named, strict=True)]
        if kit.plain:
            return record._replace(copy=held[0], copies=None)
        unlimited = shop.tooling.unlimited
        copies = tuple(None if unlimited[t] else n for t, n in zip(kit.tools, held, strict=True))
        pairs = zip(kit.tools, copies, strict=True)
        has_choice = any(copy and max(copy, shop.copies[tool]) > 1 for tool, copy in pairs)
        return record._replace(copy=None, copies=copies if has_choice else None)

    def _take(self, record: OperationRecord, tool: int, named: int | None) -> int:
        last = self._last[tool]
        copy = named or self._choose(record, tool)
        if copy not in last or last[copy].end <= record.end:
            other, last[copy] = last.get(copy), record
        else:
            other = last[copy]
        # On one machine or one part, the overlap has a message already.
        is_apart = other and other.machine != record.machine and other.part != record.part
        if other and is_apart and other.end > begin_of(record):
            self._refuse(record, other, tool, named)
        return copy

    def _choose(self, record: OperationRecord, tool: int) -> int:
        last, free = self._last[tool], self._free_copies(record, tool)
        if not free:  # the copy that comes free first; or one that a later row will ask for in vain
            busy = [copy for copy in last if last[copy].end > begin_of(record)]
            return min(busy, key=lambda copy: last[copy].end, default=1)
        if self._is_simulated or self._shop.copies[tool] <= 1:
            return min(free)
        self.assumed = True
        self._draft.note(
            "The record lists no tool copies: a machine is assumed to keep its copy, or to get an "
            "unused one, or the one that has been free longest."
        )

        def preference(copy: int) -> tuple[int, int]:
            if copy not in last:
                return 1, 0
            return (
                (0, -last[copy].end)
                if last[copy].machine == record.machine
                else (2, last[copy].end)
            )

        return min(free, key=preference)

    def _free_copies(self, record: OperationRecord, tool: int) -> list[int]:
        """Those that have been used, and the first that has not. A record may show the last one."""
        last, units = self._last[tool], max(1, self._shop.copies.item(tool))
        span = _span(record)

        def is_spare(copy: int) -> bool:
            return not _is_needed(self._named.get((tool, copy), ()), span)

        free = [copy for copy, other in last.items() if other.end <= span[0] and is_spare(copy)]
        unused = next(copy for copy in count(1) if copy not in last and is_spare(copy))
        return [copy for copy in (*free, unused) if copy <= units]

    def _refuse(
        self, record: OperationRecord, other: OperationRecord, tool: int, copy: int | None
    ) -> None:
        draft, name, units = self._draft, self._shop.tools[tool], self._shop.copies.item(tool)
        needs = f"copy {copy} of tool {name}" if copy and units > 1 else f"tool {name}"
        stock = "" if copy else f", of which the cell has {counted(units, 'copy', 'copies')}"
        remedy = "" if copy else f", or raise tools.{name}.copies"
        draft.fault(
            record,
            f"{name_of(record)} starts at {draft.when(begin_of(record))} with {needs}{stock}, "
            f"but on {other.machine} {until_text(draft, other)}{remedy}",
        )


def _span(record: OperationRecord) -> Span:
    return begin_of(record), record.end


def _is_needed(named: Sequence[Span], span: Span) -> bool:
    """Whether a later row that names the copy begins within the span."""
    later = bisect_left(named, span)
    return later < len(named) and named[later][0] < span[1]
