"""The columns of the 0-1 model. Times are in slots."""

from dataclasses import dataclass

import numpy as np

from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import calendar_of
from fmssim.planning.exact.milp.scope import last_end, slot_length, time_frames
from fmssim.planning.exact.task import Task
from fmssim.planning.exact.timing import start_ranges


@dataclass(frozen=True)
class Variables:
    """The paper's `s`, then its `y`, then the homes that a policy needs, and last the makespan.

    There is an `s` for each option and each slot in which it may start; `option`, `start` and
    `finish` describe these. The paper's `f` and `v` follow from `s`, so they need no columns.
    A home says that a part or a tool stays on a machine; `home_of` gives each option's, or -1.
    """

    shop: Shop
    slots: int
    option: Ints
    start: Ints
    finish: Ints
    home_of: Ints
    home_item: Ints

    @property
    def operation(self) -> Ints:
        """The operation of each `s`."""
        return self.shop.operation_of[self.option]

    @property
    def s(self) -> Ints:
        return np.arange(len(self.option))

    @property
    def y(self) -> Ints:
        return len(self.option) + np.arange(len(self.shop.option_time))

    @property
    def home(self) -> Ints:
        return np.arange(self.makespan - len(self.home_item), self.makespan)

    @property
    def makespan(self) -> int:
        return len(self.option) + len(self.shop.option_time) + len(self.home_item)


def variables_of(task: Task) -> Variables:
    slot = slot_length(task)
    option, start, finish = allowed_starts(task, slot)
    slots = max(last_end(task), 0) // slot
    return Variables(task.shop, slots, option, start // slot, finish // slot, *_homes(task.shop))


def allowed_starts(task: Task, slot: int) -> Ints:
    """Eq. 13: finish - start is the option's time, with any break in between added.

    Maintenance is kept by leaving out the starts that would run into it.
    """
    shop, calendar = task.shop, calendar_of(task.shop)
    earliest, latest = time_frames(task)
    columns = [np.zeros((3, 0), dtype=np.int64)]
    for option in np.flatnonzero(task.usable).tolist():
        machine, time = int(shop.option_machine[option]), int(shop.option_time[option])
        ranges = [(0, int(latest[option]) - time, time)]
        if shop.windows[machine]:
            ranges = start_ranges(calendar, machine, time, int(latest[option]))
        for first, last, length in ranges:
            start = np.arange(-(-max(first, earliest[option]) // slot) * slot, last + 1, slot)
            columns.append(np.stack([np.full_like(start, option), start, start + length]))
    return np.concatenate(columns, axis=1)


def _homes(shop: Shop) -> tuple[Ints, Ints]:
    """Each option's home, and each home's part or tool."""
    item = np.full_like(shop.option_tool, -1)
    if shop.policy != "dynamic":
        item = shop.part_of[shop.operation_of] if shop.parts_stay else shop.option_tool
    stays, machines = item >= 0, len(shop.machines)
    homes, home = np.unique((item * machines + shop.option_machine)[stays], return_inverse=True)
    home_of = np.full_like(item, -1)
    home_of[stays] = home
    return home_of, homes // machines
