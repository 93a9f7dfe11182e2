"""The sentences about the tools that were tested, and about magazine slots."""

from collections.abc import Iterator

from fmssim.experiments.advice.result import SMALL_GAIN, Advice
from fmssim.experiments.advice.wording import amount, counted
from fmssim.model.scenario.tooling import SLOTS_UNSET, UNLIMITED_SLOTS


def tools_added(advice: Advice) -> Iterator[str]:
    """How many tools were tested, and the gain from one more copy of every tool."""
    if not (trials := advice.tool_trials):
        return
    if not trials.tools:
        yield "Each machine has its own copy of every tool, so no extra copy was tested."
        return
    tools = counted(trials.tools, "tool")
    if trials.alone:
        sets = f", as well as {counted(trials.sets, 'set')} of tools that share a kit"
        alone = f"{trials.alone} {'was' if trials.alone == 1 else 'were'} tested alone"
        yield (
            f"Of {tools} with limited copies, {alone}{sets if trials.sets else ''}. "
            "They were selected by waiting time, tool changes, renewals and utilization."
        )
    else:
        yield f"Of {tools} with limited copies, none causes a delay, so none was tested alone."
    if trials.gain_of_all is not None:
        gain = f"saves {amount(advice.scenario, trials.gain_of_all)}"
        clear = trials.verdict_of_all == "gain"
        yield f"One more copy of every limited tool {gain if clear else 'gives no clear gain'}."


def tools_removed(advice: Advice) -> Iterator[str]:
    if (trials := advice.tool_trials) and trials.spare > trials.removed:
        yield (
            f"Of {counted(trials.spare, 'tool')} with several copies, only the "
            f"{trials.removed:,} whose last copy is used least were tested."
        )


def slots(advice: Advice) -> Iterator[str]:
    """The smallest sufficient magazine, and the smallest feasible magazine."""
    given = sorted(set(advice.scenario.shop.tooling.slots.tolist()))
    if advice.smallest_slots is None:
        yield f"Unlimited magazines are at least {SMALL_GAIN:.0%} better than every size tried."
    else:
        enough = counted(advice.smallest_slots, "slot")
        yield (
            f"With {enough} on each machine, adding slots would improve the "
            f"{advice.scenario.objective_label} by less than {SMALL_GAIN:.0%}."
        )
        yield from _noise_warning(advice)
    fewest = counted(advice.fewest_slots or 0, "slot")
    yield f"A magazine needs at least {fewest}, so that every operation has a kit that fits."
    if given[0] != SLOTS_UNSET and given[-1] != UNLIMITED_SLOTS:
        now = f"{given[0]:,} to {given[-1]:,}" if given[1:] else f"{given[0]:,}"
        yield f"The machines now have {now}."


def _noise_warning(advice: Advice) -> Iterator[str]:
    if advice.noise > abs(advice.value) * SMALL_GAIN / 2:
        yield (
            f"The variation between seeds is {amount(advice.scenario, advice.noise)}, which is "
            "large compared with this threshold. A longer search may give a different size."
        )
