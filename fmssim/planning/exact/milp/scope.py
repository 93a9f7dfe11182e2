"""The scenarios that the 0-1 model covers, and the size at which it stops."""

import numpy as np

from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.ticks import Ints
from fmssim.planning.exact.memory import check_memory
from fmssim.planning.exact.task import Task

BYTES_PER_COEFFICIENT = 400  # the peak of SciPy and HiGHS together
MAX_KEYS_SHOWN = 6


def check_settings(scenario: Scenario) -> None:
    """Refuse, by key, each setting that changes a schedule and that the paper's model lacks."""
    shop = scenario.shop
    moves = not (shop.part_fleet.instant and shop.tool_fleet.instant)

    def is_beyond(key: str) -> bool:
        section, name = key.partition(".")[0], key.rpartition(".")[2]
        if section == "tools":
            return name != "copies" or shop.copies.max() > 1
        return {
            "transport": moves,
            "setup": True,
            "objective": True,
            "parts": name == "release",
            "pallets": shop.pallets is not None,
        }.get(section, False)

    keys = [key for key, value in scenario.lifted().items() if is_beyond(key) and value != 0]
    if keys:
        named = ", ".join(keys[:MAX_KEYS_SHOWN]) + (", ..." if keys[MAX_KEYS_SHOWN:] else "")
        raise InputError(
            f"the solver milp is the paper's model and does not cover {named}; "
            "use --solver cpsat, which covers every setting"
        )


def slot_length(task: Task) -> int:
    """The longest slot, in ticks, that makes every time a whole number of slots."""
    edges = [time for windows in task.shop.windows for window in windows for time in window[:3]]
    times = np.concatenate([task.shop.option_time[task.usable], np.array(edges, dtype=np.int64)])
    return int(np.gcd.reduce(times)) or 1


def last_end(task: Task) -> int:
    """The model looks only for schedules that beat the start."""
    return task.horizon - (slot_length(task) if task.start else 0)


def time_frames(task: Task) -> tuple[Ints, Ints]:
    """Each option's earliest start and latest end, given the rest of its part's work."""
    shop = task.shop
    times = np.where(task.usable, shop.option_time, shop.option_time.max())
    shortest = np.minimum.reduceat(times, shop.option_start[:-1])
    done = np.concatenate([[0], np.cumsum(shortest)])
    before = done[:-1] - done[shop.part_start[shop.part_of]]
    after = done[shop.part_start[shop.part_of + 1]] - done[1:]
    return before[shop.operation_of], last_end(task) - after[shop.operation_of]


def check_size(task: Task) -> None:
    """Each start has a coefficient for every slot that it fills on its machine and its tool."""
    slot, time = slot_length(task), task.shop.option_time
    earliest, latest = time_frames(task)
    starts = np.maximum((latest - earliest - time) / slot + 1, 0)
    resources = 1 + (task.shop.option_tool >= 0)
    instants = 2 if (time == 0).any() else 1  # work of no length needs a second set of rows
    coefficients = float((starts * (4 + instants * resources * time / slot))[task.usable].sum())
    check_memory(
        "milp",
        f"{coefficients:,.0f} coefficients over {task.horizon // slot:,} slots",
        coefficients * BYTES_PER_COEFFICIENT,
        "round the times more coarsely, or use --solver cpsat",
    )
