"""The 0-1 model's time slots, and the largest model that is built."""

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.exact.memory import check_memory
from fmssim.planning.exact.task import Task

BYTES_PER_COEFFICIENT = 400  # the peak of SciPy and HiGHS together


def slot_length(task: Task) -> int:
    """The longest slot, in ticks, that makes every time a whole number of slots."""
    edges = [time for windows in task.shop.windows for window in windows for time in window[:3]]
    times = np.concatenate([task.shop.option_time[task.usable], np.array(edges, dtype=np.int64)])
    return int(np.gcd.reduce(times)) or 1


def last_end(task: Task) -> int:
    """The latest end, given that the model only looks for schedules that beat the starting plan."""
    return task.horizon - (slot_length(task) if task.start else 0)


def start_and_end_limits(task: Task) -> tuple[Ints, Ints]:
    """Each option's earliest start and latest end, given the rest of its part's work."""
    shop = task.shop
    times = np.where(task.usable, shop.option_time, shop.option_time.max())
    shortest = np.minimum.reduceat(times, shop.option_start[:-1])
    done = np.concatenate([[0], np.cumsum(shortest)])
    before = done[:-1] - done[shop.part_start[shop.part_of]]
    after = done[shop.part_start[shop.part_of + 1]] - done[1:]
    return before[shop.operation_of], last_end(task) - after[shop.operation_of]


def check_size(task: Task) -> None:
    """Reject a model that is too large. A start has a coefficient for each slot that it fills."""
    slot, time = slot_length(task), task.shop.option_time
    earliest, latest = start_and_end_limits(task)
    starts = np.maximum((latest - earliest - time) / slot + 1, 0)
    resources = 1 + (task.shop.option_kit >= 0)
    row_sets = 2 if (time == 0).any() else 1  # operations of zero length need a second set of rows
    coefficients = float((starts * (4 + row_sets * resources * time / slot))[task.usable].sum())
    check_memory(
        "milp",
        f"{coefficients:,.0f} coefficients over {task.horizon // slot:,} time slots",
        coefficients * BYTES_PER_COEFFICIENT,
        "round the times more coarsely, or use --solver cpsat",
    )
